"""Guess the legacy code page of some text.

charset-normalizer needs prose to tell the Latin code pages apart, and a table may have three accented letters in all.
So for those we ask which page turns the bytes into the letters of one language.
"""

import re
from collections import Counter

# Where several pages fit equally well, the earlier is the likelier.
_ALPHABETS = {
    "cp1252": ("àâçéèêëîïôœùûü", "äöüßé", "áéíñóúü", "àáâãçéêíóôõú", "àèéìòù", "åäöé", "æøåé"),
    "cp1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "čćđšž", "ăâîşţ"),
    "cp1254": ("çğıİöşüâ",),
    "cp1257": ("āčēģīķļņšūž", "ąčęėįšųūž", "äöõüšž"),
    "mac_roman": ("àâçéèêëîïôùûü", "åäöüßé", "áéíñóúüãõç"),
    "cp850": ("àâçéèêëîïôùûü", "åäöüßé", "áéíñóúüãõç"),
}
_WESTERN_LETTERS = "".join(_ALPHABETS["cp1252"]) + "ðýþ"
_WESTERN_MIX = 0.85  # How well any mix of those fits, beside 1 for a single language.
_GOOD_FIT = 0.7
_SIGNS = "\xa0°ºª´’‘“”„–—…€£§«»"
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "cp950", "cp874"]


def guess_code_page(evidence: bytes) -> str:
    fit, latin = max(((_fit(evidence, page), page) for page in _ALPHABETS), key=lambda pair: pair[0])
    runs = [len(run) for run in re.findall(rb"[\x80-\xff]+", evidence)]
    if fit >= _GOOD_FIT and 2 * sum(run for run in runs if run > 3) < sum(runs):
        return latin
    from charset_normalizer import from_bytes

    guess = from_bytes(evidence, cp_isolation=_OTHER_SCRIPTS, threshold=0.5).best()
    return guess.encoding if guess else latin


def _fit(evidence: bytes, page: str) -> float:
    """Return the share of the characters beyond ASCII that make sense in this code page."""
    text = evidence.decode(page, "replace")
    counts = Counter(re.findall("[^\0-\x7f]", text))
    signs = len(re.findall(f"[{_SIGNS}](?![a-z])|[\xa0´’]", text))
    stray_capitals = sum(letter.isupper() for letter in re.findall("(?<=[a-z])[^\0-\x7f]", text))

    def letters_of(alphabet: str) -> int:
        return sum(count for letter, count in counts.items() if letter in alphabet or letter.lower() in alphabet)

    letters: float = max(map(letters_of, _ALPHABETS[page]))
    if page == "cp1252":
        letters = max(letters, _WESTERN_MIX * letters_of(_WESTERN_LETTERS))
    return (letters + signs - stray_capitals) / max(counts.total(), 1)
