from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import pytest

from halfway import AddressNotFoundError, AmbiguousAddressError, ServiceError
from halfway.errors import QueryFailedError
from halfway.model.place import Place
from halfway.online import rate_limit
from halfway.online.nominatim import Nominatim
from halfway.support.files import cache_folder
from tests.online.server import FAILURES, Reply

BOUNDS = (7.9, 49.9, 8.1, 50.1)
STREET = {"category": "highway", "type": "residential", "place_rank": 26, "address": {"road": "Mill Road"}}


def result(lat=50.0, lon=8.0, **fields):
    house = {"osm_type": "node", "category": "place", "type": "house", "place_rank": 30, "importance": 0.0001}
    address = {"house_number": "5", "road": "Mill Road"}
    return house | {"lat": str(lat), "lon": str(lon), "display_name": "5, Mill Road", "address": address} | fields


def find(server, text="5 Mill Road", bounds=BOUNDS):
    return Nominatim(server.url, bounds).find(text)


def type_of_error(nominatim, text):
    with pytest.raises(ServiceError) as caught:
        nominatim.find(text)
    return caught.type


def test_an_address_is_sought_within_the_bounds_and_its_text_stays_text(server):
    server.on("/search", [result()])
    text = "5 Mill Road&bounded=0 #ул."
    assert find(server, text) == Place(50.0, 8.0, "5, Mill Road", "house", "Mill Road", uncertainty_m=50)
    (request,) = server.requests
    assert (request.params["q"], request.params["bounded"]) == (text, "1")
    assert list(map(float, request.params["viewbox"].split(","))) == pytest.approx(BOUNDS, abs=1e-4)


@pytest.mark.parametrize(
    ("fields", "precision"),
    [
        ({"osm_type": "way"}, "interpolated"),
        ({"osm_type": "way", "category": "building"}, "house"),
        (STREET, "street"),
        (STREET | {"type": "bus_stop", "place_rank": 30}, "place"),
        ({"category": "tourism", "address": None}, "place"),
    ],
)
def test_precision(server, fields, precision):
    server.on("/search", [result(**fields)])
    assert find(server).precision == precision


@pytest.mark.parametrize("results", [[], [result(lat=51)], [result(lon=7)], [result(lat="nan")]])
def test_nothing_within_the_bounds_is_not_found_and_not_asked_again(server, results):
    server.on("/search", results)
    for _ in range(2):
        with pytest.raises(AddressNotFoundError, match="within the map's bounds"):
            find(server)
    assert len(server.requests) == 1


@pytest.mark.parametrize("bounds", [(179, -17, -179, -16), (179, -17, 181, -16)])
def test_a_map_across_longitude_180(server, bounds):
    server.on("/search", [result(-16.5, 0), result(-16.5, -179.5)])
    assert find(server, bounds=bounds).lon == -179.5


def test_equal_matches_far_apart_are_ambiguous(server):
    server.on("/search", [result(), result(50.0001), result(50.05)])
    with pytest.raises(AmbiguousAddressError) as caught:
        find(server)
    assert [place.lat for place in caught.value.candidates] == [50.0, 50.05]


@pytest.mark.parametrize(
    "results", [[result(importance=0.5), result(50.05)], [result(**STREET), result(50.05, **STREET)]]
)
def test_a_lesser_match_or_more_of_one_street_is_no_rival(server, results):
    server.on("/search", results)
    assert find(server).lat == 50.0


def house(lat, number, road, town, name=""):
    label = ", ".join(filter(None, [name, number, road, town]))
    return result(lat, display_name=label, name=name, address={"house_number": number, "road": road, "town": town})


