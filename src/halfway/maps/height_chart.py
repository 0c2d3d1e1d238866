"""The chart of a route's heights. assets/heights.js draws it."""

import numpy as np

from halfway.maps.lines import MapLines
from halfway.maps.scene import HeightChart
from halfway.routing.height_profile import HeightProfile, climb_in_words, height_in_words
from halfway.support.arrays import Floats
from halfway.support.geo import IN_WORDS_BY_UNITS

_POINTS = 300  # About one for each pixel.
_LEAST_SPAN_M = 40  # A level route must look level.


def height_chart(profile: HeightProfile, line: Floats, line_along_m: Floats, units: str) -> HeightChart:
    """Return the chart of a route, given its line and how far along the profile each point of that is."""
    along_m = np.linspace(0, profile.along_m[-1], _POINTS)
    height_m = np.interp(along_m, profile.along_m, profile.height_m)
    lowest_m, highest_m = float(np.nanmin(profile.height_m)), float(np.nanmax(profile.height_m))
    span_m = max(highest_m - lowest_m, _LEAST_SPAN_M)
    in_words_m = IN_WORDS_BY_UNITS[units]
    lowest, highest = height_in_words(lowest_m, units), height_in_words(highest_m, units)
    return HeightChart(
        climb=climb_in_words(profile.ascent_m, profile.descent_m, units),
        span=f"at {lowest}" if lowest == highest else f"{lowest} to {highest}",
        at=MapLines.of(np.column_stack([np.interp(along_m, line_along_m, degrees) for degrees in line.T])),
        levels=[None if np.isnan(metres) else round((metres - lowest_m) / span_m, 3) for metres in height_m.tolist()],
        tips=[
            f"{'unknown' if np.isnan(metres) else height_in_words(metres, units)} after {in_words_m(along)}"
            for along, metres in zip(along_m.tolist(), height_m.tolist(), strict=True)
        ],
    )
