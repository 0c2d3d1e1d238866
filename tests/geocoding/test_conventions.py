"""Numbers and streets as each country writes them."""

import pytest

from tests.geocoding.towns import Atlas, address, street

DECOYS = ("Rua 12", "Rua 120", "Calle 32", "Carrera 32", "Via Giuseppe Parini", "K Street Northeast", "County Road 9")


def town_with(name, number, **parts):
    """Return a map whose house h is far from other numbers that its own could be mistaken for, and from like names."""
    nodes = {key: address(decoy, name) for key, decoy in zip("abcdef", ("11", "9", "7", "32", "2", "4"), strict=True)}
    ends = [chr(0x4E00 + at) + chr(0x4F00 + at) for at in range(len(DECOYS))]
    nodes |= {pair[0]: address("9", decoy) for pair, decoy in zip(ends, DECOYS, strict=True)}
    ways = {"AB": {"name": name}} | {pair: {"name": decoy} for pair, decoy in zip(ends, DECOYS, strict=True)}
    picture = "\n".join(["abcdef    h", "A---------B", *ends])
    return Atlas(picture, ways, nodes=nodes | {"h": address(number, name, **parts)}, metres=100)


CZECH = {"conscriptionnumber": "1234", "streetnumber": "5"}


@pytest.mark.parametrize(
    ("name", "number", "parts", "texts"),
    [
        ("Hillside Avenue", "220-20", {}, "22020 HILLSIDE AVENUE|220 20 Hillside Ave|220 - 20 Hillside Ave"),
        ("Hillside Avenue", "87-05", {}, "8705 Hillside Ave|87-05 Hillside Ave"),
        ("Hillside Avenue", "22020", {}, "220-20 Hillside Ave"),
        ("Kerkstraat", "14", {"postcode": "1017GL"}, "1017 GL 14|1017GL, 14|14 1017GL|Kerkstraat 14-2|Kerkstr. 14 hs"),
        ("Lipová", "1234/5", CZECH, "Lipová 5|Lipová 1234|Lipova 1234/5|ul. Lipová č.p. 1234|Lipová 5/1234"),
        ("Ocean Parade", "215", {}, "Unit 11/215 Ocean Parade|11/215 Ocean Pde|Shop 2, 215 Ocean Parade"),
        ("Birch Street", "1015", {}, "Suite 305-1015 Birch St|305-1015 Birch St|1015.0 Birch St|1.015 Birch St"),
        (
            "Birch Street",
            "18",
            {},
            "#4-18 Birch St|4-18 Birch St|9 - 18 Birch St|18 Birch St PO Box 7|Apt 4 - 18 Birch St",
        ),
        ("Birch Street", "229 1/2", {}, "229½ Birch Street|229-1/2 Birch St|229 1/2 Birch St"),
        ("Lipowa", "25", {}, "ul. Lipowa 25|Lipowa 25/4|ulica Lipowa 25 m. 4|ul. Lipwoa 25"),
        ("Rua 9", "120", {}, "Rua 9, nº 120|R. 9, 120|Rua Nove 120"),
        ("Carrera 7", "32-16", {}, "Cra. 7 # 32 - 16|Kr 7 No. 32-16|Carrera 7 32 16|Carrera Séptima # 32-16"),
        ("Calle 32A Sur", "16B-20", {}, "Calle 32A Sur # 16B-20|Cl 32 A Sur 16B - 20"),
        ("Pontstraße", "21,23", {}, "Pontstraße 21,23|Pontstraße 23"),
        ("Via Roma", "8/A", {}, "Via Roma 8a|Via Roma, 8/a"),
    ],
)
def test_numbers(name, number, parts, texts):
    town = town_with(name, number, **parts)
    assert {text: town.at(text) for text in texts.split("|")} == dict.fromkeys(texts.split("|"), ("h", "house"))


