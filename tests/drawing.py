"""Maps drawn in the test itself, and written as real OSM files."""

import math
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from textwrap import dedent
from xml.sax.saxutils import quoteattr

import halfway

METRES_PER_DEGREE = 111_195.08


@dataclass
class Town:
    """A drawn map. `town["A"]` is the (lat, lon) of a letter or a digit."""

    points: dict
    xml: str
    ids: dict = field(default_factory=dict)  # The OSM id of each node's letter and of each way's letters.

    def __getitem__(self, letter):
        return self.points[letter]

    def write(self, folder, name="town.osm"):
        path = Path(folder, name)
        path.write_text(self.xml, encoding="utf-8")
        return path

    def load(self, **options):
        with tempfile.TemporaryDirectory() as folder:
            return halfway.load(self.write(folder), cache=False, **options)

    def route(self, start, end, solver="auto", **options):
        return self.load(**options).route(self[start], self[end], solver=solver)

    def path(self, start, end, solver="auto", **options):
        """Return the letters and digits that the route's line has a point at, in order."""
        return self.letters(self.route(start, end, solver, **options))

    def letters(self, route):
        passed = ""
        for lon, lat in route.geometry.coords:
            here = [k for k, (y, x) in self.points.items() if abs(y - lat) + abs((x - lon + 180) % 360 - 180) < 2e-6]
            if here and not passed.endswith(here[0]):
                passed += here[0]
        return passed


def draw(picture, ways, *, nodes=None, relations=(), metres=50, origin=(50.0, 8.0)):
    """Turn a picture into a Town. Each character is `metres` wide and high; only letters and digits count.

    ways: {"ABC": tags}. Unless its tags say otherwise, a way is a residential street named by its letters; a tag whose
        value is None is left out.
    nodes: {"B": tags}.
    relations: [(tags, [(role, letters), ...])], where one letter is a node and more are a way.
    """
    points = {}
    for row, line in enumerate(dedent(picture).strip("\n").splitlines()):
        for column, letter in enumerate(line):
            if letter.isalnum():
                lon = origin[1] + column * metres / METRES_PER_DEGREE / math.cos(math.radians(origin[0]))
                points[letter] = (
                    round(origin[0] - row * metres / METRES_PER_DEGREE, 7),
                    round((lon + 180) % 360 - 180, 7),
                )
    ids = {letters: number for number, letters in enumerate([*points, *ways], 1)}

    lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">']
    for letter, (lat, lon) in points.items():
        lines.append(
            f'<node id="{ids[letter]}" lat="{lat:.7f}" lon="{lon:.7f}">{_tags((nodes or {}).get(letter, {}))}</node>'
        )
    for letters, tags in ways.items():
        refs = "".join(f'<nd ref="{ids[letter]}"/>' for letter in letters)
        lines.append(
            f'<way id="{ids[letters]}">{refs}{_tags({"highway": "residential", "name": letters} | tags)}</way>'
        )
    for number, (tags, members) in enumerate(relations, 1):
        listed = "".join(
            f'<member type="{"node" if len(letters) == 1 else "way"}" ref="{ids[letters]}" role="{role}"/>'
            for role, letters in members
        )
        lines.append(f'<relation id="{number}">{listed}{_tags(tags)}</relation>')
    return Town(points, "\n".join([*lines, "</osm>"]), ids)


def restriction(value, start, *via, to, **tags):
    """Return a turn restriction for `draw`, as in `restriction("no_left_turn", "AB", "B", to="BC")`."""
    members = [("from", start), *(("via", letters) for letters in via), ("to", to)]
    return {"type": "restriction", "restriction": value} | tags, members


def _tags(tags):
    return "".join(f"<tag k={quoteattr(k)} v={quoteattr(v)}/>" for k, v in tags.items() if v is not None)
