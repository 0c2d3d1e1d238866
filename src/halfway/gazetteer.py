"""The addresses and names of a map, as its source spells them."""

from dataclasses import dataclass


@dataclass(frozen=True, eq=False)
class Gazetteer:
    """The addresses and names of a map."""
