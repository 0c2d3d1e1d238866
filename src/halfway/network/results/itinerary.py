"""The inside of a Route, which commands and the server use too."""

from functools import cached_property
from itertools import accumulate
from typing import TYPE_CHECKING

import numpy as np

from halfway.model.extract import Extract
from halfway.model.place import Place
from halfway.profiles.profile import Profile
from halfway.routing.guidance.instructions import InstructionBuilder, LegSteps
from halfway.routing.guidance.notes import route_notes
from halfway.routing.height_profile import (
    HeightProfile,
    coverage_notes,
    height_profile,
    line_along_m,
    line_with_heights,
)
from halfway.routing.legs import Leg
from halfway.support.arrays import Floats, Int32s, Int64s, offsets

if TYPE_CHECKING:
    import folium

    from halfway.maps.pages.route import RouteDrawing


class Itinerary:
    """The places of a trip and the legs between them. Its line and its steps are made when they are first asked for."""

    def __init__(
        self, extract: Extract, profile: Profile, builder: InstructionBuilder, places: list[Place], legs: list[Leg]
    ) -> None:
        self.extract, self.profile, self.builder, self.places, self.legs = extract, profile, builder, places, legs
        self._drawn: list[tuple[Floats, Int64s]] = []
        self._leg_steps: list[LegSteps] = []

    def of_leg(self, leg: int) -> "Itinerary":
        """Return the itinerary of one leg alone."""
        return Itinerary(self.extract, self.profile, self.builder, self.places[leg : leg + 2], [self.legs[leg]])

    def line(self) -> Floats:
        """Return the (n, 2) lon/lat line. Where it crosses longitude 180, it runs on beyond 180 or -180."""
        (line, _), *others = self._drawn_legs()
        if others:
            line = np.concatenate([line, *(points[1:] for points, _ in others)])
        return line - (360, 0) if line.item(0) > 180 else line

    @cached_property
    def heights(self) -> HeightProfile | None:
        """The heights along the trip, or None if none is known."""
        return height_profile(self.extract.streets, self.legs)

    def track(self) -> Floats:
        """Return the line, with heights as a third column if there are any."""
        if self.heights is None:
            return self.line()
        return line_with_heights(self.heights, self.line(), self._line_along_m(self.heights))

    def leg_steps(self) -> list[LegSteps]:
        """Return each leg's steps."""
        if not self._leg_steps:
            self._leg_steps = list(map(self.builder.steps, self.legs, self._drawn_legs(), self.places[1:]))
        return self._leg_steps

    def edge_keys(self) -> Int32s:
        """Return the directed edges of which the trip uses any part."""
        return np.concatenate([leg.edge_key[leg.start != leg.stop] for leg in self.legs])

    def notes(self) -> list[str]:
        """Return the sentences of `Route.notes`."""
        notes = route_notes(self.extract.streets, self.profile, self.edge_keys(), self.extract.scenario.avoid)
        return notes + coverage_notes(self.heights) if self.extract.streets.heights else notes

    def to_map(self, onto: "folium.Map | None", tiles: str | None, units: str) -> "folium.Map":
        """Return the trip's map, with its distances in `metric` or `imperial` units."""
        from halfway.maps.pages.route import route_map

        return route_map(self.extract, self.drawing(units), tiles=tiles, onto=onto, units=units)

    def drawing(self, units: str = "metric") -> "RouteDrawing":
        """Return what a map shows of the trip."""
        from halfway.maps.height_chart import height_chart
        from halfway.maps.pages.route import RouteDrawing

        line, legs = self.line(), self.leg_steps()
        steps = [step for leg in legs for step in leg.steps]
        starts = list(accumulate((len(leg.line) - 1 for leg in legs), initial=0))
        step_points = [start + point for start, leg in zip(starts, legs, strict=False) for point in leg.first_points()]
        chart = self.heights and height_chart(self.heights, line, self._line_along_m(self.heights), units)
        return RouteDrawing(line, self.places, starts, steps, [*step_points, len(line) - 1], self.notes(), chart)

    def _line_along_m(self, heights: HeightProfile) -> Floats:
        point_counts = np.concatenate([np.diff(piece_points) for _, piece_points in self._drawn_legs()])
        return line_along_m(heights, self.line(), offsets(point_counts))

    def _drawn_legs(self) -> list[tuple[Floats, Int64s]]:
        if not self._drawn:
            self._drawn = [leg.drawn() for leg in self.legs]
        return self._drawn
