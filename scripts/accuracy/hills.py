"""How much roads climb with the raster's own heights, and with those that Halfway makes of them.

python scripts/accuracy/hills.py MAP RASTER... [--mode bike] [--flat=W,S,E,N]
"""

import argparse
import time
from pathlib import Path

import numpy as np

from halfway.loaders.elevation.load import road_heights_m
from halfway.loaders.elevation.rasters import read_ground
from halfway.loaders.elevation.samples import node_lat_lon, sample_graph
from halfway.loaders.elevation.structures import off_ground_edges
from halfway.loaders.source import read_source
from halfway.model.road_classes import RoadClass
from halfway.profiles.registry import PROFILES


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("map", type=Path)
    parser.add_argument("rasters", type=Path, nargs="+")
    parser.add_argument("--mode", default="bike", choices=PROFILES)
    parser.add_argument("--flat", help="A box of ground that is known to be flat")
    given = parser.parse_args()
    streets = read_source(given.map, PROFILES[given.mode]).streets
    for _ in range(2):  # The first run loads the compiled code.
        start = time.process_time()
        graph = sample_graph(streets)
        lat, lon = node_lat_lon(streets, graph)
        ground = read_ground(given.rasters, lat, lon)
        road_m = road_heights_m(streets, graph, ground)
    print(f"{streets.edge_count:,} edges in {time.process_time() - start:.2f} s of processor time")
    print(f"{(graph.first.nbytes + 4 * len(graph.node)) / streets.edge_count:.0f} bytes an edge")
    print(f"Noise of the raster: {ground.noise_m.max():.1f} m; highest road: {np.nanmax(road_m):.0f} m")

    road_class = streets.road_class[graph.edge]
    groups = {
        "All roads": road_class != RoadClass.FERRY,
        "Main roads": road_class <= RoadClass.SECONDARY,
        "Bridges and tunnels": off_ground_edges(streets)[graph.edge] & (road_class != RoadClass.FERRY),
    }
    if given.flat:
        west, south, east, north = map(float, given.flat.split(","))
        groups["Flat ground"] = ((west < lon) & (lon < east) & (south < lat) & (lat < north))[graph.tail]
    rises_m = [np.abs(height_m[graph.head] - height_m[graph.tail]) for height_m in (ground.height_m, road_m)]
    print(f"{'':<20}{'km':>8}   Ascent, m/km: raster, Halfway   Steeper than 15%: raster, Halfway")
    for name, is_chosen in groups.items():
        links = is_chosen & ~np.isnan(sum(rises_m))
        length_m = graph.length_m[links]
        # Half of all rises and falls is the mean ascent of the two directions.
        ascents = "".join(f"{500 * rise_m[links].sum() / length_m.sum():>15.1f}" for rise_m in rises_m)
        steep = "".join(f"{np.average(r[links] > 0.15 * length_m, weights=length_m):>17.1%}" for r in rises_m)
        print(f"{name:<20}{length_m.sum() / 1000:>8,.1f}{ascents}{steep}")


if __name__ == "__main__":
    main()
