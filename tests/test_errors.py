import pickle

import pytest

import halfway
from tests.store.village import village

ERRORS = [getattr(halfway, name) for name in halfway.__all__ if name.endswith("Error")]
PLACE = halfway.Place(60.17, 24.94, "Kiasma", "place")


@pytest.mark.parametrize(
    "error",
    [
        *(kind("Cause. Remedy.") for kind in ERRORS),
        halfway.AddressNotFoundError("Not found.", ["Mill Road"]),
        halfway.AmbiguousAddressError("Which?", [PLACE, PLACE]),
        halfway.WrongGraphError("Stopped.", 3, "the first path", "the second"),
    ],
    ids=repr,
)
def test_an_error_is_a_halfway_error_and_pickles_with_its_details(error):
    copy = pickle.loads(pickle.dumps(error))
    assert isinstance(copy, halfway.HalfwayError)
    assert (type(copy), str(copy), vars(copy)) == (type(error), str(error), vars(error))


def test_the_suggestions_of_a_real_miss_survive_pickling():
    with pytest.raises(halfway.AddressNotFoundError) as raised:
        village().load().geocode("East Mill Road 1")
    assert "Mill Road" in pickle.loads(pickle.dumps(raised.value)).suggestions[0]
