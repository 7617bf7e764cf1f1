"""A formula as the rules page shows it: with labels for names, and words for functions."""

from __future__ import annotations

from collections.abc import Callable

from scoring.formulas._syntax import Syntax
from scoring.text import Text

_ORDER = ("or", "and", "not", "compare", "+", "*", "neg", "^", "%")
_SIGNS = {"+": "+", "-": "−", "*": "×", "/": "÷", "<>": "≠", "<=": "≤", ">=": "≥"}
_FUNCTIONS = {
    "abs": Text.of("|{a}|"),
    "ceil": Text("rounded up({a})", "向上取整({a})"),
    "floor": Text("rounded down({a})", "向下取整({a})"),
    "round": Text("rounded({a}, to {b} decimals)", "四舍五入({a}，保留 {b} 位小数)"),
    "at_least": Text("({a}, but at least {b})", "({a}，最低为 {b})"),
    "at_most": Text("({a}, but at most {b})", "({a}，最高为 {b})"),
    "steps": Text("1 % steps in({a})", "超出档数({a})"),
    "if": Text("(if {a}: {b}; otherwise {c})", "(若 {a}，则为 {b}；否则为 {c})"),
    "given": Text("{a} is given", "有{a}"),
    "sum": Text("sum({all})", "合计({all})"),
    "mean": Text("mean({all})", "平均值({all})"),
    "min": Text("smallest({all})", "最小值({all})"),
    "max": Text("largest({all})", "最大值({all})"),
    "count": Text("number of({all})", "个数({all})"),
    "best": Text("the best {b} of {a}", "{a} 中最高的 {b} 个"),
    "trim": Text("{a} without the {b} highest and {b} lowest", "{a} 去掉最高和最低各 {b} 个"),
    "highest": Text("highest of all teams({a})", "各队最高({a})"),
    "lowest": Text("lowest of all teams({a})", "各队最低({a})"),
}
_BRACKETED = ("at_least", "at_most", "if", "band")
"""These are written in brackets, which the `_ENCLOSING` functions need not repeat."""
_ENCLOSING = ("ceil", "floor", "steps", "sum", "mean", "min", "max", "count", "highest", "lowest")
_PLACE = Text(
    "i of the {whose} n values of {x} are smaller than this team's", "{whose}的 n 个{x}数值中，有 i 个小于本队"
)
_WHOSE = {"place": Text("finishers'", "完赛队伍"), "place_all": Text("ranked teams'", "参与排名队伍")}


class Wording:
    """`legend` gathers what must be said of the symbols that `words` has used."""

    def __init__(self, name: Callable[[str], Text], symbol: Callable[[Syntax], str]) -> None:
        self._name, self._symbol = name, symbol
        self.legend: list[Text] = []

    def words(self, syntax: Syntax, within: str = "or") -> Text:
        kind = syntax.kind
        if kind in ("number", "name"):
            return Text.of(syntax.word) if kind == "number" else self._name(syntax.word)
        words, kind = self._call(syntax) if kind == "call" else (self._operation(syntax), kind)
        is_loose = kind in _ORDER and (within == "atom" or _ORDER.index(kind) < _ORDER.index(within))
        return Text.of("({words})").format(words=words) if is_loose else words

    def _operation(self, syntax: Syntax) -> Text:
        kind = syntax.kind
        tighter = "atom" if kind in ("neg", "^", "%") else _ORDER[_ORDER.index(kind) + 1]
        parts = [self.words(each, kind if not n and kind in "+*" else tighter) for n, each in enumerate(syntax.parts)]
        if kind in ("and", "or"):
            return (Text(" and ", " 且 ") if kind == "and" else Text(" or ", " 或 ")).join(parts)
        if len(parts) == 1:
            return {"not": Text("not {a}", "非 {a}"), "neg": Text.of("−{a}"), "%": Text.of("{a}%")}[kind].format(
                a=parts[0]
            )
        signs = [_SIGNS.get(sign, sign) for sign in syntax.signs or (syntax.word or kind,)]
        return Text.of(" ").join([parts[0], *(each for pair in zip(signs, parts[1:], strict=True) for each in pair)])

    def _call(self, syntax: Syntax) -> tuple[Text, str]:
        name = syntax.word
        if name == "span":
            x, (own, points, base) = self._symbol(syntax.parts[0]) or "x", syntax.parts
            if (meaning := self.words(own)).en != x:
                self.legend.append(Text.of("{x} = {meaning}").format(x=x, meaning=meaning))
            share = Text.of("({x}max − {x}) ÷ ({x}max − {x}min) × {k}").format(x=x, k=self.words(points, "neg"))
            return (share, "*") if base.word == "0" else (Text.of(" + ").join((share, self.words(base, "*"))), "+")
        if name in _WHOSE:
            self.legend.append(_PLACE.format(whose=_WHOSE[name], x=self.words(syntax.parts[0], "atom")))
            return Text.of("{k} × (n − 1 − i) ÷ (n − 1)").format(k=self.words(syntax.parts[1], "*")), "*"
        parts = [self.words(part) for part in syntax.parts]
        if name in _ENCLOSING and len(parts) == 1 and syntax.parts[0].word in _BRACKETED and syntax.parts[0].parts:
            parts = [Text(parts[0].en[1:-1], parts[0].zh[1:-1])]
        if name == "band":
            row = Text("{value} up to {bound}", "不超过 {bound} 为 {value}")
            rows = [
                row.format(bound=bound, value=value) for bound, value in zip(parts[1:-1:2], parts[2::2], strict=True)
            ]
            whole = Text("(by {x}: {rows}, else {other})", "(按 {x}：{rows}，其余为 {other})")
            return whole.format(x=parts[0], rows=Text(", ", "，").join(rows), other=parts[-1]), "call"
        return _FUNCTIONS[name].format(**dict(zip("abc", parts, strict=False)), all=Text.of(", ").join(parts)), "call"
