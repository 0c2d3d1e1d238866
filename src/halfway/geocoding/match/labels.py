"""Writing a match as an address, in the order that the map's country uses."""

from functools import lru_cache

from halfway.geocoding.index.address_index import AddressIndex, Tier
from halfway.geocoding.match.matches import Match
from halfway.model.gazetteer import Gazetteer


class Labels:
    def __init__(self, gazetteer: Gazetteer, index: AddressIndex) -> None:
        self._gazetteer, self._index = gazetteer, index
        self._text = lru_cache(maxsize=16_384)(gazetteer.texts.__getitem__)

    def address(self, number: str, house: int) -> str:
        street = self._text(self._gazetteer.houses.street.item(house))
        return f"{number} {street}" if self._index.is_number_first else f"{street} {number}"

    def usual(self, match: Match) -> str:
        # A number that is not mapped has no known postcode: its neighbour's may well be another.
        return self._joined(match, "", has_postcode=match.tier == Tier.HOUSE)

    def fuller(self, match: Match) -> list[str]:
        """Return labels that say more, for a place that shares its usual one with another."""
        district = self._text(self._index.localities.district.item(match.setting))
        details = [detail for detail in (match.address, district) if detail]
        labels = [self._joined(match, detail, has_postcode=match.tier == Tier.HOUSE) for detail in details]
        return [*labels, self._joined(match, "", has_postcode=True)]

    def pinned(self, match: Match) -> str:
        return f"{self.usual(match)} ({match.lat:.5f}, {match.lon:.5f})"

    def _joined(self, match: Match, detail: str, *, has_postcode: bool) -> str:
        town = self._text(match.town)
        if has_postcode:
            postcode = self._text(self._index.localities.postcode.item(match.setting))
            town = (f"{town} {postcode}" if self._index.is_number_first else f"{postcode} {town}").strip()
        return ", ".join([match.title, *[part for part in (detail, town) if part and part != match.title]])
