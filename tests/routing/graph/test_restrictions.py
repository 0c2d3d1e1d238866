"""Random overlapping turn restrictions, against a search that spells out its walks as strings."""

import heapq
import math
import random
from itertools import product

import numpy as np
import pytest

import halfway
from tests.drawing import draw, restriction
from tests.routing.asking import EXACT_SOLVERS, each_stage, route_or_none

GRID = """
    AaBbC
    c d e
    DfEgF
    h i j
    GkHlI
    """
WAYS = ("AaB", "BbC", "DfE", "EgF", "GkH", "HlI", "AcD", "BdE", "CeF", "DhG", "EiH", "FjI")
STEP_M = 300  # So far apart that no point is moved to another street.


class Puzzle:
    """A walk is the string of the letters that it passes. So is a restriction, from mid-way to mid-way."""

    def __init__(self, seed, most_via_ways):
        self._random = rng = random.Random(seed)
        one_way = {
            way: rng.choice(["no", "no", "no", "no", "yes", "-1"]) for way in rng.sample(WAYS, rng.randint(9, 12))
        }
        self._edge_keys = [way for way in one_way if one_way[way] != "-1"]
        self._edge_keys += [way[::-1] for way in one_way if one_way[way] != "yes"]
        self._moves = {edge_key[i : i + 2] for edge_key in self._edge_keys for i in (0, 1)}
        self.letters = sorted(set("".join(one_way)))
        self._no, self._only = set(), set()
        relations = [self._new_ban(rng.randint(0, most_via_ways)) for _ in range(rng.randint(2, 12))]
        ways = {way: {"oneway": value} for way, value in one_way.items()}
        self.town = draw(GRID, ways, relations=list(filter(None, relations)), metres=STEP_M)

    def _new_ban(self, via_way_count):
        run = [self._random.choice(self._edge_keys)]
        for _ in range(via_way_count + 1):
            onward = [
                edge_key
                for edge_key in self._edge_keys
                if edge_key[0] == run[-1][2] and (edge_key[1] != run[-1][1] or not via_way_count)
            ]
            if not onward:
                return None
            run.append(self._random.choice(onward))
        is_only = self._random.random() < 0.3
        (self._only if is_only else self._no).add("".join(edge_key[:2] for edge_key in run)[1:])
        first, *via, last = (edge_key if edge_key in WAYS else edge_key[::-1] for edge_key in run)
        value = ("only_" if is_only else "no_") + ("u_turn" if first == last else "straight_on")
        return restriction(value, first, *(via or run[0][2]), to=last)

    def may_end(self, walk):
        """Return whether the last move of a walk is lawful."""
        if walk[-2:] not in self._moves or (walk[-2].islower() and walk[-3:-2] == walk[-1]):
            return False
        demanded = {relation[:-1] for relation in self._only if walk[:-1].endswith(relation[:-1])}
        return not walk.endswith(tuple(self._no)) and all(start + walk[-1] in self._only for start in demanded)

    def is_lawful(self, walk):
        return all(self.may_end(walk[:length]) for length in range(2, len(walk) + 1))

    def fewest_moves(self, start, *, u_turns):
        """Return the length of the shortest lawful walk to each letter."""
        fewest, seen, queue = dict.fromkeys(self.letters, math.inf), set(), [(0, start)]
        while queue:
            moves, walk = heapq.heappop(queue)
            if walk not in seen:
                seen.add(walk)
                fewest[walk[-1]] = min(fewest[walk[-1]], moves)
                onward = [
                    walk + move[1] for move in self._moves if move[0] == walk[-1] and self.may_end(walk + move[1])
                ]
                ahead = [longer for longer in onward if longer[-3:-2] != longer[-1]]
                for longer in onward if u_turns else ahead:
                    heapq.heappush(queue, (moves + 1, longer[-7:]))  # No restriction is longer.
        return list(fewest.values())


@pytest.mark.parametrize("most_via_ways", [0, 2])
@pytest.mark.parametrize("seed", range(25))
def test_routes_are_lawful_and_as_short_as_any_without_a_u_turn(seed, most_via_ways):
    puzzle = Puzzle(seed, most_via_ways)
    town, letters = puzzle.town, puzzle.letters
    points = [town[letter] for letter in letters]
    least, most = (np.array([puzzle.fewest_moves(a, u_turns=u_turns) for a in letters]) for u_turns in (True, False))
    pairs = list(product(range(len(letters)), repeat=2))
    options = {"weight": "length", "max_snap_m": 1}

    distance_m = town.load(**options).matrix(points).distance_m
    moves = np.nan_to_num(np.round(distance_m / STEP_M), nan=np.inf)
    assert (least <= moves).all()
    assert (moves <= most).all()
    if most_via_ways == 0:  # Partway through a longer restriction, a car may not turn round to dodge it.
        assert (np.isfinite(moves) == np.isfinite(least)).all()

    rng = random.Random(seed)
    for net in each_stage(town, **options):
        np.testing.assert_equal(net.matrix(points).distance_m, distance_m)
        trips = net.route_many([points[a] for a, _ in pairs], [points[b] for _, b in pairs])
        np.testing.assert_equal(trips.distance_m.to_numpy(float), distance_m.ravel())
        for solver, (a, b) in product([*EXACT_SOLVERS, "paper"], rng.sample(pairs, 8)):
            try:
                route = route_or_none(net, points[a], points[b], solver=solver)
            except halfway.WrongGraphError:
                assert solver == "paper"
                continue
            if route is None:
                assert math.isnan(distance_m[a, b])
                continue
            walk = town.letters(route)
            assert (walk[0], walk[-1], puzzle.is_lawful(walk)) == (letters[a], letters[b], True)
            assert route.distance_m == pytest.approx((len(walk) - 1) * STEP_M, rel=1e-3)
            assert route.distance_m == distance_m[a, b] or solver == "paper"
