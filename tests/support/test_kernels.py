import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from halfway.support.kernels import bound
from tests.support.sums import Pair, last_sum

STEP = "from halfway.support.kernels import step\n@step\ndef more(x):\n    return x + {}\n"
PROGRAM = """
import sys, halfway
halfway.__path__.append({folder!r})
from halfway.trial_kernel import twice_more
answer, source = twice_more(1), "alone"
if "numba" in sys.modules:
    source = "numba" if twice_more._for_numba().stats.cache_hits else "compiled"
print(answer, source, twice_more(0.5) if sys.argv[1:] else "")
"""
ALONE = "alone" if sys.platform == "linux" else "numba"
KERNEL = """
from halfway.support.kernels import kernel
from halfway.trial_step import more
@kernel
def twice_more(x):
    return more(more(x))
"""


def test_a_kernel_is_compiled_again_only_when_a_step_changes_or_its_cache_is_damaged(tmp_path):
    def run(*arguments):
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "compiled"), "PYTHONDONTWRITEBYTECODE": "1"}
        program = PROGRAM.format(folder=str(tmp_path))
        return subprocess.check_output([sys.executable, "-c", program, *arguments], env=environment, text=True).split()

    def cut_short(pattern):
        for file in (tmp_path / "compiled").rglob(pattern):
            file.write_bytes(file.read_bytes()[:-40])

    (tmp_path / "trial_kernel.py").write_text(KERNEL)
    (tmp_path / "trial_step.py").write_text(STEP.format(1))
    assert [run(), run("and another type")] == [["3", "compiled"], ["3", ALONE, "2.5"]]
    (tmp_path / "trial_step.py").write_text(STEP.format(10))
    assert run() == ["21", "compiled"]
    cut_short("*.kernel")
    assert run() == ["21", "numba"]
    cut_short("*.*[ilc]")
    assert [run(), run()] == [["21", "compiled"], ["21", ALONE]]


def test_a_bound_kernel_reads_other_types_rightly_in_a_later_call():
    from numba import TypingError

    add, numbers = bound(last_sum, np.array([100])), np.arange(6)
    assert add(Pair(numbers, numbers)) == 110
    assert add(Pair(numbers, numbers / 2)) == 107.5
    assert add(Pair(numbers.astype(np.int8), numbers[::2])) == 109
    with pytest.raises(TypingError):
        add(numbers)
    with pytest.raises(TypeError, match="arrays, numbers and tuples"):
        add([1, 2])


LOOP = """
import sys, numpy as np
from tests.support.sums import Pair, last_sum
numbers = np.arange(6)
def sums():
    return [last_sum(numbers, Pair(numbers, other)) for other in (numbers, numbers / 2, numbers[::2])]
print(sums(), "numba" in sys.modules)
print(all(sums() == [15, 12.5, 14] for _ in range(500)), "numba" in sys.modules)
import numba
print(numba.njit(lambda x: x + 1)(1))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="Elsewhere, kernels are loaded through numba.")
def test_a_long_loop_begins_without_numba_and_goes_on_with_it():
    numbers = np.arange(6)
    for other in (numbers, numbers / 2, numbers[::2]):
        last_sum(numbers, Pair(numbers, other))
    printed = subprocess.check_output([sys.executable, "-c", LOOP], cwd=Path(__file__).parents[2], text=True)
    assert printed.splitlines() == ["[15, 12.5, 14] False", "True True", "2"]


INTERPRETED = """
from tests.drawing import draw
from tests.search.graphs import floyd_warshall, grid
edges = grid(6, seed=0, directed=True)
graph, expected = edges.graph(), floyd_warshall(edges)
for build in (lambda: 0, lambda: graph.shortest_path(0, 0, "hierarchy"), graph.prepare):
    build()
    assert graph.shortest_path(0, 35).cost == expected[0][35]
    assert graph.costs(range(36), range(35, -1, -1)).tolist() == [expected[i][35 - i] for i in range(36)]
    assert graph.cost_matrix(range(5), range(36)).tolist() == expected[:5]
town = draw("A---B---C", ways={"ABC": {}})
net = town.load()
net.prepare()
print(town.path("A", "C"), net.route(town["A"], town["C"]).steps[-1].maneuver)
"""


def test_kernels_run_as_python_when_numba_is_told_not_to_compile():
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    root = Path(__file__).parents[2]
    printed = subprocess.check_output([sys.executable, "-c", INTERPRETED], env=environment, cwd=root, text=True)
    assert printed.split() == ["ABC", "arrive"]


def test_a_kernel_has_one_cached_name_whatever_was_imported_before_it():
    program = "from halfway.routing.snapping.snaps import _snap; print(_snap.py_func.__qualname__)"
    names = {
        subprocess.check_output([sys.executable, "-c", f"import {first}; {program}"], text=True)
        for first in ("halfway", "halfway.support.vector_files, halfway.support.heap")
    }
    assert len(names) == 1
