"""Times in the forms that loggers and spreadsheets write."""

from datetime import UTC, datetime

import numpy as np
import pyarrow as pa
import pytest

from halfway.tables.times import time_format

MOMENT = datetime(2027, 3, 2, 14, 15, 30, tzinfo=UTC).timestamp()


def read(*cells):
    cells = pa.array(cells)
    return time_format(cells[:1], lambda: [cells]).seconds(cells)


@pytest.mark.parametrize(
    "cell",
    [
        *("2027-03-02T14:15:30Z", "2027-03-02 16:15:30+02:00", "2027-03-02T09:15:30.000-0500", "2027/3/2 14:15:30 UTC"),
        *("02.03.2027 14:15:30", "2/3/27 2:15:30 pm", "20270302141530", 20270302141530, "20270302T141530Z"),
        *(MOMENT, str(int(MOMENT)), int(MOMENT) * 10**3, int(MOMENT) * 10**9, datetime(2027, 3, 2, 14, 15, 30)),
    ],
)
def test_one_moment_in_many_forms(cell):
    assert read(cell) == pytest.approx([MOMENT], abs=1e-3)


@pytest.mark.parametrize("later", ["03/13/2027 14:15:30", "03/03/2027 14:15:30"])
def test_later_rows_show_that_the_month_comes_first(later):
    assert read("03/02/2027 14:15:30", later)[0] == MOMENT


def test_a_cell_that_is_no_time_is_nan():
    seconds = read("2027-03-02 14:15:30", "", "soon", "2027-02-30 10:00:00", "2027-03-02 14:61:00", "14:15:30", None)
    np.testing.assert_array_equal(seconds, [MOMENT] + [np.nan] * 6)


def test_clock_times_are_seconds_since_midnight():
    assert read("0:01:30", "12:00 AM", "08:15:00,5").tolist() == [90, 0, 29_700.5]
