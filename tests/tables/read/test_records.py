import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from halfway import FileError
from halfway.tables.read import records
from halfway.tables.read.records import read_records


def rows_of(text, separator=","):
    return [row for block in read_records(io.StringIO(text, newline=""), separator) for row in block.to_pylist()]


@given(
    st.lists(st.lists(st.text('aö ,;"\r\n\t\\', max_size=4), min_size=1, max_size=4), max_size=8),
    st.sampled_from(",;\t|"),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    st.integers(8, 60),
)
def test_ragged_rows_read_back_as_the_csv_module_wrote_them(rows, separator, quoting, block):
    file = io.StringIO(newline="")
    csv.writer(file, delimiter=separator, quoting=quoting).writerows(rows)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(records, "BLOCK_CHARACTERS", block)
        assert rows_of(file.getvalue(), separator) == [row for row in rows if "".join(row).strip()]


@given(st.text('ab ,"\r\n\ufeff', max_size=30))
def test_no_letter_is_lost_whatever_the_quotes(text):
    assert [c for row in rows_of(text) for c in "".join(row) if c in "ab"] == [c for c in text if c in "ab"]


@pytest.mark.parametrize(
    ("line", "cells"),
    [
        ('"Main St,2', ['"Main St', "2"]),
        ('5" pipe,2', ['5" pipe', "2"]),
        ('"Joe\'s" diner,2', ['"Joe\'s" diner', "2"]),
        ('1, "Main St, 5" ', ["1", "Main St, 5"]),
        ('"a,"b"', ['"a', "b"]),
        ('",2', ['"', "2"]),
    ],
)
def test_a_stray_quote_spoils_no_other_row(line, cells):
    assert rows_of(f'a,b\n{line}\nc,d\n"e, f",g') == [["a", "b"], cells, ["c", "d"], ["e, f", "g"]]


def test_an_endless_line_is_refused(monkeypatch):
    monkeypatch.setattr(records, "BLOCK_CHARACTERS", 10)
    monkeypatch.setattr(records, "_LONGEST_LINE", 100)
    with pytest.raises(FileError, match="100 characters"):
        rows_of("x" * 500)
