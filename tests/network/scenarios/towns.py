"""The maps that the tests of scenarios share."""

from itertools import pairwise

import numpy as np

from tests.drawing import draw, restriction


def river_town(bridge=None, node=None, detour=None, **options):
    """From A to D, the way BC is direct, with the node x on it, and BEFC is three times as long."""
    return draw(
        """
        A---B-x-C---D
            |   |
            |   |
            |   |
            E---F
        """,
        {"AB": {}, "BxC": bridge or {}, "CD": {}, "BEFC": detour or {}},
        nodes={"x": node or {}},
        **options,
    )


DIRECT, ROUND = "ABxCD", "ABEFCD"


def path(town, net, start="A", end="D", **options):
    return town.letters(net.route(town[start], town[end], **options))


_ROWS = ("ABCDE", "FGHIJ", "KLMNO", "PQRST")
_PICTURE = "\n\n".join("  ".join(row) for row in _ROWS)
_WAY_TAGS = (
    *({}, {}, {"oneway": "yes"}, {"oneway": "-1"}, {"highway": "primary"}, {"highway": "tertiary", "maxspeed": "70"}),
    *({"access": "destination"}, {"highway": "service", "service": "driveway"}, {"toll": "yes"}, {"surface": "gravel"}),
    *({"tunnel": "yes", "maxheight": "3"}, {"maxweight": "5"}, {"access:conditional": "no @ (07:00-09:00)"}),
    {"oneway": "reversible", "oneway:conditional": "yes @ (07:00-09:00); -1 @ (16:00-18:00)"},
)
_NODE_TAGS = (
    *({"highway": "traffic_signals"}, {"highway": "stop"}, {"barrier": "gate", "access": "private"}),
    *({"barrier": "bollard"}, {"barrier": "height_restrictor", "maxheight": "2.2"}),
    {"barrier": "gate", "access:conditional": "no @ (07:00-09:00)"},
)


class RandomTown:
    """A grid whose rows and columns are cut into ways of random kinds, with random nodes and turn restrictions."""

    def __init__(self, seed):
        self.random = random = np.random.default_rng(seed)
        self.ways = {}
        for line in (*_ROWS, *map("".join, zip(*_ROWS, strict=True))):
            cuts = [0, *(cut for cut in range(1, len(line) - 1) if random.random() < 0.4), len(line) - 1]
            self.ways |= {line[a : b + 1]: self.pick(_WAY_TAGS) | {"name": line} for a, b in pairwise(cuts)}
        self.nodes = {letter: self.pick(_NODE_TAGS) for letter in "".join(_ROWS) if random.random() < 0.3}
        turns = [(a, a[-1], b) for a in self.ways for b in self.ways if a != b and a[-1] in (b[0], b[-1])]
        self.turns = [(self.pick(("no_left_turn", "only_straight_on")), *t) for t in turns if random.random() < 0.15]
        self.town = self.without([])

    def pick(self, choices):
        return choices[self.random.integers(len(choices))]

    def some_ways(self, count):
        return self.random.choice(list(self.ways), count, replace=False).tolist()

    def without(self, closed):
        ways = {letters: tags for letters, tags in self.ways.items() if letters not in closed}
        relations = [restriction(kind, a, via, to=b) for kind, a, via, b in self.turns if a in ways and b in ways]
        return draw(_PICTURE, ways, nodes=self.nodes, relations=relations, metres=30)

    def points(self, count):
        corners = np.array([self.town["A"], self.town["T"]])
        return corners[0] + self.random.random((count, 2)) * (corners[1] - corners[0])

    def changes(self, mode):
        """Return random arguments of `scenario`."""
        ids = self.town.ids
        every = {
            "avoid": self.random.choice(["toll", "unpaved", "tunnel"], 2).tolist(),
            "close": [ids[way] for way in self.some_ways(2)],
            "traffic": {ids[way]: self.pick((0, 3, 12, 80)) for way in self.some_ways(4)},
            "at": self.pick(("2027-03-02 08:15", "2027-03-02 17:00")),
            "speeds": {"residential": 9},
        } | ({"vehicle": {"height_m": self.pick((2, 3.5)), "weight_t": 7}} if mode in ("drive", "truck") else {})
        return {name: value for name, value in every.items() if self.random.random() < 0.6}
