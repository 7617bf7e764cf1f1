"""Exact arithmetic, and the working that it writes."""

import operator
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from scoring.exact import fixed, from_float, plain
from scoring.lines import Line
from scoring.text import Text
from scoring.working import ceil, floor, largest, num, printed
from tests.support.calculator import calculate

WORD = Text.of("synthetic")
LINE = Line("S", WORD, WORD, WORD, 100)


@pytest.mark.parametrize(
    ("value", "shown"), [("2.675", "2.68"), ("2.665", "2.67"), ("-2.665", "-2.67"), ("-0.004", "0.00"), ("2/3", "0.67")]
)
def test_a_half_is_rounded_away_from_zero(value, shown):
    assert fixed(Fraction(value)) == shown


def test_a_float_is_rounded_as_the_decimal_that_it_stands_for():
    assert [plain(from_float(value)) for value in (2.675, 97.99499999999999, 97.9949)] == ["2.68", "98", "97.99"]
    with pytest.raises(ValueError, match="finite"):
        from_float(float("nan"))
    with pytest.raises(TypeError, match="binary float"):
        num(1) * 0.5


def test_a_line_prints_its_working_and_goes_on_with_the_printed_value():
    assert LINE.of(100 - 5 * ceil(printed(4) - num("2.5"))).working == "100 − 5 × ⌈4.00 − 2.5⌉ = 90.00"
    assert LINE.of(10 - 5 * num(3)).working == "max(0, 10 − 5 × 3) = 0.00"
    assert (3 * LINE.of(num(1) / 3)).equation() == "3 × 0.33 = 0.99"


def _grown(terms):
    operations = st.sampled_from([operator.add, operator.sub, operator.mul, largest])
    return (
        st.builds(lambda operation, a, b: operation(a, b), operations, terms, terms)
        | st.builds(operator.truediv, terms, terms.filter(lambda term: term.value))
        | st.builds(lambda operation, a: operation(a), st.sampled_from([ceil, floor, abs]), terms)
    )


@given(st.recursive(st.fractions(-9, 9, max_denominator=12).map(num), _grown, max_leaves=8))
def test_any_term_is_written_with_the_brackets_that_it_needs(term):
    assert calculate(term.written) == term.value
