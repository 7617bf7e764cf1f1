"""Single and compound kinds of value."""

import json
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from scoring.compounds import ListOf, LonLat, MapOf, Record
from scoring.findings import Problem
from scoring.kinds import Count, Duration, Flag, Number, Ratio, Words
from scoring.text import Text

PAIR = Record({"a": (Text.of("First"), Count()), "b": (Text.of("Second"), Count())})
THREE = ListOf(Number(), length=3)
KINDS = [Number(None), Duration(), Ratio(), Count(), Flag(), Words(), LonLat(), PAIR, THREE, MapOf(Words(), Count())]


@pytest.mark.parametrize(
    ("kind", "raw", "value"),
    [
        (Number(), "2.675", Fraction(2675, 1000)),
        (Number(), 2.675, Fraction(2675, 1000)),
        (Number(), " １２．５ ", Fraction(25, 2)),
        (Number(None), "−1e2", -100),
        (Count(), "010", 10),
        (Count(), "3.0", 3),
        (Duration(), "1：02：03.5", Fraction(7447, 2)),
        (Ratio(), "160/61", Fraction(160, 61)),
        (Flag(), "是", True),
        (Flag(), "No", False),
        (Words(), " a \n b ", "a b"),
    ],
)
def test_a_value_is_read_exactly(kind, raw, value):
    assert kind.parse(raw) == value


@pytest.mark.parametrize(
    ("kind", "raw", "words"),
    [
        *(
            (Number(), raw, "Enter a number")
            for raw in ("1,200", "10²", "nan", "inf", "1e99", "-1", "12 cm", True, [1])
        ),
        (Number(above=0), 0, "> 0"),
        (Count(), "2.5", "whole number"),
        (Duration(), "1:30", "h:mm:ss"),
        (Flag(), "maybe", "yes or no"),
        (Words(), "a\x1b[2J", "text of up to"),
        (THREE, [1, 2], "has 2 values"),
        (THREE, [1, None, 3], "no. 2: is missing"),
        (THREE, ["1，2，3"], "full-width commas"),
        (ListOf(Count(), unique=True), [1, "01"], "listed twice"),
        (PAIR, {"a": 1}, "Second: is missing"),
        (PAIR, {"a": 1, "b": 2, "c": 3}, "“c” cannot be used"),
        (LonLat(), [39, 116], "longitude first"),
    ],
)
def test_an_impossible_value_is_refused_with_its_cause(kind, raw, words):
    with pytest.raises(Problem, match=words):
        kind.parse(raw)


def test_an_area_is_shown_in_each_languages_word_for_mu():
    shown = [Number(unit=unit).show(Fraction("8.36")) for unit in ("mu", "cm", "")]
    assert [(each.en, each.zh) for each in shown] == [("8.36 mu", "8.36 亩"), ("8.36 cm",) * 2, ("8.36",) * 2]


def test_an_unfinished_list_may_have_gaps_but_no_impossible_part():
    THREE.check_unfinished([1, None, ""])
    with pytest.raises(Problem, match=r"no\. 3"):
        THREE.check_unfinished([1, None, "x"])


def test_an_unlikely_value_is_doubted_but_kept():
    kind = ListOf(Count(usual=(10, 15)))

    assert [doubt.en for doubt in kind.doubts(kind.parse([15, 16]))] == ["no. 2: 16 is outside the usual 10 to 15."]


SCALARS = st.none() | st.booleans() | st.integers() | st.floats() | st.text("019.:e-/ab是 ", max_size=6)


@given(st.recursive(SCALARS, lambda inner: st.lists(inner) | st.dictionaries(st.text("ab"), inner), max_leaves=4))
def test_anything_is_refused_or_survives_being_stored(raw):
    for kind in KINDS:
        try:
            value = kind.parse(raw)
        except Problem:
            continue
        assert kind.parse(json.loads(json.dumps(kind.dump(value)))) == value
