"""Put together an address that is split over columns."""

import pyarrow as pa
import pyarrow.compute as pc

from halfway.tables.cells import MISSING, as_numbers, as_text, as_trimmed_text, joined, matches
from halfway.tables.columns.vocabulary import part_of

_HOUSE_NUMBER = r"\d{1,4} ?[A-Za-z]?(?:[-/]\d+)?"
_NUMBER_AS_FLOAT = r"^\d+(?:[.,]0+|[.,]\d*[eE][-+]?\d+|[eE][-+]\d+)$"
_COORDINATES = r"^(?i:point\s*\(|\(?[-+]?\d+[.,]\d+[\s,;°])"


def whole_addresses(parts: pa.RecordBatch) -> pa.Array:
    """Return `Main St 5, Espoo` for the cells `Main St`, `5` and `Espoo`."""
    cells = [as_trimmed_text(part) for part in parts.columns]
    if len(cells) == 1:
        return cells[0]
    cells = list(map(_as_typed, cells))
    whole = pc.utf8_trim(pc.replace_substring_regex(joined(*cells, separator=", "), "(, )+", ", "), ", ")
    whole = pc.replace_substring_regex(whole, rf"^({_HOUSE_NUMBER}), ", r"\1 ")
    whole = pc.replace_substring_regex(whole, rf"^([^,]*[^,\d]), ({_HOUSE_NUMBER})(,|$)", r"\1 \2\3")
    # A row with only its town filled in must not become a trip to the town's centre.
    own = [
        part for part, name in zip(cells, parts.schema.names, strict=True) if part_of(name) not in ("town", "postcode")
    ]
    whole = pc.if_else(pc.equal(joined(*own or cells), ""), "", whole)
    return pc.if_else(matches(cells[0], _COORDINATES), cells[0], whole)


def _as_typed(part: pa.Array) -> pa.Array:
    """Undo what a program did to a part: `7.0` and `7.0E+00` are 7, and `NaN` is empty."""
    is_float = matches(part, _NUMBER_AS_FLOAT)
    if is_float.any():
        part = pc.replace_with_mask(part, is_float, as_text(pa.array(as_numbers(part.filter(is_float)))))
    return pc.if_else(matches(part, MISSING), "", part)
