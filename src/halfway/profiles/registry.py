"""The modes that there are. `halfway --help` reads this, so the profiles import nothing heavy."""

from typing import Literal

from halfway.profiles.modes.bike import BIKE
from halfway.profiles.modes.car import CAR
from halfway.profiles.modes.foot import FOOT
from halfway.profiles.modes.truck import TRUCK

Mode = Literal["drive", "bike", "walk", "truck"]
PROFILES = {profile.mode: profile for profile in (CAR, BIKE, FOOT, TRUCK)}
MODES = tuple(PROFILES)
