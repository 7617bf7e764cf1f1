"""Words on a paper, which may be set in Chinese, in English or in both. The context's `language` says which."""

from collections.abc import Iterable, Mapping
from datetime import datetime
from itertools import groupby
from typing import Any

from django import template
from django.utils import timezone
from django.utils.html import format_html

from judging.sheets._steps import step_table
from scoring.text import Text

register = template.Library()
register.filter(step_table)


@register.simple_tag(takes_context=True)
def w(context: Any, words: Any, zh: str | None = None, **values: Any) -> str:
    """`{% w line.label %}` or `{% w "Run {n}" "第 {n} 次上场" n=2 %}`."""
    # A template's literals count as safe markup. `str.__str__` makes them plain, so that the result is escaped.
    text = _text(words) if zh is None else Text(str.__str__(words), str.__str__(zh))
    if values:
        text = text.format(**{name: _text(value) for name, value in values.items()})
    if context["language"] != "both" or _bare(text.en) == _bare(text.zh):
        return text.pick(context["language"])
    return format_html('{} <span class="second" lang="en">{}</span>', text.zh, text.en)


@register.filter
def moment(stored: str) -> str:
    return f"{timezone.localtime(datetime.fromisoformat(stored)):%Y-%m-%d %H:%M:%S}"


@register.filter
def in_fours(code: str) -> str:
    """A hash that a person can compare."""
    return " ".join(code[start : start + 4] for start in range(0, len(code), 4))


@register.filter(name="grids")
def _grids(figures: Iterable[Mapping[str, Any]]) -> list[list[Any]]:
    lines = (each["grid"] for each in figures if "grid" in each)
    return [list(grid) for _, grid in groupby(lines, key=lambda line: line["title"])]


@register.filter(name="off_grid")
def _off_grid(figures: Iterable[Mapping[str, Any]]) -> list[Mapping[str, Any]]:
    return [each for each in figures if "grid" not in each]


def _text(words: Any) -> Text:
    return Text.load(words) if isinstance(words, Mapping) else Text.of("" if words is None else words)


def _bare(words: str) -> str:
    """A list of numbers is not printed twice for the sake of its commas."""
    return "".join(char for char in words if char not in " ,;:、，；：")
