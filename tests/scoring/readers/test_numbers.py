from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from scoring.readers.numbers import CELSIUS, CENTIMETRES, GRAMS, parse_number, split_unit, unit_key


@pytest.mark.parametrize(
    "text", ["1234.5", "1234,5", "1,234.5", "1.234,5", "1 234,5", "1'234.5", "+1.2345E3", "１２３４．５"]
)
def test_ways_to_write_a_number(text):
    assert parse_number(text) == Fraction("1234.5")


@pytest.mark.parametrize("text", ["", ".", "-", "nan", "inf", "1e999", "1/2", "1_000", "12,34,56", "1.2.3", "约5", "²"])
def test_what_is_no_number(text):
    assert parse_number(text) is None


def test_the_decimal_mark_decides_only_what_reads_either_way():
    assert [parse_number("1,234", mark) for mark in (".", ",", None)] == [1234, Fraction("1.234"), None]
    assert parse_number("0,234", None) == Fraction("0.234")


@given(st.decimals(-(10**9), 10**9, places=4))
def test_decimals_are_read_exactly_with_either_mark(value):
    assert parse_number(str(value)) == parse_number(str(value).replace(".", ",")) == Fraction(value)


@pytest.mark.parametrize(
    ("text", "units", "base"),
    [("305 mm", CENTIMETRES, "30.5"), ("0.3米", CENTIMETRES, "30"), ("1.2KG", GRAMS, "1200"), ("86℉", CELSIUS, "30")],
)
def test_units_convert_exactly(text, units, base):
    number, spelling = split_unit(text)
    assert units[unit_key(spelling)].to_base(parse_number(number)) == Fraction(base)
