"""Every way in which OSM gives an address."""

import pytest

from halfway.loaders.osm.addresses.houses import MOST_INTERPOLATED
from tests.geocoding.towns import Atlas, address

NO_ROAD = {"highway": None, "name": None}
BUILDING = """
    P-Q
    |x|
    S-R
    A-B
    """
ROAD = {"AB": {"name": "Mill Road"}}


def test_a_building_stands_for_its_middle():
    town = Atlas(BUILDING, ROAD | {"PQRSP": NO_ROAD | {"building": "yes"} | address("5", "Mill Road")})
    assert town.at("5 Mill Road") == ("x", "house")


def test_a_multipolygon_has_its_address_and_its_name():
    tags = {"type": "multipolygon", "building": "school", "name": "Hill Academy"} | address("5", "Mill Road")
    ways = ROAD | {"PQR": NO_ROAD, "RSP": NO_ROAD}
    town = Atlas(BUILDING, ways, relations=[(tags, [("outer", "PQR"), ("outer", "RSP")])])
    assert town.at("5 Mill Road") == ("x", "house")
    assert town.at("Hill Academy") == ("x", "place")
    assert town.find("Hill Academy").street == "Mill Road"


def test_a_clipped_building_is_where_its_remaining_nodes_are(monkeypatch):
    from tests import drawing

    def without_q(self, folder, write=drawing.Town.write):
        self.xml = "\n".join(line for line in self.xml.splitlines() if not line.startswith('<node id="2"'))
        return write(self, folder)

    monkeypatch.setattr(drawing.Town, "write", without_q)
    assert Atlas(BUILDING, ROAD | {"PQRSP": NO_ROAD | address("5", "Mill Road")}).at("5 Mill Road") == ("x", "house")


@pytest.mark.parametrize(
    ("name", "road"), [("Mill Road", []), ("Mill Road (Ely)", [("street", "AB")]), (None, [("street", "AB")])]
)
def test_houses_take_their_street_and_town_from_an_associated_street(name, road):
    town = Atlas(
        BUILDING,
        ROAD | {"PQRSP": NO_ROAD | {"addr:housenumber": "5"}},
        nodes={"A": {"addr:housenumber": "7"}, "B": address("9", "Side Lane")},
        relations=[
            (
                {"type": "associatedStreet", "name": name, "addr:city": "Ely"},
                [*road, ("house", "PQRSP"), ("house", "A"), ("house", "B")],
            )
        ],
    )
    assert town.find("5 Mill Road").label == "5 Mill Road, Ely"
    assert [town.at(text)[0] for text in ("5 Mill Road", "7 Mill Road", "9 Side Lane")] == ["x", "A", "B"]


def interpolation(kind, first, last):
    """Return a map with a line of numbers that goes round a corner, from P by Q to R."""
    return Atlas(
        """
        PxQ
          y
          R
        A-B
        """,
        ROAD | {"PQR": NO_ROAD | {"addr:interpolation": kind, "addr:street": "Mill Road"}},
        nodes={"P": {"addr:housenumber": first}, "R": {"addr:housenumber": last}},
    )


@pytest.mark.parametrize(
    ("kind", "numbers"),
    [
        ("odd", "1 3 5 7 9"),
        ("even", "10 8 6 4 2"),
        ("all", "1 2 3 4 5"),
        ("3", "1 4 7 10 13"),
        ("alphabetic", "7 7a 7b 7c 7d"),
    ],
)
def test_interpolated_numbers_follow_their_line(kind, numbers):
    numbers = numbers.split()
    town = interpolation(kind, numbers[0], numbers[-1])
    letters, precisions = zip(*(town.at(f"{number} Mill Road") for number in numbers), strict=True)
    assert "".join(letters) == "PxQyR"
    assert precisions == ("house", "interpolated", "interpolated", "interpolated", "house")


def test_a_vast_interpolation_is_not_written_out():
    town = interpolation("odd", "1", "400001")
    assert len(town.gazetteer.houses.number) < 2 * MOST_INTERPOLATED
    assert town.at("100001 Mill Road") == ("x", "interpolated")


@pytest.mark.parametrize(("kind", "first", "last"), [("odd", "one", "9"), ("odd", "5", "5"), ("0", "1", "9")])
def test_a_senseless_interpolation_adds_nothing(kind, first, last):
    assert not interpolation(kind, first, last).gazetteer.houses.is_interpolated.any()


def test_addresses_beside_an_unnamed_road():
    nodes = {"x": address("5", "Mill Road"), "P": {"addr:housenumber": "12", "addr:place": "Lhota"}}
    town = Atlas(BUILDING, {"AB": {"name": None}}, nodes=nodes | {"Q": {"addr:housename": "Rose Cottage"}})
    assert town.at("5 Mill Road") == ("x", "house")
    assert town.at("Lhota 12") == ("P", "house")
    assert town.at("Rose Cottage") == ("Q", "place")
    assert town.town.load().route("Lhota 12", town.town["B"]).distance_m == pytest.approx(100, abs=1)


def test_addr_place_in_a_village_of_that_name():
    nodes = {"x": {"place": "village", "name": "Lhota"}, "P": {"addr:housenumber": "12", "addr:place": "Lhota"}}
    town = Atlas(BUILDING, ROAD, nodes=nodes)
    assert (town.at("Lhota 12"), town.at("Lhota")) == (("P", "house"), ("x", "place"))


def test_an_address_that_abbreviates_its_street_belongs_to_that_road():
    town = Atlas(BUILDING, ROAD, nodes={"x": address("5", "Mill Rd")})
    assert town.find("5 Mill Road").street == "Mill Road"


@pytest.mark.parametrize("tags", [{"highway": "proposed"}, {"highway": None, "railway": "rail"}, {"highway": None}])
def test_what_is_neither_a_road_nor_a_place_is_left_out(tags):
    assert Atlas(BUILDING, ROAD | {"PQ": tags | {"name": "Northern Line"}}).refuses("Northern Line")
