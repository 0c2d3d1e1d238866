import numpy as np

from halfway.maps import base

ON_LIISANKATU = np.array([(24.9525, 60.1740)])


def drawn_points(streets):
    return sum(len(kind["lines"].points) for kind in streets.values())


def drawn_names(streets):
    return {name for kind in streets.values() for name in kind["names"]}


def test_a_small_map_is_drawn_whole(helsinki):
    streets = helsinki._engine.extract.streets
    drawn = base.base_map(helsinki._engine.extract, np.array([(24.94, 60.17)]), 0.0)["streets"]
    assert drawn_names(drawn) == {base.street_name(streets, edge) for edge in range(streets.edge_count)}


def test_a_large_map_keeps_what_is_near_and_the_main_roads(helsinki, monkeypatch):
    monkeypatch.setattr(base, "STREET_POINTS", 900)
    drawn = base.base_map(helsinki._engine.extract, ON_LIISANKATU, 0.0)["streets"]
    assert drawn_points(drawn) <= 900
    assert {"Liisankatu", "Mannerheimintie"} <= drawn_names(drawn)
    assert "Annankatu" not in drawn_names(drawn)


def test_a_page_says_whether_streets_are_left_out(visit, helsinki, monkeypatch):
    assert "left out" not in visit(helsinki.to_map()).texts(".leaflet-control-attribution")[0]
    monkeypatch.setattr(base, "STREET_POINTS", 900)
    assert "Some streets left out" in visit(helsinki.to_map()).texts(".leaflet-control-attribution")[0]


def test_a_short_trip_carries_fewer_streets_than_one_across_the_map(helsinki, monkeypatch):
    monkeypatch.setattr(base, "_FEWEST_STREET_POINTS", 900)
    everywhere = base.junction_points(helsinki._engine.extract.streets, 0.0)
    short, long = (
        base.base_map(helsinki._engine.extract, focus, 0.0)["streets"] for focus in (ON_LIISANKATU, everywhere)
    )
    assert drawn_points(short) <= 900 < drawn_points(long)
    assert "Fredrikinkatu" in drawn_names(long)
