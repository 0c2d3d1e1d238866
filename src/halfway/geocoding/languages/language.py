"""The columns of a language's table.

A column lists entries, with spaces between them. An entry is a word in full, then its abbreviations after a colon. An
abbreviation may stand for several words, in one language or in many: the map decides which is meant. An underscore
joins the words of a phrase. Accents and case are folded away, as in all other text.
"""

from typing import NamedTuple


class Language(NamedTuple):
    """The words that addresses are made of in one language, and the order in which it puts them."""

    street_types: str
    is_number_first: bool = False  # 5 Mill Road.
    is_type_first: bool = False  # Rue de la Gare.
    is_type_last: bool = False  # Station Road.
    drops_given_names: bool = False  # Via Verdi for Via Giuseppe Verdi.
    implied_types: str = ""  # Street types that people write but maps leave out: ul. Lipowa for Lipowa.
    endings: str = ""  # Street types that are also written as the end of the name: Hauptstraße, Hauptstr.
    honorifics: str = ""  # Titles that go with a person's name, which people add or leave out.
    qualifiers: str = ""  # Words that make another street of a name: Old Mill Road, Via San Marco.
    abbreviations: str = ""  # Any other word of a name that has one.
    directions: str = ""
    particles: str = ""  # Articles and prepositions, which people leave out.
    cardinals: str = ""  # From one upwards. Commas part the forms of one number.
    ordinals: str = ""  # From first upwards.
    units: str = ""  # Parts of a building, which a route does not need.
    number_markers: str = ""  # Before a house number.
    number_suffixes: str = ""  # After a house number, and part of it: 12 bis.
    number_blocks: str = ""  # Likewise, but followed by a number of their own: 10 корпус 5.
    no_number: str = ""  # In place of a house number.
    connectors: str = ""  # Between two streets that cross.
    between: str = ""  # Before the two nearest side streets.
    fillers: str = ""  # Words that say nothing about where a place is.
    town_words: str = ""  # In a town's official name, but not in addresses: City of Ely, Queens County.
    region_words: str = ""  # These show that a name which the map lacks is a region's.
