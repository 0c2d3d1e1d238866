import pyarrow as pa
import pytest

from halfway import InputError
from halfway.tables.amounts import read_amounts
from halfway.tables.dialect import Dialect
from halfway.tables.table import table_in_memory


def amount(cell, decimal_mark="."):
    return read_amounts(
        table_in_memory("t.csv", pa.record_batch({"n": [cell]}), Dialect(decimal_mark=decimal_mark)), 0
    )[0]


@pytest.mark.parametrize(
    ("cell", "mark", "number"),
    [
        ("1,234", ".", 1234),
        ("1,234", ",", 1.234),
        ("1.234", ",", 1234),
        ("1.234", ".", 1.234),
        ("0,125", ".", 0.125),
        ("1.234,5", ".", 1234.5),
        ("1,234,567", ",", 1234567),
        ("1\xa0234", ".", 1234),
        ("NA", ".", 0),
        (2.5, ",", 2.5),
        (float("nan"), ".", 0),
    ],
)
def test_an_amount_is_read_as_its_table_writes_numbers(cell, mark, number):
    assert amount(cell, mark) == number


@pytest.mark.parametrize("cell", ["many", "-1", "inf", -2])
def test_anything_else_is_refused(cell):
    with pytest.raises(InputError, match="Row 1 of"):
        amount(cell)
