"""OSRM with its own car profile, from the package osrm-bindings, which needs Python 3.12 or later."""

import shutil
import subprocess
import sys
from pathlib import Path

import osrm


def prepare_osrm(extract: Path, folder: Path) -> osrm.OSRM:
    """Extract and contract a map in `folder`, and open the result."""
    copy = Path(shutil.copyfile(extract, folder / "map.osm.pbf"))
    profile = Path(osrm.__file__).parent / "share" / "profiles" / "car.lua"
    prepared = folder / "map.osrm"
    for arguments in (["extract", "-p", profile, copy], ["contract", prepared]):
        subprocess.run([sys.executable, "-m", "osrm", *arguments], check=True, capture_output=True)
    return osrm.OSRM(storage_config=str(prepared), use_shared_memory=False)


def osrm_trip(engine: osrm.OSRM, origin: tuple[float, float], destination: tuple[float, float]) -> tuple[float, float]:
    """Return the metres and seconds from one (lat, lon) to another."""
    route = engine.Route(osrm.RouteParameters(coordinates=[origin[::-1], destination[::-1]]))["routes"][0]
    return route["distance"], route["duration"]
