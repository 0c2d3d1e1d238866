"""Make data/traces.csv: three made-up vans on the sample map, with the faults of real traces.

python scripts/make_traces.py
"""

from pathlib import Path

import numpy as np
import pandas as pd

import halfway
from halfway.support import geo

TRIPS = {
    "van 1": ("Kauppatori", "Kiasma"),
    "van 2": ("Bulevardi 7", "Snellmaninkatu 13"),
    "van 3": ("Kiasma", "Bulevardi 7", "Kauppatori"),
}
INTERVAL_S, NOISE_M, SLOWER_BY = 5, 6.0, 1.3


def noisy_fixes(route: halfway.Route, time_s: np.ndarray, noise_m: float, random: np.random.Generator) -> np.ndarray:
    """Return the (lat, lon) that a vehicle reports at these times of a route, with normal noise along each axis."""
    lon, lat = np.array(route.geometry.coords).T
    line_m = np.append(0, np.cumsum(geo.distance_m(lat[:-1], lon[:-1], lat[1:], lon[1:])))
    steps_m, steps_s = np.cumsum([(0, 0), *((step.distance_m, step.duration_s) for step in route.steps)], axis=0).T
    along_m = np.interp(time_s, steps_s, steps_m) * line_m[-1] / steps_m[-1]
    north, east = random.normal(0, noise_m / geo.METRES_PER_DEGREE, (2, len(time_s)))
    lat, lon = np.interp(along_m, line_m, lat), np.interp(along_m, line_m, lon)
    return np.column_stack([lat + north, lon + east / np.cos(np.radians(lat))])


def main() -> None:
    net, random, traces = halfway.load("sample"), np.random.default_rng(0), []
    for number, (van, stops) in enumerate(TRIPS.items()):
        route = net.route(stops[0], stops[-1], via=stops[1:-1])
        moving_s = np.arange(0, route.duration_s, INTERVAL_S / SLOWER_BY)
        moving_s = np.sort(np.append(moving_s, [moving_s[len(moving_s) // 3]] * 8))  # It waits at lights.
        trace = pd.DataFrame(noisy_fixes(route, moving_s, NOISE_M, random), columns=["lat", "lon"])
        trace.insert(
            0, "time", pd.date_range(f"2027-03-02 08:{15 + 2 * number}", periods=len(trace), freq=f"{INTERVAL_S}s")
        )
        trace.insert(0, "vehicle", van)
        trace.loc[len(trace) // 2, "lat"] += 0.0025  # One fix jumps.
        traces.append(trace)
    traces[2].loc[len(traces[2]) * 2 // 3 :, "time"] += pd.Timedelta(minutes=20)  # The logger is off during a delivery.
    table = pd.concat(traces).sort_values("time", kind="stable")
    table.to_csv(
        Path(__file__).parents[1] / "data" / "traces.csv", index=False, float_format="%.6f", lineterminator="\n"
    )


if __name__ == "__main__":
    main()
