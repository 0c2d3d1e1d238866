import pandas as pd
import pytest

from halfway.errors import QueryFailedError, ServiceError


def test_many_texts_get_the_places_of_single_ones_in_order(helsinki):
    texts = pd.Series(
        ["Bulevardi 7", "Nowhere Lane 1", None, "60.17,24.95", "Kiasma", "151.2,-33.8"], index=list("abcdef")
    )
    frame = helsinki.geocode_many(texts)
    assert frame.columns.tolist() == ["label", "precision", "uncertainty_m", "status", "message", "geometry"]
    assert (frame.status.tolist(), frame.crs) == (["ok", "not_found", "bad_input", "ok", "ok", "off_map"], 4326)
    assert frame.geometry.isna().tolist() == frame.message.notna().tolist() == (frame.status != "ok").tolist()
    for key in "ade":
        place, row = helsinki.geocode(texts[key]), frame.loc[key]
        assert row.tolist()[:3] == [place.label, place.precision, place.uncertainty_m]
        assert (row.geometry.y, row.geometry.x) == (place.lat, place.lon)


def test_a_frame_may_hold_an_address_in_parts(helsinki):
    frame = pd.DataFrame({"street": ["Bulevardi"], "number": [7.0], "city": ["Helsinki"]})
    assert helsinki.geocode_many(frame).label[0] == helsinki.geocode("Bulevardi 7").label


def test_no_texts_give_the_same_columns(helsinki):
    assert helsinki.geocode_many([]).dtypes.equals(helsinki.geocode_many(["Kiasma"]).dtypes)


def test_a_failed_query_fails_its_row_and_a_failed_server_the_job(helsinki, monkeypatch):
    locate, errors = helsinki._engine.locate, {"slow": QueryFailedError("503"), "down": ServiceError("No reply")}

    def failing(text):
        if text in errors:
            raise errors[text]
        return locate(text)

    monkeypatch.setattr(helsinki._engine, "locate", failing)
    frame = helsinki.geocode_many(["slow", "Kiasma"])
    assert (frame.status.tolist(), frame.message[0]) == (["not_found", "ok"], "503")
    with pytest.raises(ServiceError):
        helsinki.geocode_many(["down", "Kiasma"])
