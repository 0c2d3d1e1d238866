import pickle

import numpy as np
import pandas as pd
import pytest

import halfway
from halfway.network.results import matrix
from halfway.search import index
from tests.network.scattered import assert_answers, one_by_one, scattered


@pytest.mark.parametrize("cells", [5, 30, 1000])
def test_every_cell_has_the_numbers_of_its_single_route(helsinki, monkeypatch, cells):
    monkeypatch.setattr(matrix, "_CELLS_A_BLOCK", cells)
    monkeypatch.setattr(matrix, "_MOST_CELLS_IN_ONE_GO", cells)
    origins, destinations = [*scattered(10, 3), "Bulevardi 7", (0, 0)], [*scattered(8, 4), "Bulevardi 7"]
    expected = one_by_one(helsinki, [origin for origin in origins for _ in destinations], destinations * len(origins))
    found = helsinki.matrix(origins, destinations)
    np.testing.assert_array_equal(found.duration_s, np.reshape(expected[1], (12, 9)))
    assert_answers(found.to_frame(), expected)


def test_a_prepared_matrix_of_more_columns_than_are_taken_at_once(helsinki, monkeypatch):
    monkeypatch.setattr(index, "_ENDPOINTS_AT_ONCE", 5)
    net, places = halfway.load("sample", cache=False), list(scattered(12, 5))
    net.prepare()
    expected = one_by_one(helsinki, [origin for origin in places for _ in places], places * len(places))
    assert_answers(net.matrix(places).to_frame(), expected)


def test_the_frame_has_the_ids_of_a_pandas_index_and_the_causes_of_failure(helsinki):
    found = helsinki.matrix(pd.Series({"art": "Kiasma", "none": "Nowhere Lane 1"}), ["Kauppatori", None])
    frame = pickle.loads(pickle.dumps(found)).to_frame()
    assert frame[["origin_id", "destination_id", "status"]].to_numpy().tolist() == [
        ["art", 0, "ok"],
        ["art", 1, "bad_input"],
        ["none", 0, "not_found"],
        ["none", 1, "bad_input"],
    ]
    assert frame.loc[1, "message"] == "Destination: No place is given."
    assert repr(found) == "<Matrix of 2 x 2 trips, 3 without an answer>"


def test_the_destinations_are_the_origins_by_default(helsinki):
    found = helsinki.matrix(place for place in ("Kiasma", "Kauppatori"))
    assert found.distance_m[0].tolist() == [0, helsinki.route("Kiasma", "Kauppatori").distance_m]


def test_no_places_make_an_empty_matrix(helsinki):
    assert helsinki.matrix([], ["Kiasma"]).distance_m.shape == (0, 1)
    assert helsinki.matrix(["Kiasma"], []).to_frame().empty


def test_a_matrix_that_cannot_fit_is_refused_at_once(helsinki):
    with pytest.raises(halfway.InputError, match=r"16,000\.0 GB.*halfway matrix"):
        helsinki.matrix(np.zeros((1_000_000, 2)))
