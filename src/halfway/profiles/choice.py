"""The profile of one network: its mode's, with the user's speeds, vehicle and hour."""

from dataclasses import replace
from datetime import datetime

import numpy as np

from halfway.model.extract import Extract, Options
from halfway.model.streets import Streets
from halfway.profiles.profile import Moment, Profile
from halfway.profiles.registry import PROFILES


def profile_of(extract: Extract, options: Options) -> Profile:
    """Return the mode's profile with the user's speeds, vehicle and hour."""
    profile, scenario = PROFILES[extract.mode], extract.scenario
    at = Moment(datetime.fromisoformat(scenario.at), *typical_lat_lon(extract.streets)) if scenario.at else None
    return replace(profile, user_speeds_kmh=options.speeds, vehicle={**profile.vehicle, **scenario.vehicle}, at=at)


def typical_lat_lon(streets: Streets) -> tuple[float, float]:
    """Return the point of a road that is nearest to the middle of the map."""
    lat, lon = streets.lat_lon(slice(None, None, len(streets.point_x) // 1000 + 1))
    nearest = np.hypot(lat - np.median(lat), lon - np.median(lon)).argmin()
    return lat.item(nearest), lon.item(nearest)
