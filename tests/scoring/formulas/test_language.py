"""The formula language, as a rule file's one line."""

from fractions import Fraction
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from scoring.admission import RawRun, admit, set_up
from scoring.formulas.declare import RuleFault
from scoring.standings import rank_track
from tests.support.calculator import assert_working_holds
from tracks.rule_files.build import rulebook_of

INPUTS = {
    "x": {"label": "X", "kind": "number", "least": "-100"},
    "零": {"label": "零", "kind": "tally"},
    "xs": {"label": "Xs", "kind": "number", "length": "4", "least": "-100"},
    "none": {"label": "None", "kind": "number", "length": "any"},
    "pair": {"label": "Pair", "kind": "count", "length": "2"},
    "spare": {"label": "Spare", "kind": "number", "optional": "yes"},
}
GIVEN = {"x": "2.5", "xs": ["4", "0", "-1.5", "7"], "pair": [1, 2]}


def rules(formula):
    line = {"label": "A", "formula": formula, "signed": "yes", "decimals": "6"}
    return rulebook_of({"inputs": INPUTS, "lines": {"A": line}, "total": "A"})


def rows(formula, *teams):
    setup = set_up(rules(formula), 0, {}, {})
    runs = [admit(setup, RawRun(f"T{n}", inputs=GIVEN | own)) for n, own in enumerate(teams or [{}])]
    return sorted(rank_track(setup.rulebook, runs), key=lambda row: row.run.team)


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("0.1 + 0.2 = 0.3", "1"),
        ("1 + 2 * 3 - 4 / 8", "6.5"),
        ("10 - 3 - 2", "5"),
        ("-2^2", "-4"),
        ("2^-1 * 3", "1.5"),
        ("2^3^2", "64"),
        ("50%^2 + x%", "0.275"),
        ("- -x", "2.5"),
        ("=１０ × （ｘ − 0.5） ÷ 4", "5"),
        ("(x ≥ 2.5) + (x ≤ 2) + (x ≠ 1) + (x <> 2.5)", "2"),
        ("not x > 3 and x or 0", "1"),
        ("NOT 1 = 2", "1"),
        ("AND(1, x, 0) + Or(0, x)", "1"),
        ("IF（零，1 / 零，7）", "7"),
        ("零 > 0 and 1 / 零 > 1", "0"),
        ("sum(if(xs = 0, 0, 42 / xs))", "-11.5"),
        ("sum(if(1, xs, xs / 0))", "9.5"),
        ("abs(-x) + ceil(-x) + floor(-x)", "-2.5"),
        ("round(x, 0) + round(-x, 0) + round(2.675, 2) + round(1250, -2)", "1302.68"),
        ("at_least(x, 3) + at_most(x, 1)", "4"),
        ("band(x, 2, 10, 2.5, 20, 1 / 0)", "20"),
        ("sum(band(xs, 0, 1, 5, 10, 100))", "112"),
        ("steps(x) + steps(-x)", "2.5"),
        ("sum(xs, 1, pair) + count(xs, none, x)", "18.5"),
        ("mean(xs, 0.5) + min(xs, 3) + MAX(pair, x)", "3"),
        ("sum(best(xs, 2)) + sum(best(pair, 5)) + sum(best(xs, 0))", "14"),
        ("mean(trim(xs, 1)) + sum(trim(pair, 1), trim(pair, 9))", "2"),
        ("sum(xs * xs) + sum(none)", "67.25"),
        ("sum(xs >= 0 and not xs > 5)", "2"),
        ("FINISHED + given(spare) + given(x)", "2"),
        ("spare * 2 + 1", "0"),
        ("1 / 3 * 3", "1"),
    ],
)
def test_a_formula_has_its_value_and_a_working_that_reaches_it(formula, value):
    (points,) = rows(formula)[0].sheet.lines

    assert points.value == Fraction(value)
    assert_working_holds(points)


@pytest.mark.parametrize(
    ("formula", "at", "says"),
    [
        ("x +", "", "missing at the end"),
        ("2x", "x", "sign such as"),
        ("(x", "(", "never closed"),
        ("x)", ")", "cannot stand here"),
        ("10²", "²", "cannot stand here"),
        ("__import__('os')", "'", "cannot stand here"),
        ("1 < x < 3", "<", "two values at a time"),
        ("1 + X", "X", "Did you mean x"),
        ("average(xs)", "average", "not a function"),
        ("round(x)", "round(x)", "takes 2 arguments"),
        ("band(x, 1, 2)", "band(x, 1, 2)", "pairs of a bound"),
        ("sum()", "sum()", "at least one"),
        ("xs + 1", "xs + 1", "is a list"),
        ("span(xs, 1, 1)", "xs", "is a list"),
        ("sum(best(x, 1))", "x", "needs a list"),
        ("sum(xs + pair)", "xs + pair", "list of 2 with a list of 4"),
        ("1 + A", "A", "need each other"),
        ("x ^ 0.5", "0.5", "whole number"),
        ("x ^ (9 ^ 9)", "(9 ^ 9)", "whole number"),
        ("round(x, 7)", "7", "decimals"),
        ("1e99", "1e99", "30 digits"),
        ("(" * 21 + "1" + ")" * 21, "(", "20 levels"),
        ("-" * 1500 + "1", "-", "20 levels"),
        ("2" + "^2" * 900, "^", "20 levels"),
        ("1+" * 1000 + "1", "1", "2,000 characters"),
    ],
    ids=lambda each: each[:20],
)
def test_a_faulty_formula_is_refused_at_its_place(formula, at, says):
    with pytest.raises(RuleFault, match=says) as refusal:
        rules(formula)

    assert refusal.value.place == ("lines", "A", "formula")
    assert formula[refusal.value.start : refusal.value.end] == at


