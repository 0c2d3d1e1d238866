"""Writing a match as an address, in the order that the map's country uses."""

from halfway.gazetteer import Gazetteer
from halfway.geocoding.index import AddressIndex
from halfway.geocoding.matches import Match


class Labels:
    def __init__(self, gazetteer: Gazetteer, index: AddressIndex) -> None:
        self._gazetteer, self._texts, self._index = gazetteer, gazetteer.texts, index

    def address(self, number: str, house: int) -> str:
        street = self._texts[self._gazetteer.houses.street.item(house)]
        return f"{number} {street}" if self._index.is_number_first else f"{street} {number}"

    def usual(self, match: Match) -> str:
        return self._joined(match, "")

    def fuller(self, match: Match) -> list[str]:
        """Return labels that say more, for a place that shares its usual one with another."""
        district = self._texts[self._index.localities.district.item(match.setting)]
        return [self._joined(match, detail) for detail in (match.address, district) if detail]

    def pinned(self, match: Match) -> str:
        return f"{self.usual(match)} ({match.lat:.5f}, {match.lon:.5f})"

    def _joined(self, match: Match, detail: str) -> str:
        town = self._texts[match.town]
        if match.precision in ("house", "interpolated"):
            postcode = self._texts[self._index.localities.postcode.item(match.setting)]
            town = (f"{town} {postcode}" if self._index.is_number_first else f"{postcode} {town}").strip()
        return ", ".join([match.title, *(part for part in (detail, town) if part and part != match.title)])
