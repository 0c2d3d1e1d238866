"""The words and conventions of addresses, as tables for each language and country."""

from halfway.geocoding.languages import english, germanic, others, romance, slavic

LANGUAGES = (
    english.ENGLISH,
    *(germanic.GERMAN, germanic.DUTCH, germanic.NORDIC),
    *(romance.FRENCH, romance.SPANISH, romance.PORTUGUESE, romance.ITALIAN, romance.ROMANIAN),
    *(slavic.RUSSIAN, slavic.POLISH, slavic.CZECH, slavic.SOUTH_SLAVIC),
    *(others.HUNGARIAN, others.TURKISH, others.GREEK, others.INDONESIAN),
)
