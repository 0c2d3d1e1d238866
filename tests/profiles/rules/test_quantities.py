import pytest

from halfway.profiles.rules.quantities import duration_s, limit_kmh

LIMITS_KMH = {"50": 50, "50 km/h": 50, "30 mph": 48.28, "10 knots": 18.52, "80|50": 50, "50; 80": 50, "signals;70": 70}
LIMITS_KMH |= {"DE:urban": 50, "RU:rural": 90, "DE:zone30": 30, "DE:zone:20": 20, "DE:30": 30, "GB:nsl_single": 96}
LIMITS_KMH |= {"RU:urban": 60, "DE:rural": 100, "BE-BRU:urban": 30, "BE-WAL:rural": 90, "DE-BY:rural": 100}
DURATIONS_S = {"20": 1200, "0:20": 1200, "01:30": 5400, "26:00:30": 93_630, "PT1H5M": 3900, "P1DT2H": 93_600}
DURATIONS_S |= {"50 min": 3000, "00:45;00:55": 2700, "1h30": 5400, "1,5 hours": 5400, "20-25": 1200, "0:45 h": 2700}


@pytest.mark.parametrize("text", LIMITS_KMH)
def test_speed_limits(text):
    assert limit_kmh(text) == pytest.approx(LIMITS_KMH[text], abs=0.01)


@pytest.mark.parametrize("text", DURATIONS_S)
def test_durations(text):
    assert duration_s(text) == DURATIONS_S[text]


@pytest.mark.parametrize("text", [None, "", "0", "-50", "nan", "inf", "1e9", "soon", "P", "9" * 5000])
def test_nonsense_is_neither_a_limit_nor_a_duration(text):
    assert (limit_kmh(text), duration_s(text)) == (None, None)
