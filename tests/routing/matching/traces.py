"""Traces through drawn maps."""

import math

import numpy as np

from tests.drawing import METRES_PER_DEGREE, draw


def blocks(ways=None, **options):
    """Return streets of blocks that are 200 m wide and 150 m deep, with a dead end at X."""
    picture = """
        A---B---C---D---E
        |   |   |   |   |
        |   |   |   |   |
        F---G---H---I---J
        |   |   |   |   |
        |   |   X   |   |
        K---L-------N---O
    """
    names = ["ABCDE", "FG", "GH", "HI", "IJ", "KLNO", "AFK", "BG", "GL", "CH", "HX", "DI", "IN", "EJO"]
    return draw(picture, {name: {} for name in names} | (ways or {}), **options)


def moved(point, east_m=0.0, north_m=0.0):
    lat, lon = point
    return lat + north_m / METRES_PER_DEGREE, lon + east_m / METRES_PER_DEGREE / math.cos(math.radians(lat))


def along(town, stops, step_m=40.0, noise_m=0.0, seed=0):
    """Return fixes about `step_m` apart along straight lines through letters or points, with both ends."""
    corners = np.array([town[stop] if isinstance(stop, str) else stop for stop in stops])
    corners[:, 1] = np.unwrap(corners[:, 1], period=360)
    scale = np.array([1, math.cos(math.radians(corners[0, 0]))]) * METRES_PER_DEGREE
    passed = np.append(0, np.cumsum(np.hypot(*(np.diff(corners, axis=0) * scale).T)))
    at = np.linspace(0, passed[-1], round(passed[-1] / step_m) + 1)
    fixes = np.column_stack([np.interp(at, passed, axis) for axis in corners.T])
    fixes += np.random.default_rng(seed).normal(0, noise_m, fixes.shape) / scale
    return [(lat, (lon + 180) % 360 - 180) for lat, lon in fixes.tolist()]


def every(seconds, fixes):
    return seconds * np.arange(len(fixes), dtype=float)