@pytest.mark.parametrize(
    ("text", "other", "is_ambiguous"),
    [
        ("5 Mill Road, Ashby", ("5", "Mill Road", "Barton"), False),
        ("5 Mill Road", ("5", "Old Mill Road", "Ashby"), False),
        ("5 Mill Road", ("5a", "Mill Road", "Barton"), False),
        ("5 Mill Road", ("5", "Mill Road", "Barton upon Sea"), True),
        ("5 Mill Rd", ("5", "Mill Road", "Barton", "The Mill Inn"), True),
        ("Rose Cafe", ("12", "Long Church Lane", "Barton", "Rose Café"), True),
    ],
)
def test_a_result_of_equal_importance_is_a_rival_only_if_it_fits_the_text_as_well(server, text, other, is_ambiguous):
    server.on("/search", [house(50.0, "5", "Mill Road", "Ashby", "Rose Cafe"), house(50.05, *other)])
    if is_ambiguous:
        with pytest.raises(AmbiguousAddressError):
            find(server, text)
    else:
        assert find(server, text).lat == 50.0


@pytest.mark.parametrize(
    ("results", "metres"),
    [
        ([result(osm_type="way")], 150),
        ([result(**STREET)], 1000),
        ([result(**STREET), result(50.05, **STREET)], 5560 + 1000),
        ([result(address={}, osm_type="way", place_rank=24, boundingbox=["49.999", "50.002", "8", "8"])], 222),
        ([result(address={}, type="village", place_rank=19)], 2000),
    ],
)
def test_the_uncertainty_covers_the_extent_of_what_was_found(server, results, metres):
    server.on("/search", results)
    assert find(server).uncertainty_m == metres


@pytest.mark.parametrize("reply", [Reply("Query took too long to process.", 503), Reply("Too long", 414)])
def test_a_query_fails_alone_until_five_have_in_a_row(server, reply):
    nominatim = Nominatim(server.url, BOUNDS)

    def errors(texts):
        server.on("/search", reply)
        return [type_of_error(nominatim, text) for text in texts]

    assert errors("abcd") == [QueryFailedError] * 4
    server.on("/search", [result()])
    assert nominatim.find("a").lat == 50.0
    assert errors("bcdef") == [QueryFailedError] * 4 + [ServiceError]


@pytest.mark.parametrize("status", [403, 404, 429])
def test_a_server_that_turns_us_away_is_not_the_fault_of_one_query(server, status):
    server.on("/search", Reply("", status))
    assert type_of_error(Nominatim(server.url, BOUNDS), "a") is ServiceError


def test_answers_are_kept_on_disk_for_each_text_and_bounds(server):
    server.on("/search", [result()])
    find(server), find(server), find(server, " 5  Mill Road")
    assert len(server.requests) == 1
    find(server, bounds=(7, 49, 9, 51))
    assert len(server.requests) == 2


def test_a_damaged_or_unwritable_cache_does_no_harm(server, monkeypatch, tmp_path):
    server.on("/search", [result()])
    place = find(server)
    (entry,) = cache_folder().rglob("*.json")
    entry.write_bytes(b"[{\xff")
    assert find(server) == place
    (tmp_path / "file").touch()
    monkeypatch.setenv("HALFWAY_CACHE_DIR", str(tmp_path / "file"))
    assert find(server) == place


@pytest.mark.parametrize("cache_is_usable", [True, False])
def test_requests_keep_their_distance_across_threads_clients_and_tries(server, monkeypatch, tmp_path, cache_is_usable):
    monkeypatch.setattr(rate_limit, "INTERVAL_S", 0.1)
    if not cache_is_usable:
        (tmp_path / "file").touch()
        monkeypatch.setenv("HALFWAY_CACHE_DIR", str(tmp_path / "file"))
    server.on("/search", FAILURES["504"][0], [result()])
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(lambda text: find(server, text), "abc"))
    gaps_s = [after.time_s - before.time_s for before, after in pairwise(server.requests)]
    assert len(gaps_s) == 3
    assert min(gaps_s) > 0.08  # File times are coarse.


@pytest.mark.parametrize("bad", [{"error": "Bad"}, [{"lat": "1"}], [7], FAILURES["page"][0], FAILURES["cut"][0]])
def test_a_bad_reply_is_an_error_and_is_not_kept(server, bad):
    server.on("/search", bad)
    with pytest.raises(ServiceError, match="Nominatim at"):
        find(server)
    server.on("/search", [result()])
    assert find(server).lat == 50.0
