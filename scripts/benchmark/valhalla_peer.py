"""Valhalla with its own costing for cars, from the package pyvalhalla."""

import json
import subprocess
from pathlib import Path

import numpy as np
import valhalla


class Valhalla:
    """Builds the tiles of an extract in `folder`, and answers in this process. Points are (lat, lon)."""

    def __init__(self, extract: Path, folder: Path, threads: int) -> None:
        tiles = folder / "tiles"
        tiles.mkdir()
        config = valhalla.get_config(tile_extract="", tile_dir=tiles)
        config["mjolnir"]["concurrency"] = threads
        config["service_limits"]["auto"]["max_matrix_location_pairs"] = 10**7
        (settings := folder / "valhalla.json").write_text(json.dumps(config))
        build = Path(valhalla.__file__).parent / "bin" / "valhalla_build_tiles", "-c", settings, extract
        subprocess.run(build, check=True, capture_output=True)
        self.size_bytes = sum(file.stat().st_size for file in tiles.rglob("*.gph"))
        self._actor = valhalla.Actor(settings)

    def routes(self, pairs: np.ndarray) -> list[float]:
        """Return the metres of each pair's route with its geometry and steps, or NaN."""
        return [self._route_m(pair) for pair in pairs]

    def matrix(self, origins: np.ndarray, destinations: np.ndarray) -> str:
        """Return the answer as text: Valhalla is not charged for parsing it."""
        request = {"sources": _locations(origins), "targets": _locations(destinations), "costing": "auto"}
        return self._actor.matrix(json.dumps(request | {"verbose": False}))

    def _route_m(self, pair: np.ndarray) -> float:
        try:
            return (
                self._actor.route({"locations": _locations(pair), "costing": "auto"})["trip"]["summary"]["length"]
                * 1000
            )
        except RuntimeError:
            return np.nan


def _locations(points: np.ndarray) -> list[dict]:
    return [{"lat": lat, "lon": lon} for lat, lon in points.tolist()]
