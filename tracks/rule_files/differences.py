"""What differs between two sets of rules, in words."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from scoring.choice import Choice
from scoring.compounds import ListOf
from scoring.exact import plain
from scoring.fields import TIME, Input, Need
from scoring.kinds import Kind, unit_words
from scoring.lines import Line
from scoring.rulebook import Rulebook
from scoring.text import COMMA, SEMICOLON, Text
from tracks.rule_files._entries import Entry

_NONE = Text("none", "无")
_NOUNS = {
    "inputs": Text("Input", "录入项"),
    "measures": Text("Measure", "测量项"),
    "values": Text("Named value", "中间值"),
    "lines": Text("Line", "得分项"),
    "checks": Text("Check", "校验条件"),
}


@dataclass(frozen=True)
class Difference:
    """`group` is a rule file's key, and `name` an entry of it. What was added has no `old`, and removed no `new`.

    The lines of each run are among the `lines`.
    """

    group: str
    name: str
    label: Text
    old: Text | None
    new: Text | None

    @property
    def told(self) -> Text:
        """In one line."""
        if self.old and self.new:
            return Text("{label}: {new} (was: {old})", "{label}：{new}（原为：{old}）").format(
                label=self.label, new=self.new, old=self.old
            )
        if self.new:
            return Text("{label}, added: {new}", "{label}（新增）：{new}").format(label=self.label, new=self.new)
        return Text("{label}: removed", "{label}：已删除").format(label=self.label)


@dataclass(frozen=True)
class _Fact:
    """By aspect: what is compared, and its words. The first aspect is the one that tells most."""

    label: Text
    aspects: dict[str, tuple[object, Text]]


def amendments(rulebook: Rulebook) -> list[Difference]:
    """From the published rulebook. Rules that extend none have no amendments."""
    return differences(rulebook.amends, rulebook) if rulebook.amends else []


def differences(old: Rulebook, new: Rulebook) -> list[Difference]:
    before, after, found = dict(_facts(old)), dict(_facts(new)), []
    for key in {**after, **before}:
        was, now = before.get(key), after.get(key)
        if was and now:
            if changed := [name for name, (compared, _) in now.aspects.items() if compared != was.aspects[name][0]]:
                words = (SEMICOLON.join(each.aspects[name][1] for name in changed) for each in (was, now))
                found.append(Difference(*key, now.label, *words))
        elif only := was or now:
            gist = next(iter(only.aspects.values()))[1]
            found.append(Difference(*key, only.label, gist if was else None, gist if now else None))
    return found


def expected(kind: Kind[Any]) -> Text:
    """What a judge may enter. Options are told by their labels and what they are worth."""
    item = kind.item if isinstance(kind, ListOf) else kind
    if not isinstance(item, Choice):
        return kind.expects()
    option = Text("{label} ({value})", "{label}（{value}）")
    options = COMMA.join(option.format(label=each.label, value=plain(each.value)) for each in item.options.values())
    words = Text("one of {options}", "以下之一：{options}").format(options=options)
    if not isinstance(kind, ListOf):
        return words
    return Text("{n} entries, each {words}", "{n} 项，每项为{words}").format(
        n=kind.length or Text("any number of", "任意多"), words=words
    )


def checks_of(rulebook: Rulebook) -> list[tuple[Text, Text]]:
    """The condition and the message of each check that a rule file has added."""
    entries = [Entry(each, None) for each in (rulebook.source_rules or {}).get("checks") or ()]
    return [(_words(rulebook, each.formula("require")), each.text("message") or _NONE) for each in entries]


def _facts(rulebook: Rulebook) -> Iterator[tuple[tuple[str, str], _Fact]]:
    def plainly(key: str, label: Text, words: Text, compared: object = None) -> tuple[tuple[str, str], _Fact]:
        return (key, ""), _Fact(label, {key: (words if compared is None else compared, words)})

    def named(group: str, name: str, label: Text, /, **aspects: tuple[object, Text]) -> tuple[tuple[str, str], _Fact]:
        words = Text("{noun} “{label}”", "{noun}“{label}”").format(noun=_NOUNS[group], label=label)
        called = Text("called “{label}”", "名称为“{label}”").format(label=label)
        return (group, name), _Fact(words, {**aspects, "label": (label, called)})

    yield plainly("title", Text("Title", "规则名称"), rulebook.title)
    yield plainly("source", Text("Source", "规则出处"), rulebook.source)
    limit = Text("{s} s", "{s} 秒").format(s=rulebook.limit_s) if rulebook.limit_s else Text("no clock", "不计时")
    yield plainly("limit_s", Text("Time limit", "限时"), limit)
    yield plainly("runs", Text("Runs for each team", "每队轮数"), Text.of(rulebook.runs))
    for each in rulebook.inputs:
        if each != TIME or (rulebook.amends or rulebook).limit_s:
            yield named("inputs", each.name, each.label, **_of_an_input(each))
    for measurement in rulebook.measurements:
        needs = COMMA.join(each.label for each in (*rulebook.files, *rulebook.inputs) if each in measurement.needs)
        gives = COMMA.join(each.label for each in measurement.yields)
        yield named("measures", measurement.name, measurement.label, needs=(needs, needs), gives=(gives, gives))
    for value in rulebook.values:
        formula = _words(rulebook, value.formula) if value.formula else value.label
        symbol = Text("symbol: {symbol}", "符号：{symbol}").format(symbol=value.symbol or _NONE)
        yield named("values", value.name, value.label, formula=(_bare(value.formula), formula), symbol=(symbol, symbol))
    for line in (*rulebook.each_run, *rulebook.lines):
        yield named("lines", line.key, line.label, **_of_a_line(rulebook, line))
    total = rulebook.total
    yield plainly("total", total.label, _formula(rulebook, total), _bare(total.expression))
    yield plainly("decimals", Text("Decimals", "小数位数"), Text.of(total.decimals))
    ties = SEMICOLON.join(each.label for each in rulebook.ties) if rulebook.ties else _NONE
    metrics = [_bare(each.expression or each.key) for each in rulebook.ties]
    yield plainly("ties", Text("Equal totals", "总分相同时"), ties, metrics)
    ranks = Text.of("1, 2, 2, 3" if rulebook.dense_ranks else "1, 2, 2, 4")
    yield plainly("ranks", Text("Ranks after a tie", "并列之后的名次"), ranks)
    for condition, message in checks_of(rulebook):
        yield named("checks", condition.en, message, condition=(None, condition))


def _of_an_input(source: Input[Any]) -> dict[str, tuple[object, Text]]:
    default = _NONE if source.default is None else source.kind.show(source.default)
    unit = getattr(getattr(source.kind, "item", source.kind), "unit", "")
    words = {
        "kind": expected(source.kind),
        "unit": Text("unit: {unit}", "单位：{unit}").format(unit=unit_words(unit) if unit else _NONE),
        "default": Text("if left out: {value}", "未填写时为：{value}").format(value=default),
        "need": Text("optional", "选填") if source.need is Need.OPTIONAL else Text("required", "必填"),
        "panel": Text("marked by a panel", "由评分组打分") if source.panel else Text("one judge", "由一名裁判录入"),
        "control": Text("with its own control", "使用专用控件") if source.control else Text("typed", "直接填写"),
        "hint": Text("hint: {hint}", "提示：{hint}").format(hint=source.hint or _NONE),
    }
    return {name: (each, each) for name, each in words.items()}


def _of_a_line(rulebook: Rulebook, line: Line) -> dict[str, tuple[object, Text]]:
    words = {
        "signed": Text("may fall below 0", "可为负分") if line.signed else Text("never below 0", "最低为 0 分"),
        "most": Text("at most: {n}", "满分：{n}").format(n=_NONE if line.most is None else plain(line.most)),
        "clause": Text("clause: {clause}", "条款：{clause}").format(clause=line.clause if line.clause.en else _NONE),
    }
    own_decimals = None if line.decimals == rulebook.total.decimals else line.decimals
    of_team = rulebook.has_rounds and line in rulebook.lines
    return {
        "formula": (_bare(line.expression), _formula(rulebook, line)),
        "level": (of_team, Text("over all runs", "综合各轮") if of_team else Text("for each run", "每轮计算")),
        "decimals": (own_decimals, Text("{n} decimals", "保留 {n} 位小数").format(n=line.decimals)),
        **{name: (each, each) for name, each in words.items()},
    }


def _formula(rulebook: Rulebook, line: Line) -> Text:
    return _words(rulebook, line.expression) if line.expression else line.formula


def _words(rulebook: Rulebook, formula: str) -> Text:
    return rulebook.formulas.words(formula) if rulebook.formulas else Text.of(formula)


def _bare(formula: str | None) -> str:
    return "".join((formula or "").split())
