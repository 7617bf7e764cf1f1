"""Parses a formula. It knows no name and no function: `_compile` does."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction

from scoring.findings import Problem
from scoring.text import Text, excerpt

MOST_CHARACTERS = 2000
MOST_NESTING = 20
MOST_DIGITS = 30
KEYWORDS = ("and", "or", "not", "finished")
COMPARISONS = ("=", "<>", "<", "<=", ">", ">=")

_LOOKALIKES = {"×": "*", "÷": "/", "−": "-", "–": "-", "≤": "<=", "≥": ">=", "≠": "<>", "==": "=", "!=": "<>"}
_NAME = r"[^\W\d²³¹⁰-₉][^\W²³¹⁰-₉]*"
_TOKEN = re.compile(
    rf"(?P<number>([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{{1,2}})?)|(?P<name>{_NAME})"
    r"|(?P<sign><>|<=|>=|==|!=|[-+*/^%()=<>,×÷−–≤≥≠])|(?P<other>\S)"
)


class FormulaFault(Problem):
    """`start` and `end` count the formula's characters from 0."""

    def __init__(self, message: Text, start: int, end: int) -> None:
        super().__init__(message, code="formula")
        self.start, self.end = start, end


@dataclass(frozen=True, slots=True)
class Syntax:
    """`kind` is number, name, call, `+`, `*`, compare, and, or, not, neg, `^` or `%`.

    `word` is a number as written, a name, a function or a comparison. `signs` stand between the parts of `+` and `*`.
    """

    kind: str
    start: int
    end: int
    word: str = ""
    parts: tuple[Syntax, ...] = ()
    signs: tuple[str, ...] = ()

    def fault(self, message: Text) -> FormulaFault:
        return FormulaFault(message, self.start, self.end)

    def walk(self) -> Iterator[Syntax]:
        yield self
        for part in self.parts:
            yield from part.walk()


def folded(text: str) -> str:
    """Full-width forms as plain ones, a character for a character. A raised ² stays, since it is no 2."""
    return "".join(unicodedata.normalize("NFKC", char) if "！" <= char <= "～" else char for char in text)


def is_name(text: str) -> bool:
    return re.fullmatch(_NAME, text) is not None and text.lower() not in KEYWORDS


def parse(formula: str) -> Syntax:
    """Raises `FormulaFault`."""
    if len(formula) > MOST_CHARACTERS:
        message = Text(
            "The formula has over {most:,} characters. Split it into lines.",
            "公式超过 {most:,} 个字符。请拆分为多个得分项。",
        )
        raise FormulaFault(message.format(most=MOST_CHARACTERS), MOST_CHARACTERS, len(formula))
    return _Parser(folded(formula)).whole()


