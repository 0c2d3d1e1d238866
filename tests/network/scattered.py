"""Points on and around the sample, and the oracle for tables of them: one route at a time."""

import numpy as np

import halfway

_STATUS_OF = {
    halfway.AddressNotFoundError: "not_found",
    halfway.AmbiguousAddressError: "ambiguous",
    halfway.OffMapError: "off_map",
    halfway.NoRouteError: "no_route",
}


def scattered(count, seed):
    """Return (lat, lon) rows, of which a few are off the map."""
    return np.random.default_rng(seed).normal([60.171, 24.944], [0.005, 0.008], (count, 2)).round(6)


def one_by_one(net, origins, destinations):
    """Return the distances, the durations and the statuses."""
    rows = []
    for origin, destination in zip(origins, destinations, strict=True):
        try:
            route = net.route(origin, destination, solver="dijkstra")
            rows.append((route.distance_m, route.duration_s, "ok"))
        except tuple(_STATUS_OF) as error:
            rows.append((np.nan, np.nan, _STATUS_OF[type(error)]))
    return tuple(map(list, zip(*rows, strict=True)))


def assert_answers(frame, expected):
    distance_m, duration_s, status = expected
    np.testing.assert_array_equal(frame["distance_m"], distance_m)
    np.testing.assert_array_equal(frame["duration_s"], duration_s)
    assert frame["status"].tolist() == status
