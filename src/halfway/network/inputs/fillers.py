"""Cells that stand where a place should be, but name none. Looked up, they would match some shop."""

_WORDS = r"""same same.as.above same.address as.above see.above see.notes? ditto idem dito
    tbd tba tbc t\.b\.[dac] to.be.(?:confirmed|determined|advised) pending unknown missing blank empty none null nil nan
    n\.?a n/a not.(?:available|applicable|given|known|provided|specified) no.address undefined unspecified
    yes no true false x+ test other various online remote virtual total
    home work office depot warehouse base start end origin destination customer client
    unbekannt keine? k\.\s?a gleich zuhause inconnue? aucune? domicile desconocid[oa] ningun[oa] mism[oa]
    desconhecid[oa] mesm[oa] sconosciut[oa] onbekend thuis okänd ukjent ukendt tuntematon sama koti
    неизвестно нет brak neznámé 不明 同上"""

FILLER = rf"^(?i:(?:{'|'.join(_WORDS.split())})[.?!]*)$"
LETTER_ID = r"^(?:[A-Za-z]|[A-Z]{2})$"
NUMBERED_ID = r"^(?:#?\d{1,3}|[A-Za-z]{1,2}[-_]?\d{1,4})$"  # Some postcodes look so too: 101, E1.
