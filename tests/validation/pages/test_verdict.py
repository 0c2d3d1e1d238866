import numpy as np
import pytest

import halfway
from halfway.maps.scene import BLUE, GREEN
from halfway.validation.pages import verdict as verdict_maps
from halfway.validation.pages.bare_graph import graph_map
from tests.search.graphs import grid
from tests.search.lettered import SILENTLY_WRONG, lettered
from tests.validation.trips.test_verdict import bypassed

HOSTILE = "{{ 7*7 }} ${6*7} </script><img src=x>"


@pytest.mark.parametrize("phone", [False, True], ids=["desktop", "phone"])
def test_a_trip_shows_territories_paths_and_the_witness_with_its_figures(visit, phone):
    town = bypassed(lane=HOSTILE)
    verdict = town.load(undirected=True).validate(town["S"], town["T"])
    shown = visit(verdict.to_map(), phone=phone)

    def between(one, other, share=0.5):
        return np.add(town[one], share * np.subtract(town[other], town[one]))

    assert sorted(filter(None, shown.texts(".hw-marker"))) == ["A", "B", "M", "X"]
    assert shown.shows_colour(GREEN, *between("D", "E", 0.15))
    shown.tab.add_style_tag(content=".hw-label, .hw-name { visibility: hidden }")
    (red, _, blue), (other_red, _, other_blue) = (shown.colour_at(*between(*ends, 0.8)) for ends in ("DF", "EG"))
    assert blue - red > 25  # The source's.
    assert other_red - other_blue > 25
    assert not shown.shows_colour(BLUE, *between("B", "C", 0.2))
    witness = verdict.witness
    labels = shown.tab.locator(".hw-label")
    for label, path in zip(labels.all(), (witness.fewest_hops, witness.cheaper), strict=True):
        assert label.text_content() == f"{path.hops} hops\n{verdict._wording.cost(path.cost)}"
        box = label.bounding_box()
        assert 0 <= box["x"] <= shown.tab.viewport_size["width"] - box["width"]
    assert shown.overlaps(".hw-label", ".hw-label, .hw-marker .hw-symbol, .leaflet-control") == []
    assert HOSTILE in shown.tab.locator(".hw-panel").text_content()
    shown.assert_sound()


def test_a_small_graph_is_a_diagram_with_its_numbers_and_weights(visit):
    shown = visit(graph_map(halfway.validate(*lettered(SILENTLY_WRONG + " tu7 tv7 yz4")), None))
    assert sorted(shown.texts(".hw-marker .hw-number")) == list("11225779")
    nodes = shown.tab.locator(".hw-marker .hw-square").filter(has_not_text="X").filter(has_not_text="M")
    assert nodes.all_text_contents() == list("0123456")
    spots = np.array([[node.bounding_box()[axis] for axis in "xy"] for node in nodes.all()])
    gaps = np.linalg.norm(spots[:, None] - spots, axis=2)[np.triu_indices(len(spots), 1)]
    assert gaps.min() > 25  # Also between u and v, which hops cannot tell apart.
    assert not shown.tab.locator(".leaflet-control-scale").is_visible()
    shown.assert_sound()


@pytest.mark.parametrize("case", ["sa1 bt1", "st0", "sc1 ta3 ab1 tb1"])
@pytest.mark.parametrize("directed", [False, True])
def test_graphs_with_no_route_or_no_witness_have_a_page(visit, case, directed):
    verdict = halfway.validate(*lettered(case, directed))
    shown = visit(graph_map(verdict, None))
    assert shown.texts("h1")[0] in str(verdict)
    shown.assert_sound()


def test_a_territory_too_large_to_draw_says_so(monkeypatch):
    verdict = halfway.validate(grid(20, seed=0, directed=False).graph(), 0, 399)
    assert "only near the paths" not in graph_map(verdict, None).get_root().render()
    monkeypatch.setattr(verdict_maps, "_TERRITORY_POINTS", 100)
    assert "only near the paths" in graph_map(verdict, None).get_root().render()
