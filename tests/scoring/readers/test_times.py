from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from scoring.readers.times import NotATime, Notation, parse_time, read_times

NINE_ON_1_MAY = 1_777_626_000


@pytest.mark.parametrize(
    "text",
    [
        *("2026-05-01T09:00:00", "2026-05-01 09:00:00.000Z", "2026/5/1 9:00:00", "2026/5/1 9:00", "2026.5.1 9:00:00"),
        *("2026年05月01日 09时00分00秒", "2026年5月1日09:00:00", "2026/5/1 星期五 上午9:00", "２０２６/５/１ ９：００"),
        *("20260501090000", "20260501_090000", "202605010900", "20260501090000000", "1777626000", "1777626000000"),
        *("1.777626000000000000e+09", "1 May 2026 09:00:00", "01-May-2026 09:00", "Fri, May 1, 2026 9:00 AM"),
    ],
)
def test_ways_to_write_one_moment(text):
    moment = parse_time(text)
    assert (moment.seconds, moment.notation) == (NINE_ON_1_MAY, Notation.DATED)


@pytest.mark.parametrize("text", ["", "ERR", "2026-02-30 09:00", "25:00:00", "09:61:00", "01/05/2026", "1.7776E+12"])
def test_what_is_no_time(text):
    assert parse_time(text) is None


@pytest.mark.parametrize(
    ("texts", "step_s"),
    [
        (["23:59:50", "00:00:10"], 20),
        (["235950", "000010"], 20),
        (["11:59:50 AM", "12:00:10 PM"], 20),
        (["09:00:00:5", "09:00:00:250"], "0.245"),
        (["59:50.5", "60:10.5"], 20),
        (["0,5", "20,5"], 20),
        (["30 s", "2 min"], 90),
        (["2026-05-01T09:00:00+08:00", "2026-05-01T01:00:20Z"], 20),
        (["01/05/2026 23:59:50", "02/05/2026 00:00:10"], 20),
        (["05/01/2026 23:59:50", "05/02/2026 00:00:10"], 20),
        (["46143.375", "46143.3752314815"], 20),
        (["46143.375", "46163.375"], 20),
    ],
)
def test_a_column_settles_what_one_time_cannot(texts, step_s):
    first, second = read_times(texts).seconds
    assert second - first == Fraction(step_s)


def test_a_unit_in_the_heading_makes_six_digits_a_count():
    assert read_times(["100000", "100100"], Fraction(1, 1000)).seconds == [100, Fraction("100.1")]


def test_mixed_notations_name_the_first_that_differs():
    with pytest.raises(NotATime) as error:
        read_times(["09:00:00", "09:00:10", "20"])
    assert (error.value.index, error.value.mixed) == (2, True)


@given(st.text("0123456789:-/., Tez+年月日时分秒may", max_size=30))
def test_any_text_is_a_time_or_is_refused(text):
    try:
        line = read_times([text, text])
    except NotATime:
        return
    assert line.locate(text) == line.seconds[0] == line.seconds[1]