class _Parser:
    def __init__(self, text: str) -> None:
        self._tokens = [_token(found) for found in _TOKEN.finditer(text)] + [Syntax("end", len(text), len(text))]
        self._at = self._nesting = 0

    def whole(self) -> Syntax:
        self._take("=")
        parsed = self._either()
        if self._next.kind != "end":
            raise self._unexpected()
        return parsed

    @property
    def _next(self) -> Syntax:
        return self._tokens[self._at]

    def _take(self, *kinds: str) -> Syntax | None:
        if self._next.kind not in kinds:
            return None
        self._at += 1
        return self._tokens[self._at - 1]

    def _chain(self, kind: str, part: Callable[[], Syntax], *between: str) -> Syntax:
        parts, signs = [part()], []
        while sign := self._take(*between):
            signs.append(sign.kind)
            parts.append(part())
        return Syntax(kind, parts[0].start, parts[-1].end, "", tuple(parts), tuple(signs)) if signs else parts[0]

    def _deeper(self, token: Syntax) -> None:
        self._nesting += 1
        if self._nesting > MOST_NESTING:
            message = Text(
                "The formula is nested over {most} levels deep. Split it into lines.",
                "公式嵌套超过 {most} 层。请拆分为多个得分项。",
            )
            raise token.fault(message.format(most=MOST_NESTING))

    def _prefixed(self, kind: str, token: Syntax, part: Callable[[], Syntax]) -> Syntax:
        self._deeper(token)
        inner = part()
        self._nesting -= 1
        return inner if kind == "+" else Syntax(kind, token.start, inner.end, "", (inner,))

    def _either(self) -> Syntax:
        return self._chain("or", lambda: self._chain("and", self._denied, "and"), "or")

    def _denied(self) -> Syntax:
        token = self._take("not")
        return self._prefixed("not", token, self._denied) if token else self._compared()

    def _compared(self) -> Syntax:
        left = self._sum()
        if not (sign := self._take(*COMPARISONS)):
            return left
        right = self._sum()
        if again := self._take(*COMPARISONS):
            raise again.fault(
                Text(
                    "Compare two values at a time, as in “1 < x and x < 3”.",
                    "每次只能比较两个值，例如“1 < x and x < 3”。",
                )
            )
        return Syntax("compare", left.start, right.end, sign.kind, (left, right))

    def _sum(self) -> Syntax:
        return self._chain("+", lambda: self._chain("*", lambda: self._signed(self._power), "*", "/"), "+", "-")

    def _signed(self, part: Callable[[], Syntax]) -> Syntax:
        token = self._take("-", "+")
        return (
            self._prefixed("neg" if token.kind == "-" else "+", token, lambda: self._signed(part)) if token else part()
        )

    def _power(self) -> Syntax:
        """From the left, as in a spreadsheet."""
        nesting, base = self._nesting, self._percent()
        while sign := self._take("^"):
            self._deeper(sign)
            exponent = self._signed(self._percent)
            base = Syntax("^", base.start, exponent.end, "", (base, exponent))
        self._nesting = nesting
        return base

    def _percent(self) -> Syntax:
        part = self._atom()
        sign = self._take("%")
        return Syntax("%", part.start, sign.end, "", (part,)) if sign else part

    def _atom(self) -> Syntax:
        if token := self._take("number"):
            return token
        if token := self._take("("):
            (inner,), closing = self._bracketed(token, is_call=False)
            return Syntax(inner.kind, token.start, closing.end, inner.word, inner.parts, inner.signs)
        is_call = self._next.kind != "end" and self._tokens[self._at + 1].kind == "("
        # A spreadsheet writes AND(a, b).
        token = self._take("name", "and", "or", "not") if is_call else self._take("name")
        if token is None:
            raise self._unexpected()
        if not (opening := self._take("(")):
            return token
        parts, closing = self._bracketed(opening, is_call=True)
        if token.kind != "name" and (len(parts) == 1 if token.kind == "not" else len(parts) > 1):
            return Syntax(token.kind, token.start, closing.end, "", parts)
        return Syntax("call", token.start, closing.end, token.word.lower(), parts)

    def _bracketed(self, opening: Syntax, *, is_call: bool) -> tuple[tuple[Syntax, ...], Syntax]:
        self._deeper(opening)
        parts = [] if is_call and self._next.kind == ")" else [self._either()]
        while is_call and self._take(","):
            parts.append(self._either())
        if self._next.kind == "end":
            raise opening.fault(Text("This bracket is never closed.", "此括号没有闭合。"))
        if not (closing := self._take(")")):
            raise self._unexpected()
        self._nesting -= 1
        return tuple(parts), closing

    def _unexpected(self) -> FormulaFault:
        token = self._next
        if token.kind == "end":
            message = Text("A number or a name is missing at the end.", "末尾缺少数值或名称。")
        elif token.kind in ("number", "name", "("):
            message = Text("A sign such as * or + is missing before “{word}”.", "“{word}”之前缺少 * 或 + 等运算符。")
        else:
            message = Text("“{word}” cannot stand here.", "此处不能使用“{word}”。")
        return token.fault(message.format(word=excerpt(token.word)))


def _token(found: re.Match[str]) -> Syntax:
    word, kind = found[0], str(found.lastgroup)
    if kind == "sign":
        kind = _LOOKALIKES.get(word, word)
    elif kind == "name" and word.lower() in KEYWORDS:
        word = word.lower()
        kind = "name" if word == "finished" else word
    token = Syntax(kind, found.start(), found.end(), word)
    if kind == "number" and (len(word) > MOST_DIGITS or Fraction(word) >= 10**MOST_DIGITS):
        raise token.fault(Text("A number has over {n} digits.", "数值超过 {n} 位。").format(n=MOST_DIGITS))
    return token
