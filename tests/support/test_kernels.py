import os
import subprocess
import sys

import numba
import numpy as np
import pytest

import halfway
from halfway.search import index

STEP = "from halfway.support.kernels import step\n@step\ndef more(x):\n    return x + {}\n"
PROGRAM = """
import halfway
halfway.__path__.append({folder!r})
from halfway.trial_kernel import twice_more
print(twice_more(1), len(twice_more.stats.cache_hits))
"""
KERNEL = """
from halfway.support.kernels import kernel
from halfway.trial_step import more
@kernel
def twice_more(x):
    return more(more(x))
"""


def test_a_kernel_is_compiled_again_only_when_a_step_changes_or_its_cache_is_damaged(tmp_path):
    def run():
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "compiled"), "PYTHONDONTWRITEBYTECODE": "1"}
        program = PROGRAM.format(folder=str(tmp_path))
        return subprocess.check_output([sys.executable, "-c", program], env=environment, text=True).split()

    (tmp_path / "trial_kernel.py").write_text(KERNEL)
    (tmp_path / "trial_step.py").write_text(STEP.format(1))
    assert [run(), run()] == [["3", "0"], ["3", "1"]]
    (tmp_path / "trial_step.py").write_text(STEP.format(10))
    assert run() == ["21", "0"]
    for file in (tmp_path / "compiled").rglob("*.nb?"):
        file.write_bytes(file.read_bytes()[:40])
    assert [run(), run()] == [["21", "0"], ["21", "1"]]


@pytest.mark.parametrize("name", ["hierarchy_path", "label_path"])
def test_hot_kernels_always_get_the_types_of_their_first_call(name, monkeypatch, tmp_path):
    hot, seen = getattr(index, name), []

    def watched(*arguments):
        seen.append(tuple(map(numba.typeof, arguments)))
        return hot(*arguments)

    monkeypatch.setattr(index, name, watched)
    halfway.load("sample", cache=False).save(tmp_path / "sample.halfway")
    nets = [halfway.load(tmp_path / "sample.halfway"), halfway.load("sample", undirected=True, cache=False)]
    graphs = [halfway.Graph.from_edges(*np.array([[0, 1, 1], [1, 2, 1]]).T, directed) for directed in (False, True)]
    for graph in (*graphs, *(net.graph for net in nets)):
        if name == "label_path":
            graph.prepare()
        graph.shortest_path(np.int32(0), 0, "hierarchy")
    for net in nets:
        net.route((60.17, 24.94), (60.172, 24.95))
    assert len(seen) >= 6
    assert len(set(seen)) == 1
