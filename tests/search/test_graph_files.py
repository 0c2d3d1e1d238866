import gzip

import pytest

import halfway

DIMACS = "c A comment\np sp 4 4\na 1 2 5\na 2 1 5\nc Another\na 2 3 7\na 3 2 7\n"


def read(tmp_path, name, content, **options):
    path = tmp_path / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return halfway.Graph.read(path, **options)


@pytest.mark.parametrize("content", [DIMACS, gzip.compress(DIMACS.encode()), DIMACS.replace("\n", "\r\n")])
def test_dimacs_nodes_count_from_zero_and_twin_arcs_are_edges(tmp_path, content):
    graph = read(tmp_path, "roads.gr.gz", content)
    assert (graph.node_count, graph.edge_count, graph.directed) == (4, 2, False)
    assert graph.shortest_path(0, 2) == halfway.Path([0, 1, 2], 12)


def test_a_dimacs_arc_with_no_twin_makes_the_graph_directed(tmp_path):
    graph = read(tmp_path, "roads.gr", DIMACS.replace("a 3 2 7", "a 3 2 8"))
    assert graph.directed
    assert graph.costs([0, 2], [2, 0]).tolist() == [12, 13]


@pytest.mark.parametrize(
    "content",
    [
        "0,1,1.5\n1,2,2\n",
        "tail,head,weight\r\n0,1,1.5\r\n\r\n1,2,2",
        "\ufeffsep=;\nFrom;To;Cost\n0;1;1,5\n1;2;2\n",
        "id,weight,target,source\n7,1.5,1,0\n8,2,2,1\n",
        "# A comment\n0 1 1.5\n1 2 2\n",
        "0\t1\t1.5\n1\t2\t2\n".encode("utf-16"),
    ],
)
def test_edge_lists_are_read_as_people_save_them(tmp_path, content):
    assert read(tmp_path, "edges.csv", content).shortest_path(2, 0) == halfway.Path([2, 1, 0], 3.5)


def test_an_edge_list_can_say_that_it_is_directed_and_be_overruled(tmp_path):
    assert read(tmp_path, "edges.csv", "# directed\n0,1\n").costs([0, 1], [1, 0]).tolist() == [1, float("inf")]
    assert not read(tmp_path, "edges.csv", "# directed\n0,1\n", directed=False).directed


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("cut.gr", DIMACS[:-8], "announces 4 arcs but has 3"),
        ("cut.gr.gz", gzip.compress(DIMACS.encode())[:30], "Cannot read"),
        ("far.gr", DIMACS.replace("a 3 2", "a 3 9"), "arc at node 9"),
        ("words.gr", DIMACS.replace("a 3 2 7", "a 3 2 x"), "not `a TAIL HEAD WEIGHT`"),
        ("negative.gr", DIMACS.replace("a 3 2 7", "a 3 2 -7"), r"weights\[3\] is negative"),
        ("places.co", "p aux sp co 1\nv 1 0 0\n", "Give the .gr file"),
        ("empty.csv", "", "has no edges"),
        ("names.csv", "from,to,cost\nOslo,Bergen,1\n", "Line 2 .* is no edge"),
        ("wide.csv", "a,b,c,d\n1,2,3,4\n", "Cannot tell which columns"),
    ],
)
def test_unusable_files_are_refused_with_the_cause(tmp_path, name, content, message):
    with pytest.raises(halfway.FileError, match=message):
        read(tmp_path, name, content)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(halfway.FileError, match=r"nowhere\.gr"):
        halfway.Graph.read(tmp_path / "nowhere.gr")
