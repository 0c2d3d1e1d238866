"""Ask a server about a drawn town, and read its replies."""

from contextlib import contextmanager
from tempfile import TemporaryDirectory

import numpy as np

from tests.serving import serving


class TownClient:
    """Places are the town's letters and digits, or (lat, lon)."""

    def __init__(self, town, client):
        self.town, self.client = town, client

    def get(self, service, places, query="", profile="driving"):
        points = [self.town[place] if isinstance(place, str) else place for place in places]
        return self.client.get(f"/{service}/v1/{profile}/{in_a_url(points)}?{query}")

    def ask(self, *arguments, **keywords):
        response = self.get(*arguments, **keywords)
        assert (response.status, response.json["code"]) == (200, "Ok"), response.json
        return response.json

    def refusal(self, *arguments, **keywords):
        response = self.get(*arguments, **keywords)
        assert response.status == 400
        return response.json["code"], response.json["message"]

    def route(self, places, query="", **keywords):
        return self.ask("route", places, f"overview=full&geometries=geojson&{query}".rstrip("&"), **keywords)["routes"][
            0
        ]

    def path(self, *arguments, **keywords):
        """Return the capital letters that a route passes."""
        line = self.route(*arguments, **keywords)["geometry"]["coordinates"]
        letters = [self.letter(point) for point in line]
        return "".join(one for one, before in zip(letters, ["", *letters], strict=False) if one != before)

    def letter(self, location):
        found = (k for k, point in self.town.points.items() if np.allclose(point[::-1], location, 0, 2e-6))
        return next(filter(str.isupper, found), "")


@contextmanager
def serving_town(town, *modes, **options):
    with TemporaryDirectory() as folder, serving(town.write(folder), *modes, **options) as client:
        yield TownClient(town, client)


def in_a_url(points):
    return ";".join(f"{lon:.7f},{lat:.7f}" for lat, lon in points)


def decoded(polyline, digits=5):
    """Return the [lon, lat] of an encoded polyline, one character at a time."""
    numbers, value, shift = [], 0, 0
    for character in polyline:
        value |= (ord(character) - 63 & 31) << shift
        shift += 5
        if ord(character) - 63 < 32:
            numbers.append(~(value >> 1) if value & 1 else value >> 1)
            value = shift = 0
    return (np.cumsum(np.reshape(numbers, (-1, 2)), axis=0) / 10**digits)[:, ::-1]
