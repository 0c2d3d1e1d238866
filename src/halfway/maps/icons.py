"""The icons of a route's steps and notes. Each is a strong and a faint SVG path, in a square of 24 with y downwards."""

import math

from halfway.maps.scene import VERMILION, Symbol

NOTE = Symbol("icon", VERMILION, paths=("M12 3.5L21.5 20H2.5ZM12 10v4.5M12 17.2v.1", ""))

_DEGREES = {"slight": 45, "": 90, "sharp": 135}
_HEAD = 5.5
_FLAG = "M7 21V4h11l-3 4l3 4H7"
_ROUNDABOUT = "M7 12a5 5 0 1 0 10 0a5 5 0 1 0 -10 0M12 22V17", "M12 2V7M2 12H7M17 12H22"
_FERRY = "M4 14h16l-3 5H7ZM8 14V9h8v5M12 9V5"


def step_icon(maneuver: str, modifier: str) -> Symbol:
    """Return the icon for a maneuver and a modifier in OSRM's words. An unknown maneuver is drawn as a turn."""
    return Symbol("icon", paths=_paths(maneuver, modifier))


def _paths(maneuver: str, modifier: str) -> tuple[str, str]:
    sharpness, _, side = modifier.rpartition(" ")
    sign = {"left": -1, "right": 1}.get(side, 0)
    degrees = sign * _DEGREES[sharpness]
    if maneuver == "depart":
        return f"M9.5 19a2.5 2.5 0 1 0 5 0a2.5 2.5 0 1 0 -5 0M12 16{_arrow(12, 16, 0, 13)}", ""
    if maneuver == "arrive":
        return _FLAG, ""
    if maneuver == "notification":
        return _FERRY, ""
    if maneuver in ("roundabout", "exit roundabout"):
        return _ROUNDABOUT  # Its modifier is the turn onto the ring, which does not tell where the exit is.
    if modifier == "uturn":
        return f"M17 21V9a4.5 4.5 0 0 0 -9 0{_arrow(8, 9, 180, 9)}", ""
    if maneuver == "merge":
        # One who merges to the left comes from the right.
        return f"M{12 - 7 * (sign or -1)} 21L12 12{_arrow(12, 12, 0, 9)}", "M12 21V12"
    if maneuver == "fork" and sign:
        return f"M12 21V13{_arrow(12, 13, 40 * sign, 11)}", f"M12 13l{-6 * sign} -7"
    x = 12 - sign * (3 if sharpness == "slight" else 5)
    y = {"slight": 13, "sharp": 6}.get(sharpness, 10)
    through_road = f"M{x} 21V3" if maneuver == "off ramp" and sign else ""
    return f"M{x} 21V{y}{_arrow(x, y, degrees, 13 if sign else 7)}", through_road


def _arrow(x: float, y: float, degrees: float, length: float) -> str:
    """Return the path from the pen's position (x, y) to an arrowhead, in a direction clockwise from up."""
    tip = _moved(x, y, degrees, length)
    points = tip, _moved(*tip, degrees + 138, _HEAD), tip, _moved(*tip, degrees - 138, _HEAD)
    return "".join(f"L{x:.1f} {y:.1f}" for x, y in points)


def _moved(x: float, y: float, degrees: float, length: float) -> tuple[float, float]:
    return x + length * math.sin(math.radians(degrees)), y - length * math.cos(math.radians(degrees))
