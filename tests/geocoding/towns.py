"""Geocoders of drawn maps, and a short way to draw the usual one."""

import tempfile

import pytest

from halfway import AddressNotFoundError, AmbiguousAddressError
from halfway.geocoding.geocoder import Geocoder, build_index
from halfway.loaders.osm.addresses.gazetteer import read_gazetteer
from halfway.loaders.osm.reading.reader import read_elements
from halfway.support.geo import distance_m
from tests.drawing import draw


class Atlas:
    """A drawn map, read from its OSM file as far as the geocoder."""

    def __init__(self, picture, ways, **options):
        self.town = draw(picture, ways, **options)
        with tempfile.TemporaryDirectory() as folder:
            self.gazetteer = read_gazetteer(read_elements(self.town.write(folder)))
        self.geocoder = Geocoder(self.gazetteer, build_index(self.gazetteer))
        self.find = self.geocoder.find

    def letter(self, place):
        """Return the letter that a place is at, to within a metre, or None."""
        here = (key for key, point in self.town.points.items() if distance_m(place.lat, place.lon, *point) < 1)
        return next(here, None)

    def at(self, text):
        """Return the letter and the precision of what a text means."""
        place = self.find(text)
        return self.letter(place), place.precision

    def suggestions(self, text):
        with pytest.raises(AddressNotFoundError) as raised:
            self.find(text)
        return raised.value.suggestions

    def refuses(self, text):
        try:
            self.find(text)
        except AddressNotFoundError:
            return True
        return False

    def candidates(self, text):
        with pytest.raises(AmbiguousAddressError) as raised:
            self.find(text)
        return raised.value.candidates


def address(number, street, **parts):
    return {"addr:housenumber": number, "addr:street": street} | {f"addr:{key}": value for key, value in parts.items()}


def street(name, *numbers, road=None, origin=(50.0, 8.0), **parts):
    """Return a map of one street, AMB, with houses at a, b, c and so on, 50 m apart."""
    houses = dict(zip("abcdefg", (address(number, name, **parts) for number in numbers), strict=False))
    return Atlas("abcdefg\nA--M--B", {"AMB": {"name": name} | (road or {})}, nodes=houses, origin=origin)