@pytest.mark.parametrize(
    ("name", "texts"),
    [
        ("Via Giuseppe Verdi", "Via Verdi 45|VIA VERDI GIUSEPPE 45|Via G. Verdi, 45|Via Verdi G. 45"),
        ("Via Giuseppe Verdi", "V. G. Verdi 45|Via Gius. Verdi 45|Via Verdii 45"),
        ("Rua de Santa Catarina", "Rua Santa Catarna 45"),
        ("Martin Luther King Junior Boulevard", "45 MLK Blvd|45 Dr Martin Luther King Blvd"),
        ("Atatürk Caddesi", "Cumhuriyet Mah. Ataturk Cad. No:45/4"),
        ("테헤란로", "서울특별시 강남구 테헤란로 45"),
        ("Via G. Verdi", "Via Giuseppe Verdi 45"),
        ("Via Alcide De Gasperi", "VIA DE GASPERI ALCIDE 45|Via De Gasperi 45"),
        ("Rua Alfredo Magalhães", "R. Dr. Alfredo Magalhães 45"),
        ("Adama Mickiewicza", "ul. Mickiewicza 45|ul. A. Mickiewicza 45|Mickiewicza Adama 45|Mickiewicza 45"),
        ("Aleja Pokoju", "al. Pokoju 45"),
        ("náměstí Míru", "nám. Míru 45"),
        ("Kossuth Lajos utca", "Kossuth Lajos u. 45."),
        ("Via Venti Settembre", "Via XX Settembre 45|Via 20 Settembre 45"),
        ("Corso XXII Marzo", "Corso 22 Marzo 45|C.so Ventidue Marzo 45"),
        ("Piazza 24 Maggio", "P.zza 24 maggio, 45"),
        ("улица Ленина", "220007, ул. Леннина, д. 45, кв. 12"),
        ("Via Primo Maggio", "Via 1° Maggio 45|Via I Maggio 45"),
        ("Rua Vinte e Cinco de Abril", "R. 25 de Abril 45|Rua 25 Abril, 45"),
        ("Rue du Quatre-Septembre", "45 rue du 4 Septembre"),
        ("3 Maja", "ul. 3-go Maja 45|Trzeciego Maja 45"),
        ("State Route 9", "45 SR 9|45 NY-9|45 Route 9|45 State Hwy 9"),
        ("County Road 12", "45 CR-12|45 Co Rd 12"),
        ("US Highway 22", "45 US-22|45 U.S. Route 22|45 US 22 W"),
        ("K Street Northwest", "45 K Street, NW|45 K St., N.W.|45 K St NW"),
        ("West Boulevard", "45 W Blvd"),
        ("West 41st Street", "45 West 41ts Street|45 West 41s tStreet"),
        ("Park Avenue South", "45 Park Avenue Sout"),
        ("Avenue of the Americas", "45 AVE OF THE AMER"),
    ],
)
def test_streets(name, texts):
    town = town_with(name, "45")
    assert {text: town.at(text) for text in texts.split("|")} == dict.fromkeys(texts.split("|"), ("h", "house"))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("Via Venti Settembre", "Via XXI Settembre 45"),
        ("Via Giuseppe Verdi", "Via Giuseppe 45"),
        ("Via Giuseppe Verdi", "Via A. Verdi 45"),
        ("Via Giuseppe Verdi", "Piazza Verdi 45"),
        ("Via San Marco", "Via Marco 500"),
        ("5th Street", "45 V Street"),
        ("State Route 9", "45 State Route 19"),
        ("State Route 9", "45 US 9"),
        ("K Street Northwest", "45 K Street Southwest"),
    ],
)
def test_a_convention_does_not_make_another_street_this_one(name, text):
    assert street(name, "45").refuses(text)


def test_a_surname_finds_a_street_that_has_no_houses_but_not_one_of_two():
    assert street("Via Giuseppe Verdi").at("Via Verdi 8") == ("M", "street")
    town = Atlas("A-B\n\nC-D", {"AB": {"name": "Via Giuseppe Verdi"}, "CD": {"name": "Via Mario Verdi"}}, metres=2000)
    assert len(town.candidates("Via Verdi 8")) == 2


