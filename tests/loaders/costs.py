"""A slow, obvious router on Streets, to judge loaders without the searches."""

import math
from dataclasses import replace

import networkx as nx
import numpy as np

from halfway.loaders.source import read_source
from halfway.profiles.costs.street_costs import street_costs
from halfway.profiles.registry import PROFILES


class CostedStreets:
    """Streets with the fields of their StreetCosts too. `restrictions` are those that bind the profile."""

    def __init__(self, streets, profile):
        self.facts = streets
        vars(self).update(street_costs(streets, profile)._asdict())

    def __getattr__(self, name):
        return getattr(self.facts, name)


def load(source, mode="drive", speeds=None):
    """Return the extract of a source, with CostedStreets."""
    extract = read_source(source, PROFILES[mode])
    profile = replace(PROFILES[mode], user_speeds_kmh=speeds or {})
    return replace(extract, streets=CostedStreets(extract.streets, profile))


def as_graph(streets, weight="length"):
    """Return a MultiDiGraph of the junctions, whose edges' `weight` is their length or their time."""
    graph = nx.MultiDiGraph()
    graph.add_nodes_from(range(streets.junction_count))
    for ends, length_m, durations_s in zip(streets.ends.tolist(), streets.length_m, streets.duration_s, strict=True):
        for (tail, head), duration_s in zip((ends, ends[::-1]), durations_s, strict=True):
            if math.isfinite(duration_s):
                graph.add_edge(tail, head, weight=length_m if weight == "length" else duration_s)
    return graph


def all_costs(streets, weight="length"):
    return nx.floyd_warshall_numpy(as_graph(streets, weight))


def cost(streets, origin, destination, weight="length"):
    """Return the cost between the junctions at two (lat, lon)s."""
    spots = np.column_stack(streets.junction_lat_lon())
    (tail,), (head,) = (np.flatnonzero(np.abs(spots - spot).sum(axis=1) < 1e-6) for spot in (origin, destination))
    return all_costs(streets, weight)[tail, head]