@pytest.mark.parametrize(
    ("formula", "says"),
    [
        ("x / 零", "divides by zero"),
        ("零 ^ -1", "divides by zero"),
        ("mean(none)", "empty list"),
        ("sum(xs + none)", "list of 4 with a list of 0"),
        ("2 ^ x", "whole number"),
        ("((((x ^ 12) ^ 12) ^ 12) ^ 12) ^ 12", "too many digits"),
        ("100 ^ 12", "15 digits"),
    ],
)
def test_a_line_with_no_value_makes_its_team_incomplete(formula, says):
    (problem,) = rows(formula)[0].run.problems

    assert (problem.field, says in problem.message.en) == ("A", True)


def test_a_team_whose_line_has_no_value_leaves_the_pool():
    scored = rows("100 * x / highest(x) + 0 / 零", {"x": 50}, {"x": 10, "零": 1}, {"x": 5, "零": 1})

    assert [row.sheet and row.sheet.total.value for row in scored] == [None, 100, 50]
    assert scored[2].sheet.lines[0].sub_steps[0].label.en == "largest among ranked teams: T1"


def test_a_working_has_as_many_decimals_as_reach_the_points():
    thirds = {"values": {"third": {"label": "A third", "formula": "x / 3"}}, "inputs": INPUTS}

    def working(formula):
        setup = set_up(rulebook_of(thirds | {"total": formula}), 0, {}, {})
        (row,) = rank_track(setup.rulebook, [admit(setup, RawRun("T", inputs=GIVEN | {"x": 1}))])
        assert_working_holds(row.sheet.total)
        return row.sheet.total.working, [step.written for step in row.sheet.total.sub_steps]

    assert working("2 * third") == ("2 × 0.3333 ≈ 0.67", ["1 ÷ 3 ≈ 0.3333"])
    assert working("1000 * third")[0] == "1000 × 0.33333 = 333.33"
    assert working("0.015 * third")[0] == "0.015 × (1 ÷ 3) ≈ 0.01"
    assert working("100 - 5 * ceil(x * 2.88 - 2.5)") == ("100 − 5 × 1 = 95.00", ["1 × 2.88 − 2.5 = 0.38 → 1"])


PIECES = [*INPUTS, *"+-*/^%(),=<>×≤ ", "1", "0", "2.5", "12", "A", "and", "or", "not", "finished", "(", ")", ","]
CALLS = {
    1: ["abs", "ceil", "floor", "steps", "sum", "mean", "max", "count", "highest", "lowest", "given", "-", "not"],
    2: ["round", "at_least", "at_most", "best", "trim", "place", "min", "sum"],
    3: ["if", "span"],
    4: ["band"],
}


def refused_or_holds(formula):
    """Whether it was scored."""
    try:
        scored = rows(formula, {}, {"x": "-7", "spare": "0.3", "none": ["1", "3", "7", "2"]}, {"x": "0.7", "零": 3})
    except RuleFault as fault:
        place = [0, fault.start or 0, fault.end or 0, len(formula)]
        assert place == sorted(place)
        return False
    for row in scored:
        assert (row.sheet is None) == bool(row.run.problems)
        for points in row.sheet.lines if row.sheet else ():
            assert_working_holds(points)
    return True


def grown(chance, depth):
    if depth == 0 or chance.random() < 0.15:
        return chance.choice([*INPUTS, "x", "x", "1", "2", "3", "0.35", "40%"])
    count = chance.choice([0, 0, 0, 1, 1, 2, 3, 4])
    if not count:
        sign = chance.choice(["+", "-", "*", "/", "/", "^", "<", "and", "or"])
        return f"({grown(chance, depth - 1)} {sign} {grown(chance, depth - 1)})"
    return f"{chance.choice(CALLS[count])}({', '.join(grown(chance, depth - 1) for _ in range(count))})"


def test_random_formulas_are_refused_or_have_workings_that_hold():
    chance = Random(1)
    scored = [refused_or_holds(f"sum({grown(chance, 3)})") for _ in range(1500)]
    jumbled = [refused_or_holds("".join(chance.choices(PIECES, k=chance.randint(1, 9)))) for _ in range(1500)]

    assert sum(scored) > 500
    assert 0 < sum(jumbled) < 500


@given(st.text(max_size=40))
def test_any_text_is_a_formula_or_refused(text):
    refused_or_holds(text)