@pytest.mark.parametrize(
    "text", ["Calle Mayor s/n", "Calle Mayor, S/N, 28013", "C/ Mayor s/nº", "Calle Mayor sin número"]
)
def test_no_number_means_the_street(text):
    assert street("Calle Mayor", "1").at(text) == ("M", "street")


def test_half_a_number_is_beside_the_whole_one():
    assert town_with("Birch Street", "229").at("229 1/2 Birch Street") == ("h", "interpolated")


def test_a_block_number_is_estimated_between_its_neighbours_with_or_without_its_dash():
    town = street("Northern Boulevard", "203-02", "203-05", "203-10", "204-01")
    assert town.at("20306 Northern Blvd") == town.at("203-06 Northern Blvd") == ("b", "interpolated")
    assert town.find("20306 Northern Blvd").label == "203-06 Northern Boulevard"


def test_a_range_is_not_the_number_that_its_digits_make():
    assert street("Mill Road", "2024").find("20-24 Mill Road").precision == "street"
    assert street("Mill Road", "20-24").find("2024 Mill Road").precision == "street"


def test_a_small_house_number_follows_its_unit_only_where_that_is_the_custom():
    assert street("Birch Street", "41", province="BC", origin=(49.2, -123.1)).at("305-41 Birch St") == ("a", "house")
    assert street("Birch Street", "41").find("305-41 Birch St").precision == "street"


def test_conscription_numbers_do_not_lead_an_estimate_astray():
    nodes = {
        key: address(f"{built}/{number}", "Lipová", conscriptionnumber=built, streetnumber=number)
        for key, built, number in (("a", "900", "1"), ("b", "812", "5"), ("c", "3", "41"))
    }
    town = Atlas("axb    c\nA------B", {"AB": {"name": "Lipová"}}, nodes=nodes)
    assert town.at("Lipová 77/3") == ("x", "interpolated")


def test_the_numbers_of_a_village_are_not_interpolated():
    nodes = {key: {"addr:housenumber": number, "addr:place": "Lhota"} for key, number in {"a": "10", "b": "14"}.items()}
    town = Atlas("a v b\nA---B", {"AB": {"name": None}}, nodes=nodes | {"v": {"place": "village", "name": "Lhota"}})
    assert town.find("Lhota 12").precision == "street"


def test_a_road_is_found_by_its_route_number():
    ways = {"AXB": {"name": None, "highway": "primary", "ref": "US 22"}, "XYC": {"name": "Mill Road", "ref": "PA 39;7"}}
    town = Atlas("A-X-B\n  Y\n  C", ways)
    assert town.at("US-22 & Mill Rd") == town.at("Route 22 and SR 39") == ("X", "place")
    assert town.at("PA-39") == town.at("Highway 7") == ("Y", "street")
    assert town.refuses("7")


@pytest.mark.parametrize(
    "text",
    ["緑町2丁目3-4", "緑町2-3-4", "緑町二丁目3番4号", "〒180-0012 東京都武蔵野市緑町２丁目３番地４", "緑町２－３－４"],
)
@pytest.mark.parametrize("chome", ["2丁目", "緑町二丁目"])
def test_a_japanese_block_address(text, chome):
    house = {"addr:housenumber": "4", "addr:quarter": "緑町", "addr:block_number": "3", "addr:city": "武蔵野市"}
    nodes = {"a": house | {"addr:neighbourhood": "1丁目"}, "b": house | {"addr:neighbourhood": chome}}
    assert Atlas("a     b\nA-----B", {"AB": {"name": None}}, nodes=nodes).at(text) == ("b", "house")


def test_a_number_that_is_left_over_does_not_become_the_house():
    town = street("Mill Road", "1", "3", "9")
    assert town.find("5, Mill Road, 3").label == "5 Mill Road"
