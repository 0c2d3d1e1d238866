import gzip
import json
import re
import shlex

import pandas as pd
import pytest

import halfway
from halfway.cli.app import main

# The silent wrong answer: 8 from the fourth node to the fifth, where 6 is possible.
EDGES = [(0, 1, 2), (0, 2, 2), (1, 3, 9), (0, 4, 5), (2, 3, 1), (1, 4, 1)]
TRIP = "Kiasma", "Kauppatori"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Run a command in a folder that has the graph in several files, and return what it printed."""
    monkeypatch.chdir(tmp_path)
    arcs = "".join(f"a {a + 1} {b + 1} {weight}\na {b + 1} {a + 1} {weight}\n" for a, b, weight in EDGES)
    (tmp_path / "g.csv").write_text("".join(f"{a},{b},{weight}\n" for a, b, weight in EDGES))
    (tmp_path / "g.gr.gz").write_bytes(gzip.compress(f"p sp 5 12\n{arcs}".encode()))
    (tmp_path / "dimacs.txt").write_text(f"p sp 5 12\n{arcs}")
    (tmp_path / "g.co").write_text(
        "".join(f"v {n} {-73_500_000 + n * n * 999} {41_000_000 + n * 999}\n" for n in range(1, 6))
    )
    (tmp_path / "short.co").write_text("v 1 0 0\n")
    (tmp_path / "metres.co").write_text("".join(f"v {n} 0 {10**9}\n" for n in range(1, 6)))

    def run(*words, code=0):
        assert main(words) == code
        return capsys.readouterr()

    return run


@pytest.mark.parametrize(("name", "first"), [("g.csv", 0), ("g.gr.gz", 1), ("dimacs.txt", 1)])
def test_nodes_go_by_the_numbers_of_their_file(run, name, first):
    told = json.loads(run("validate", name, str(3 + first), str(4 + first), "--json", "-o", "v.csv").out)
    assert (told["outcome"], told["paper_cost"], told["exact_cost"]) == ("suboptimal", 8, 6)
    assert told["exact_path"]["nodes"] == [node + first for node in (3, 2, 0, 1, 4)]
    assert pd.read_csv("v.csv").witness_node[0] == told["witness"]["node"] == first

    run("validate", name, "--sample", "60", "-o", "pairs.csv")
    wrong = pd.read_csv("pairs.csv").query("outcome == 'suboptimal'").iloc[0]
    assert "wrong answer" in run("validate", name, str(wrong.source), str(wrong.target)).out


def test_a_graph_file_can_be_taken_as_directed_or_unweighted(run):
    assert "There is no route" in run("validate", "g.csv", "3", "4", "--directed").out
    assert json.loads(run("validate", "g.csv", "3", "4", "--weight", "hops", "--json").out)["paper_cost"] == 2


def test_a_graph_file_is_drawn_at_its_coordinates_or_as_a_diagram(run, tmp_path):
    run("validate", "g.gr.gz", "4", "5", "-o", "map.html", "--coordinates", "g.co")
    run("validate", "g.gr.gz", "4", "5", "-o", "diagram.html")
    placed, diagram = ((tmp_path / name).read_text("utf-8") for name in ("map.html", "diagram.html"))
    lat, lon = map(float, re.search(r"center: \[(.+?), (.+?)\]", placed).groups())
    assert (lat, lon) == pytest.approx((41.003, -73.487), abs=1e-3)
    assert ("A diagram" in placed, "A diagram" in diagram) == (False, True)


@pytest.mark.parametrize("directed", [False, True])
def test_a_map_is_undirected_unless_told_otherwise_whatever_it_was_prepared_as(run, directed):
    halfway.load("sample", undirected=directed).save("other.halfway")
    expected = halfway.load("sample", undirected=not directed).validate(*TRIP).to_dict()
    for name in ("sample", "other.halfway"):
        assert json.loads(run("validate", name, *TRIP, "--json", *["--directed"] * directed).out) == expected


@pytest.mark.parametrize(
    ("words", "outcome"), [(["sample", *TRIP], "wrong_graph"), (["g.gr.gz", "--sample", "60"], "suboptimal")]
)
def test_the_command_printed_for_a_shrunk_case_fails_alike(run, words, outcome):
    command = run("validate", *words, "--shrink", "small.csv").err.rpartition("halfway ")[2]
    assert json.loads(run(*shlex.split(command), "--json").out)["outcome"] == outcome
    assert halfway.Graph.read("small.csv").edge_count <= 6


def test_a_survey_of_a_map_equals_the_python_call_and_its_pairs_can_be_found_again(run, tmp_path):
    printed = run("validate", "sample", "--sample", "30", "--seed", "4", "--json", "-o", "pairs.csv", "-o", "one.html")
    net = halfway.load("sample", undirected=True)
    assert json.loads(printed.out) == halfway.survey(net.graph, 30, 4).to_dict()
    pair = pd.read_csv("pairs.csv").dropna(subset="exact_cost").iloc[0]
    again = net.route((pair.source_lat, pair.source_lon), (pair.target_lat, pair.target_lon))
    assert again.duration_s == pytest.approx(pair.exact_cost, abs=0.1)
    assert "The counter-example" in (tmp_path / "one.html").read_text("utf-8")


def test_a_directed_survey_by_hops_finds_no_failure(run):
    told = json.loads(run("validate", "sample", "--directed", "--weight", "hops", "--sample", "50", "--json").out)
    assert (told["outcomes"]["wrong_graph"]["count"], told["premise_holds"]["count"], told["max_excess"]) == (0, 50, 0)


@pytest.mark.parametrize("undirected", [False, True])
def test_the_route_command_explains_a_stop_and_points_to_the_same_graph(run, undirected):
    printed = run("route", "sample", *TRIP, "--solver", "paper", *["--undirected"] * undirected, code=1)
    assert printed.out == ""
    assert [
        word for word in ("wrong graph", "junction", "halfway validate", "--solver") if word not in printed.err
    ] == []
    assert ("--directed" in printed.err) != undirected


def test_the_route_command_warns_where_the_paper_answers(run):
    assert "not guaranteed" in run("route", "sample", *TRIP, "--solver", "paper", "--weight", "hops", "-q").err


@pytest.mark.parametrize(
    ("words", "code", "message"),
    [
        ("sample Kiasma", 2, "no TO"),
        ("sample Kiasma Kauppatori --seed 1", 2, "--sample and --seed"),
        ("sample --sample 0", 2, "from 1 to"),
        ("sample Kiasma -33.86,151.21", 1, "No road within"),
        ("sample -o out.geojson", 2, ".html, .csv"),
        ("sample --coordinates g.co", 2, "this is a map"),
        ("missing.gr 1 2", 2, "There is no file"),
        ("g.gr.gz 0 1", 2, "from 1 to 5"),
        ("g.csv s t", 2, "from 0 to 4"),
        ("g.csv 3 4 --mode walk", 2, "--mode is for a map"),
        ("g.csv 3 4 --weight time", 2, "its own weights"),
        ("g.csv 3 4 --tiles OpenTopoMap -o out.html", 2, "--coordinates"),
        ("g.csv 3 4 --shrink g.csv", 2, "write over the input"),
        ("g.csv 3 4 --shrink out.csv -o out.csv", 2, "its own file"),
        ("g.csv 3 3 --shrink out.csv", 2, "no failure to shrink"),
        ("g.gr.gz 4 5 --coordinates short.co", 2, "nodes 1 to 5"),
        ("g.gr.gz 4 5 --coordinates metres.co", 2, "not on the globe"),
        ("g.gr.gz 4 5 --coordinates g.csv", 2, "no coordinates"),
    ],
)
def test_a_mistake_is_explained_and_writes_nothing(run, tmp_path, words, code, message):
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert message in run("validate", *words.split(), code=code).err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
