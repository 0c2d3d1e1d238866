"""Cut a leg into steps at the junctions where a traveller needs to be told something."""

import math
from typing import NamedTuple

from halfway.model.road_classes import EdgeFlags, RoadClass
from halfway.model.streets import Streets
from halfway.routing.graph.routing_graph import CLOSED, RoutingGraph
from halfway.routing.graph.units import CM_MASK
from halfway.search.arcs import NONE
from halfway.support.arrays import Bools, Float32s, Int32s, Int64s, UInt8s
from halfway.support.kernels import routine, step

DEPART, CONTINUE, TURN, FORK, U_TURN, ENTER_ROUNDABOUT, LEAVE_ROUNDABOUT, OFF_RAMP, ON_RAMP, MERGE, FERRY = range(11)
# The columns of a step. DETAIL is a roundabout's exit, else the degrees to the right. ROAD is the directed edge that
# the step is named after, and NAME is the same for all spellings of that name.
PIECE, MANEUVER, DETAIL, ROAD, NAME, ROAD_CLASS, PUSHED, EXTRA_WEIGHT = range(8)

_LINK, _ROUNDABOUT = int(EdgeFlags.LINK), int(EdgeFlags.ROUNDABOUT)
_MOTORWAY, _TRUNK, _STREET = int(RoadClass.MOTORWAY), int(RoadClass.TRUNK), int(RoadClass.STREET)
_STEPS, _FERRY = int(RoadClass.STEPS), int(RoadClass.FERRY)
STRAIGHT_DEG = 30  # Up to this, a way leads straight on.
_FORK_DEG = 35  # Two ways closer than this must be told apart.
_BEND_DEG = 50  # Up to this, staying on one's street goes without saying.
_BRIEF_GAP_CM = 2000  # A nameless stretch this short, such as a crossing, is not worth a step.


class Junctions(NamedTuple):
    """What a traveller sees. The directed edges out of junction j, open or not, are in its row of `exit`."""

    first_exit: Int32s
    exit: Int32s
    starts_at: Int32s  # By edge key.
    duration_ms: Int32s  # Or CLOSED.
    bearing: Float32s
    is_pushed: Bools
    road_class: UInt8s  # By edge, from here on.
    flags: UInt8s
    name: Int32s
    ref: Int32s


def junctions_of(streets: Streets, graph: RoutingGraph, bearing: Float32s, is_pushed: Bools) -> Junctions:
    return Junctions(
        *graph.adjacency,
        graph.costs.duration_ms,
        bearing,
        is_pushed.ravel(),
        streets.road_class,
        streets.flags,
        streets.name,
        streets.ref,
    )


@routine
def cut_into_steps(at: Junctions, spelling: Int32s, edge_key: Int32s, extra_weight: Int64s, rows: Int64s) -> int:
    """Write a row for each step, and return how many there are."""
    count, road = 0, edge_key[0]
    for i in range(len(edge_key)):
        maneuver, detail, is_in_roundabout = DEPART, 0, False
        if i > 0:
            is_same = _is_same_road(at, spelling, road, edge_key[i])
            maneuver, detail = _maneuver(at, is_same, edge_key[i - 1], edge_key[i])
            was_on_ring = at.flags[edge_key[i - 1] >> 1] & _ROUNDABOUT != 0
            is_in_roundabout = was_on_ring and rows[count - 1, MANEUVER] == ENTER_ROUNDABOUT
            is_in_roundabout = is_in_roundabout and _ring_goes_on(at, edge_key[i - 1] ^ 1)
        if maneuver != NONE and not (maneuver == CONTINUE and _is_brief_gap(at, road, edge_key, extra_weight, i)):
            if not is_in_roundabout:  # Else its exit carries on the step that entered it.
                rows[count, PIECE], rows[count, MANEUVER], rows[count, DETAIL] = i, maneuver, detail
                rows[count, EXTRA_WEIGHT] = 0
                count += 1
            road, row = edge_key[i], rows[count - 1]
            row[ROAD], row[NAME], row[ROAD_CLASS] = road, spelling[at.name[road >> 1]], at.road_class[road >> 1]
            row[PUSHED] = _pushed(at, road)
        if is_in_roundabout:
            rows[count - 1, DETAIL] += _has_exit(at, edge_key[i])
        rows[count - 1, EXTRA_WEIGHT] += extra_weight[i]
    if at.flags[edge_key[-1] >> 1] & _ROUNDABOUT and rows[count - 1, MANEUVER] == ENTER_ROUNDABOUT:
        rows[count - 1, DETAIL] = 0
    return count


