"""Start `halfway serve` and `osrm-routed` on loopback, for the scripts that compare them."""

import contextlib
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np


class Running(NamedTuple):
    port: int
    pid: int


def halfway_server(extract: Path, *options: str) -> contextlib.AbstractContextManager[Running]:
    return _running(sys.executable, "-m", "halfway", "serve", extract, "--quiet", *options, "--port")


def osrm_server(prepared: Path, threads: int) -> contextlib.AbstractContextManager[Running]:
    """`prepared` is the `.osrm` of a contracted map. The program comes with osrm-bindings."""
    import osrm

    program = Path(osrm.__file__).parent / "bin" / "osrm-routed"
    return _running(program, prepared, "--ip", "127.0.0.1", "--threads", threads, "--verbosity", "NONE", "--port")


def in_a_url(points: np.ndarray) -> str:
    """Return (lat, lon) points as the coordinates of a request."""
    return ";".join(f"{lon:.6f},{lat:.6f}" for lat, lon in points)


def near_roads(net, random: np.random.Generator, count: int) -> np.ndarray:
    """Return (lat, lon) points of six decimals, each some 20 m from a random point of a road."""
    streets = net._engine.extract.streets
    on_roads = np.column_stack(streets.lat_lon(random.integers(len(streets.point_y), size=count)))
    return (on_roads + random.normal(0, 2e-4, (count, 2))).round(6)


@contextlib.contextmanager
def _running(*command) -> Iterator[Running]:
    """Run a command that ends with the flag for its port, from when it accepts connections."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    with subprocess.Popen([*map(str, command), str(port)], stdout=subprocess.DEVNULL) as process:
        try:
            while not _accepts(port):
                if process.poll() is not None:
                    raise RuntimeError(f"{command[0]} stopped with the code {process.returncode}.")
                time.sleep(0.1)
            yield Running(port, process.pid)
        finally:
            process.terminate()


def _accepts(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
