import subprocess
import sys

import halfway

# In a process of its own, where no other test has loaded a kernel. It prints those that are loaded after warming up.
SCRIPT = """
import sys
import numpy as np
from halfway.network.loading import load_engine
from halfway.server.osrm.api import osrm_job
from halfway.server.readiness import ready_map
from halfway.support.kernels import _Kernel

served, load = ready_map([load_engine(sys.argv[1])]), _Kernel._load_or_compile
_Kernel._load_or_compile = lambda kernel, *rest: print(kernel.__name__) or load(kernel, *rest)
points = np.random.default_rng(0).uniform((24.937, 60.166), (24.952, 60.174), (30, 2))
for exclude in ("", "&exclude=tunnel"):
    for service, count, query in (
        ("table", 30, "sources=0"),
        ("route", 2, "steps=true&alternatives=2"),
        ("route", 4, "annotations=true&continue_straight=true&approaches=curb;;;"),
        ("table", 30, "fallback_speed=3"),
        ("trip", 20, "steps=true"),
        ("nearest", 1, "number=4"),
    ):
        path = f"/{service}/v1/car/" + ";".join(f"{lon:.6f},{lat:.6f}" for lon, lat in points[:count])
        osrm_job(served, path.encode(), (query + exclude).encode())[1]()
"""


def test_no_request_to_a_ready_map_waits_for_a_kernel(tmp_path):
    halfway.load("sample", cache=False).save(tmp_path / "sample.halfway")
    run = subprocess.run([sys.executable, "-c", SCRIPT, tmp_path / "sample.halfway"], capture_output=True, text=True)
    assert (run.returncode, run.stderr, run.stdout) == (0, "", "")
