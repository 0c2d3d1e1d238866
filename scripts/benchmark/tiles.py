"""Measure the tiles of the served page: the time to index a map, and for each zoom the slowest and the largest tile.

    python scripts/benchmark/tiles.py MAP [--mode MODE]

The tiles are those at 40 random points of the streets, so dense places count most. Times are processor times.
"""

import argparse
import time

import numpy as np

from halfway.network.loading import load_engine
from halfway.server.page.tile_index import MOST_ZOOM, Tile, tile_x_y
from halfway.server.page.tiles import TileSource
from halfway.support.geo import wrap


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("map")
    parser.add_argument("--mode", default=None)
    arguments = parser.parse_args()
    extract = load_engine(arguments.map, arguments.mode).extract
    streets, start = extract.streets, time.process_time()
    source = TileSource(extract)
    print(f"{streets.edge_count:,} edges, indexed in {time.process_time() - start:.1f} s")
    lat, lon = streets.lat_lon(np.random.default_rng(0).integers(len(streets.point_x), size=40))
    print("zoom  tiles  median ms  most ms  median kB  most kB")
    for zoom in range(MOST_ZOOM + 1):
        times_ms, sizes_kb = [], []
        x, y = tile_x_y(wrap(lon, streets.centre_lon), lat, zoom)
        for column, row in set(zip(x.tolist(), y.tolist(), strict=True)):
            start = time.process_time()
            sizes_kb.append(len(source.json(Tile(zoom, column, row))) / 1000)
            times_ms.append(1000 * (time.process_time() - start))
        figures = (f"{pick(values):9.0f}" for values in (times_ms, sizes_kb) for pick in (np.median, max))
        print(f"{zoom:4} {len(times_ms):6}", *figures)


if __name__ == "__main__":
    main()
