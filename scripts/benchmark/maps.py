"""Measure the size of pages, and how well isochrones agree with routed times.

python scripts/benchmark/maps.py MAP [--mode drive] [--minutes 5 10 15]
"""

import argparse
import tempfile
import timeit
from functools import partial
from pathlib import Path

import numpy as np
import shapely

import halfway
from halfway.cli.app import main as run_command


def street_points(net: halfway.Network, count: int, random: np.random.Generator) -> np.ndarray:
    """Return (lat, lon) points that are spread evenly along all the streets."""
    edges = net.to_gdf()
    lengths = edges.length_m.to_numpy()
    lines = edges.geometry.to_numpy()[random.choice(len(edges), count, p=lengths / lengths.sum())]
    points = shapely.line_interpolate_point(lines, random.random(count), normalized=True)
    return shapely.get_coordinates(points)[:, ::-1]


def agreement(net: halfway.Network, origin: np.ndarray, minutes: list[float], points: np.ndarray) -> list[float]:
    """Return for each time the share of the points within twice that time that are inside exactly if reached."""
    routed = net.route_many(tuple(origin), points).duration_s.to_numpy(float) / 60
    shares = []
    for limit, area in net.isochrones(origin, minutes).itertuples(index=False):
        near = routed <= 2 * limit
        inside = shapely.contains_xy(area, points[near, 1], points[near, 0])
        shares.append(float(np.mean(inside == (routed[near] <= limit))) if near.any() else np.nan)
    return shares


def measure_pages(net: halfway.Network, options: argparse.Namespace, points: np.ndarray, folder: Path) -> None:
    # The longest trip between two of the points that lie farthest out in some direction.
    compass = np.array([(north, east) for north in (-1, 0, 1) for east in (-1, 0, 1)])
    outermost = points[np.argsort(points @ compass.T, axis=0)[-10:].ravel()]
    distances = net.matrix(outermost).distance_m
    route = net.route(*outermost[list(np.unravel_index(np.nanargmax(distances), distances.shape))])
    start = points[0]
    near = points[np.abs(np.abs(points - start).sum(axis=1) - 0.015).argmin()]
    for trip in (route, net.route(start, near)):
        seconds = min(timeit.repeat(partial(trip.save, folder / "route.html"), number=1, repeat=3))
        size_mb = (folder / "route.html").stat().st_size / 1e6
        print(f"A route of {trip.distance_m / 1000:.0f} km: {size_mb:.2f} MB, saved in {seconds:.2f} s")

    table, page = folder / "trips.csv", folder / "trips.html"
    header = "from_lat,from_lon,to_lat,to_lon"
    np.savetxt(table, points[: 2 * options.trips].reshape(-1, 4), "%.6f", ",", header=header, comments="")
    if run_command(["batch", options.map, str(table), "--mode", options.mode, "-o", str(page), "--quiet"]):
        raise SystemExit("The batch failed.")
    print(f"{options.trips:,} trips: {page.stat().st_size / 1e6:.2f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("map")
    parser.add_argument("--mode", default="drive")
    parser.add_argument("--minutes", type=float, nargs="+", default=[5, 10, 15])
    parser.add_argument("--origins", type=int, default=10, help="random places to draw isochrones from")
    parser.add_argument("--trips", type=int, default=100_000, help="rows of the batch; 0 skips the pages")
    options = parser.parse_args()

    net = halfway.load(options.map, mode=options.mode)
    points = street_points(net, max(200_000, 2 * options.trips), np.random.default_rng(0))
    if options.trips:
        with tempfile.TemporaryDirectory() as folder:
            measure_pages(net, options, points, Path(folder))

    minutes = sorted(set(options.minutes))
    shares = np.array([agreement(net, origin, minutes, points) for origin in points[: options.origins]])
    for limit, column in zip(minutes, shares.T, strict=True):
        print(f"{limit:g} min: agree for {np.nanmean(column):.1%} on average, {np.nanmin(column):.1%} at worst")
    middle = points[np.abs(points - np.median(points, axis=0)).sum(axis=1).argmin()]
    seconds = timeit.timeit(partial(net.isochrones, middle, minutes), number=1)
    print(f"All {len(minutes)} from the middle of the map take {seconds:.1f} s")


if __name__ == "__main__":
    main()