@step
def _maneuver(at: Junctions, is_same: bool, before: int, after: int) -> tuple[int, int]:
    """Return the maneuver from one directed edge into another, or NONE. `is_same`: the road keeps its name."""
    old, new = before >> 1, after >> 1
    if at.flags[new] & _ROUNDABOUT:
        return NONE if at.flags[old] & _ROUNDABOUT else ENTER_ROUNDABOUT, 0
    if at.flags[old] & _ROUNDABOUT:
        return LEAVE_ROUNDABOUT, 0
    if after == before ^ 1:
        return U_TURN, 0
    angle = turn_angle(at, before, after)
    if at.road_class[new] == _FERRY:
        return NONE if is_same else FERRY, 0
    rival = _rival_angle(at, before, after)
    leaves = at.flags[new] & ~at.flags[old] & _LINK
    if leaves and at.road_class[old] <= _TRUNK and abs(rival) <= 180:
        return OFF_RAMP, angle - rival
    if at.flags[old] & ~at.flags[new] & _LINK and at.road_class[new] <= _TRUNK and abs(angle) <= _BEND_DEG:
        return MERGE, 0
    if abs(angle - rival) < _FORK_DEG and abs(angle) <= _BEND_DEG and (not is_same or at.flags[new] & _LINK):
        return FORK, angle - rival
    if is_same:
        return TURN if abs(angle) > _BEND_DEG and abs(rival) <= 180 else NONE, angle
    return TURN if abs(angle) > STRAIGHT_DEG else CONTINUE, angle


@step
def turn_angle(at: Junctions, before: int, after: int) -> int:
    """Return the degrees by which one turns to the right."""
    turn = at.bearing[after] - at.bearing[before ^ 1]
    return 0 if math.isnan(turn) else (int(turn) + 720) % 360 - 180


@step
def _rival_angle(at: Junctions, before: int, after: int) -> int:
    """Return the angle of the other way on that is most easily mistaken for this one, or 1000 if there is none."""
    angle, rival = turn_angle(at, before, after), 1000
    junction = at.starts_at[after]
    for other in at.exit[at.first_exit[junction] : at.first_exit[junction + 1]]:
        # Nobody on a street wonders whether to take a driveway.
        matters = (
            at.road_class[other >> 1] <= max(at.road_class[after >> 1], _STREET) or at.road_class[after >> 1] > _STREET
        )
        if (
            matters
            and at.duration_ms[other] != CLOSED
            and other != after
            and other != before ^ 1
            and abs(turn_angle(at, before, other) - angle) < abs(rival - angle)
        ):
            rival = turn_angle(at, before, other)
    return rival


@step
def _is_same_road(at: Junctions, spelling: Int32s, one: int, other: int) -> bool:
    a, b = one >> 1, other >> 1
    if _pushed(at, one) != _pushed(at, other) or (
        at.road_class[a] != at.road_class[b] and max(at.road_class[a], at.road_class[b]) >= _STEPS
    ):
        return False
    name, other_name = spelling[at.name[a]], spelling[at.name[b]]
    if at.ref[a] and spelling[at.ref[a]] == spelling[at.ref[b]]:
        # One follows a numbered road where its name stops, and a motorway through its named bridges and tunnels.
        is_motorway = at.road_class[a] == at.road_class[b] == _MOTORWAY and not (at.flags[a] | at.flags[b]) & _LINK
        return bool(name == other_name or other_name == 0 or is_motorway)
    return bool(name == other_name and (name != 0 or at.ref[a] == at.ref[b]))


@step
def _pushed(at: Junctions, edge_key: int) -> bool:
    return bool(at.is_pushed[edge_key])


@step
def _is_brief_gap(at: Junctions, road: int, edge_key: Int32s, extra_weight: Int64s, first: int) -> bool:
    """Return whether the pieces from `first` on are nameless for only a few metres."""
    centimetres = 0
    for i in range(first, len(edge_key)):
        edge = edge_key[i] >> 1
        if at.name[edge] or at.ref[edge]:
            return i > first
        centimetres += extra_weight[i] & CM_MASK
        if (
            centimetres > _BRIEF_GAP_CM
            or at.road_class[edge] >= _STEPS
            or _pushed(at, edge_key[i]) != _pushed(at, road)
        ):
            return False
    return False


@step
def _has_exit(at: Junctions, edge_key: int) -> bool:
    """Return whether a road leaves the roundabout where this directed edge starts. Driveways count only if taken."""
    junction = at.starts_at[edge_key]
    for other in at.exit[at.first_exit[junction] : at.first_exit[junction + 1]]:
        leaves = at.duration_ms[other] != CLOSED and not at.flags[other >> 1] & _ROUNDABOUT
        if leaves and (other == edge_key or at.road_class[other >> 1] <= _STREET):
            return True
    return False


@step
def _ring_goes_on(at: Junctions, edge_key: int) -> bool:
    """Return whether a roundabout goes on at the start of one of its directed edges. A broken one has no count."""
    junction = at.starts_at[edge_key]
    for other in at.exit[at.first_exit[junction] : at.first_exit[junction + 1]]:
        if other != edge_key and at.flags[other >> 1] & _ROUNDABOUT:
            return True
    return False
