"""Writing a candidate as an address, in the order that the map's country uses."""

from functools import lru_cache

from halfway.geocoding.index.address_index import AddressIndex
from halfway.geocoding.index.sites import Tier
from halfway.geocoding.match.ranking import Candidate
from halfway.model.gazetteer import Gazetteer


class LabelWriter:
    """Writes the labels of places, from the usual one to one that no other place shares."""

    def __init__(self, gazetteer: Gazetteer, index: AddressIndex) -> None:
        self._gazetteer, self._index = gazetteer, index
        self._text = lru_cache(maxsize=16_384)(gazetteer.texts.__getitem__)

    def address(self, number: str, house: int) -> str:
        """Return a number with the street of a house."""
        street = self._text(self._gazetteer.houses.street.item(house))
        return f"{number} {street}" if self._index.is_number_first else f"{street} {number}"

    def usual(self, place: Candidate) -> str:
        """Return the title with the town, and with the postcode of a mapped house."""
        # A number that is not mapped has no known postcode: its neighbour's may well be another.
        return self._joined(place, "", has_postcode=place.tier == Tier.HOUSE)

    def fuller(self, place: Candidate) -> list[str]:
        """Return labels that say more, for a place that shares its usual one with another."""
        district = self._text(self._index.contexts.district.item(place.context))
        details = [detail for detail in (place.address, district) if detail]
        labels = [self._joined(place, detail, has_postcode=place.tier == Tier.HOUSE) for detail in details]
        return [*labels, self._joined(place, "", has_postcode=True)]

    def pinned(self, place: Candidate) -> str:
        """Return the usual label followed by the coordinates."""
        return f"{self.usual(place)} ({place.lat:.5f}, {place.lon:.5f})"

    def _joined(self, place: Candidate, detail: str, *, has_postcode: bool) -> str:
        town = self._text(place.town)
        if has_postcode:
            postcode = self._text(self._index.contexts.postcode.item(place.context))
            town = (f"{town} {postcode}" if self._index.is_number_first else f"{postcode} {town}").strip()
        return ", ".join([place.title, *[part for part in (detail, town) if part and part != place.title]])
