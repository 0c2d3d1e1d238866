"""Read the arguments `avoid`, `vehicle` and `at`, as Python values or as the command line's text."""

import re
from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import Any

from halfway.errors import InputError, one_of
from halfway.model.scenario import AVOIDABLE, VEHICLE_KEYS
from halfway.model.streets import Streets
from halfway.profiles.choice import typical_lat_lon
from halfway.profiles.profile import Profile
from halfway.profiles.rules.conditions import local_time

_TIME = re.compile(r"(\d{4}-\d\d-\d\d)[ T]+(\d\d?)(:\d\d.*)")
_YEARS = range(1970, 3000)


def read_avoid(avoid: Any) -> set[str]:
    """Return the kinds of road in a list, or in a text such as `toll,ferry`."""
    entries = list(avoid) if isinstance(avoid, Iterable) and not isinstance(avoid, str) else [avoid]
    kinds = (kind for entry in entries for kind in (_words(entry) if isinstance(entry, str) else [entry]))
    return {one_of("kind of road to avoid", kind, AVOIDABLE) for kind in kinds}


def read_vehicle(vehicle: Any, profile: Profile) -> dict[str, float]:
    """Return the checked values in a mapping, or in texts such as `height_m=3.8,weight_t=12`."""
    texts = [vehicle] if isinstance(vehicle, str) else vehicle
    if isinstance(texts, list) and all(isinstance(text, str) for text in texts):
        # A comma before a digit is a decimal mark.
        parts = (part for text in texts for part in re.split(r",(?!\d)|;", text) if part.strip())
        vehicle = {key.strip(): value for key, _, value in (part.partition("=") for part in parts)}
    if not isinstance(vehicle, Mapping):
        raise InputError(f"vehicle must be a mapping such as {{'height_m': 3.8, 'weight_t': 12}}, not {vehicle!r}.")
    if vehicle and not profile.is_motorised:
        raise InputError(
            f"The mode {profile.mode} has no vehicle to size. Use the mode drive or truck, or leave it out."
        )
    return {one_of("measure of a vehicle", key, VEHICLE_KEYS): _measure(key, value) for key, value in vehicle.items()}


def read_time(at: object, streets: Streets) -> str:
    """Return the map's local time to the minute. A time with a zone is converted to it."""
    moment = at
    if isinstance(at, str) or type(at).__name__ == "datetime64":
        try:
            match = _TIME.fullmatch(str(at).strip())
            moment = match and datetime.fromisoformat(f"{match[1]} {match[2].zfill(2)}{match[3]}")
        except ValueError:
            moment = None
    if not (isinstance(moment, datetime) and moment.year in _YEARS):
        raise InputError(f'Cannot use {at!r} as the time. Give a date and a local time, as in "2027-03-02 08:15".')
    if moment.tzinfo is not None:
        moment = local_time(moment, *typical_lat_lon(streets))
    return f"{moment:%Y-%m-%d %H:%M}"


def _words(text: str) -> list[str]:
    return re.findall(r"[^\s,;]+", text.lower())


def _measure(key: str, given: object) -> float:
    least, most, _ = VEHICLE_KEYS[key]
    try:
        value = float(str(given).replace(",", "."))
    except ValueError:
        value = 0.0
    if not least <= value <= most:
        unit = {"m": "metres", "t": "tonnes", "kmh": "km/h"}[key.rpartition("_")[2]]
        raise InputError(f"The vehicle's {key} is {given!r}. Give a number of {unit} from {least} to {most}.")
    return value
