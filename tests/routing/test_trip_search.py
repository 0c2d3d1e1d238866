"""The quick ways of a single route, against the general ones."""

import dataclasses
import pickle
from contextlib import suppress

import numpy as np
import pytest

import halfway
from halfway.network.results.route import Route, find_legs, itinerary_of, route_as_json
from halfway.routing.guidance import instructions
from halfway.support.geo import in_words_lat_lon
from halfway.support.threads import ScratchPool


def outcome(find, *arguments):
    try:
        return route_as_json(find(*arguments))
    except halfway.NoAnswerError as error:
        return type(error), str(error)


def by_the_general_way(engine, *stops):
    places = list(map(engine.locate, stops))
    return Route(itinerary_of(engine, places, *find_legs(engine, places, engine.snap(*places))))


def test_a_route_is_the_same_by_either_way_and_with_names_read_ahead(helsinki):
    engine, random = halfway.load("sample", cache=False)._engine, np.random.default_rng(0)
    builder, streets = engine.router.instruction_builder, engine.extract.streets
    builder.prepare()
    builder._tables = ScratchPool(lambda: instructions._StepTable(streets, builder.wording, 2))  # Too small.
    points = np.column_stack(streets.lat_lon(random.integers(len(streets.point_x), size=200)))
    pairs = (points + random.normal(0, 2e-4, points.shape)).reshape(-1, 2, 2).tolist()
    pairs += [[pairs[0][0]] * 2, [pairs[0][0], [0.0, 0.0]], ["Bulevardi 7", "Unioninkatu 36"]]
    for pair in pairs:
        assert outcome(helsinki.route, *pair) == outcome(by_the_general_way, engine, *pair)


@pytest.mark.parametrize("mode", ["drive", "bike", "walk"])
def test_plain_steps_are_worded_as_any_other(mode):
    net, random = halfway.load("sample", mode, cache=False), np.random.default_rng(0)
    streets, builder = net._engine.extract.streets, net._engine.router.instruction_builder
    points = np.column_stack(streets.lat_lon(random.integers(len(streets.point_x), size=100)))
    for pair in points.reshape(-1, 2, 2).tolist():
        with suppress(halfway.NoRouteError):
            route = net.route(*pair)
            (leg,) = route._itinerary.legs
            count, rows, _ = builder.describe(leg, leg.drawn())
            expected = [builder.wording.words(*row) for row in rows[:count, instructions._WORDED].tolist()]
            worded = [(step.name, step.instruction, step.maneuver, step.modifier) for step in route.steps[:-1]]
            assert worded == (expected if route.distance_m else [])


def test_steps_and_places_are_what_their_classes_would_make(helsinki):
    route = helsinki.route((60.17, 24.95), (60.1651, 24.9395))
    for made in (*route.steps, route.origin):
        assert type(made) in (halfway.Step, halfway.Place)
        assert made == type(made)(**dataclasses.asdict(made)) == pickle.loads(pickle.dumps(made))
        with pytest.raises(dataclasses.FrozenInstanceError):
            made.lat = 0


def test_coordinates_are_labelled_as_everywhere_else(helsinki):
    random = np.random.default_rng(0)
    numbers = [0.0, -0.0, 1e-5, 0.00100004, 60.0, -170.0, 10.5, 59.99999996, 998.99999999, 1e6]
    numbers += (random.uniform(-1, 1, 2000) * 10 ** random.uniform(-5, 4, 2000)).tolist()
    for lat, lon in zip(numbers, [*numbers[3:], 1.0, 2.0, 3.0], strict=True):
        assert helsinki._engine.locate((lat, lon)).label == in_words_lat_lon(lat, lon)
