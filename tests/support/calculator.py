"""A notary's calculator: works out a printed expression exactly, with none of the code that wrote it."""

import math
import re
from fractions import Fraction

_TOKEN = re.compile(r"\d+(?:\.\d+)?|max|min|\S")
_BRACKETS = {"(": (")", Fraction), "⌈": ("⌉", math.ceil), "⌊": ("⌋", math.floor), "|": ("|", abs)}


def calculate(written):
    tokens = _TOKEN.findall(written)[::-1]

    def take(*wanted):
        return tokens.pop() if tokens and tokens[-1] in wanted else None

    def added():
        value = multiplied()
        while sign := take("+", "−"):
            value += multiplied() if sign == "+" else -multiplied()
        return value

    def multiplied():
        value = raised()
        while sign := take("×", "÷", "/"):
            value *= raised() if sign == "×" else 1 / raised()
        return value

    def raised():
        if take("−"):
            return -raised()
        value = share()
        return value ** int(share()) if take("^") else value

    def share():
        value = atom()
        return value / 100 if take("%") else value

    def atom():
        token = tokens.pop()
        if token in _BRACKETS:
            closing, function = _BRACKETS[token]
            value = Fraction(function(added()))
        elif token in ("max", "min"):
            closing, values = ")", []
            while take("(", ","):
                values.append(added())
            value = (max if token == "max" else min)(values)
        else:
            return Fraction(token)
        assert take(closing), written
        return value

    result = added()
    assert not tokens, written
    return result


def rounded(value, places=2):
    steps, rest = divmod(abs(value) * 10**places, 1)
    return Fraction((steps + (2 * rest >= 1)) * (-1 if value < 0 else 1), 10**places)


def assert_holds(equation):
    """`a = b` is exact. `a ≈ b` is `a` rounded half up to the decimals of `b`."""
    first, *rest = re.split(" ([=≈]) ", equation)
    value = calculate(first)
    for sign, side in zip(rest[::2], rest[1::2], strict=True):
        assert calculate(side) == (value if sign == "=" else rounded(value, len(side.partition(".")[2]))), equation


_ROUNDINGS = {"rounded up": math.ceil, "rounded down": math.floor}


def assert_working_holds(points):
    """Each step and the working, as printed. `a → b` is `a` rounded as its label says."""
    assert points.working.split()[-1] == points.written
    assert_holds(points.working)
    for step in points.sub_steps:
        equation, _, result = step.written.partition(" → ")
        assert_holds(equation)
        if result:
            before, after = calculate(re.split(" [=≈] ", equation)[-1]), calculate(result)
            roundings = {rounded(before * 10**places, 0) / 10**places for places in map(Fraction, range(-6, 7))}
            assert after == _ROUNDINGS[step.label.en](before) if step.label.en in _ROUNDINGS else after in roundings
