"""The profile of one network: its mode's, with the user's speeds, vehicle and hour."""

from dataclasses import replace
from datetime import datetime

import numpy as np

from halfway.model.extract import Extract, Options
from halfway.model.streets import Streets
from halfway.profiles.profile import Moment, Profile, TurnCosts
from halfway.profiles.registry import PROFILES

# A prepared file of format 1 holds finished times for its edges. These are the turn costs that go with them.
_FORMAT_1_TURN_COSTS = {"drive": TurnCosts(0.5, 5.0, 4.0, 25.0), "bike": TurnCosts(0.0, 2.0, 2.0, 6.0)}


def profile_of(extract: Extract, options: Options) -> Profile:
    """Return the mode's profile with the user's speeds, vehicle and hour."""
    profile, scenario = PROFILES[extract.mode], extract.scenario
    if not extract.streets.has_tags:
        profile = replace(profile, turn_costs=_FORMAT_1_TURN_COSTS.get(extract.mode))
    at = Moment(datetime.fromisoformat(scenario.at), *typical_lat_lon(extract.streets)) if scenario.at else None
    return replace(profile, user_speeds_kmh=options.speeds, vehicle={**profile.vehicle, **scenario.vehicle}, at=at)


def typical_lat_lon(streets: Streets) -> tuple[float, float]:
    """Return the point of a road that is nearest to the middle of the map."""
    lat, lon = streets.lat_lon(slice(None, None, len(streets.point_x) // 1000 + 1))
    nearest = np.hypot(lat - np.median(lat), lon - np.median(lon)).argmin()
    return lat.item(nearest), lon.item(nearest)
