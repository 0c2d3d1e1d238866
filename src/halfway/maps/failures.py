"""The rows of a table that failed, on its map."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from halfway.maps.lines import MapLines
from halfway.maps.scene import VERMILION, Marker, Row, Scene, Section, Symbol, counted, point, shortened

MOST_FAILURES = 500
_FEW_FAILURES = 30  # With more, full-sized marks would hide the map.
_FAILED, _ONE_OF_MANY_FAILED = Symbol("square", VERMILION, "!"), Symbol("speck", VERMILION)


class Failure(NamedTuple):
    """A row that has no answer."""

    name: str  # The table's own id, or "Row 7".
    status: str
    message: str
    points: Sequence[tuple[float, float]]  # The (lon, lat) of the places at fault; of both ends, if no road links them.


def with_failures(scene: Scene, counts: Counter[str], failures: Sequence[Failure]) -> Scene:
    """Return the scene with the number of failed rows of each status, and the first ones listed and marked."""
    if not (total := counts.total()):
        return scene
    failures = failures[:MOST_FAILURES]
    symbol = _FAILED if len(failures) <= _FEW_FAILURES else _ONE_OF_MANY_FAILED
    markers, rows = [], []
    for failure in failures:
        points = [(lon, lat) for lon, lat in failure.points if abs(lon) <= 180 and abs(lat) <= 90]
        heading, message = f"{shortened(failure.name)}: {failure.status}", shortened(failure.message)
        markers += [Marker(point(end), symbol, f"{heading}\n{message}") for end in points]
        rows.append(Row(None, heading, message, shows=MapLines.of(*([end, end] for end in points)) if points else None))
    summary = ", ".join(f"{count:,} {status}" for status, count in counts.most_common())
    title = "Failed rows" if len(failures) == total else f"The first {len(failures):,} failed rows"
    return replace(
        scene,
        rows=[*scene.rows, Row(symbol, f"{counted(total, 'row')} failed", summary)],
        sections=[*scene.sections, Section(title, rows)],
        markers=[*scene.markers, *markers],
    )
