"""Drawn towns in which the matrix has all its special cases, for testing what must equal it."""

import numpy as np

from tests.drawing import draw

_KINDS = [
    *[{}] * 5,
    {"oneway": "yes"},
    {"oneway": "-1"},
    {"access": "private"},
    {"highway": "service", "service": "parking_aisle"},
    {"highway": "motorway"},
    {"highway": "primary", "toll": "yes"},
    {"maxspeed": "5"},
]
SCENARIOS = ["avoid", "close", "traffic"]


def awkward_town(seed, **options):
    """Return a grid of random kinds of road with gaps and a detached road, and a function that draws points on it."""
    random, rows = np.random.default_rng(seed), ["ABCDEF", "GHIJKL", "MNOPQR", "STUVWX", "abcdef"]
    lines = [*rows, *map("".join, zip(*rows, strict=True))]
    links = [line[i : i + 2] for line in lines for i in range(len(line) - 1) if random.random() < 0.85]
    ways = {link: _KINDS[random.integers(len(_KINDS))] for link in links} | {"yz": {}}
    town = draw("\n\n".join(" ".join(row) for row in rows) + "\n  y z", ways, metres=130)
    corners = np.array(list(town.points.values()))

    def points(count):
        """Some are at junctions, some are twice there, and the last is off the map."""
        anywhere = random.uniform(corners.min(axis=0), corners.max(axis=0), (count, 2))
        anywhere[::5] = random.choice(corners, len(anywhere[::5]))
        anywhere[2], anywhere[-1] = anywhere[1], (51, 8)
        return anywhere

    return town.load(**options), points


def under_scenario(net, change, folder):
    """Return the town with its tolls avoided, every fifth way closed, or every other way at a speed of its own."""
    way_ids = np.unique(net._engine.extract.streets.osm_id).tolist()
    speeds = [f"{way_id},{(0, 4, 11, 140)[i % 4]}" for i, way_id in enumerate(way_ids[::2])]
    (traffic := folder / "traffic.csv").write_text("\n".join(["osm_id,speed_kmh", *speeds]))
    return net.scenario(**{change: {"avoid": ["toll"], "close": way_ids[::5], "traffic": traffic}[change]})


def indexed(net):
    """Return the network with its hierarchy, which the few places of a test would not repay."""
    net._engine.router.searcher.build_hierarchy()
    return net
