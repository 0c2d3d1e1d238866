from halfway.model.gazetteer import Gazetteer, towns_of
from tests.geocoding.towns import Atlas


def test_towns_are_listed_once_each_by_rank():
    outline = {"highway": None, "place": "town", "name": "Ely"}
    nodes = {
        "v": {"place": "village", "name": "Soham"},
        "t": {"place": "town", "name": "Ely"},
        "A": {"shop": "bakery", "name": "Crumbs"},
    }
    atlas = Atlas("v P--Q\n  |t |\nA-B--R", {"AB": {}, "PQRBP": outline}, nodes=nodes)
    towns = [(town.name, atlas.letter(town), town.rank) for town in towns_of(atlas.gazetteer)]
    assert towns == [("Ely", "t", 1), ("Soham", "v", 4)]
    assert towns_of(Gazetteer()) == []
