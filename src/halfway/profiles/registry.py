"""The modes that there are. `halfway --help` reads this, so the profiles import nothing heavy."""

from typing import Literal

from halfway.profiles.bike import BIKE
from halfway.profiles.car import CAR
from halfway.profiles.foot import FOOT
from halfway.profiles.truck import TRUCK

Mode = Literal["drive", "bike", "walk", "truck"]
PROFILES = {profile.mode: profile for profile in (CAR, BIKE, FOOT, TRUCK)}
MODES = tuple(PROFILES)
