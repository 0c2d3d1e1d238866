"""Hungarian, Turkish, Greek, Indonesian with Malay, and Chinese, Japanese and Korean."""

from halfway.geocoding.languages.language import Language

HUNGARIAN = Language(
    is_type_last=True,
    street_types="utca:u út útja körút:krt köz sétány:stny rakpart:rkp",
    units="emelet em ajtó fszt",
    region_words="megye kerület",
)
TURKISH = Language(
    is_type_last=True,
    street_types="caddesi:cad,cd,cadde sokak:sok,sk,sokağı bulvarı:bul,blv,bulv,bulvar meydanı:meyd",
    units="daire kat",
    region_words="mahallesi mah mh",
)
GREEK = Language(
    is_type_first=True,
    drops_given_names=True,
    street_types="οδός:οδ λεωφόρος:λεωφ πλατεία:πλ",
    implied_types="οδός",
    qualifiers="αγίου:αγ αγίας:αγ",
    town_words="δήμος",
)
INDONESIAN = Language(
    is_type_first=True,
    street_types="jalan:jl,jln gang:gg lorong:lrg",
    honorifics="jenderal:jend",
    units="lantai rt rw",
    town_words="kota",
    region_words="kabupaten kecamatan kec kelurahan",
)

# In Japanese, Chinese and Korean, each part of an address ends in a character for its level.
REGION_ENDINGS = "都道府県省도"
TOWN_ENDINGS = "市区郡县시구군"
CHINESE_DIGITS = "一二三四五六七八九"
CHINESE_TEN = "十"
