"""Stated figures against true ones: a row for each, with a bar for its error."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from scoring.evidence.picture import LINE_HEIGHT, MARGIN, WIDTH, Picture, round_step, wrap
from scoring.evidence.styles import BLANK, DARK, GREY, THIN
from scoring.exact import fixed
from scoring.text import Text

_STATED_X, _TRUE_X, _ERROR_X = 165, 230, 305
_BARS_LEFT, _BARS_RIGHT = 322, WIDTH - MARGIN - 20
_MAX_GROUPS = 12


@dataclass(frozen=True)
class Compared:
    label: Text
    stated: Fraction
    true: Fraction

    @property
    def error_pct(self) -> Fraction:
        return (self.stated - self.true) / self.true * 100


def comparison(
    language: str,
    title: Text,
    groups: Sequence[tuple[Text, Sequence[Compared]]],
    allowed_pct: int,
    notes: Sequence[Text] = (),
) -> str:
    shown = groups[:_MAX_GROUPS]
    top = MARGIN + LINE_HEIGHT
    picture = Picture(language, top + LINE_HEIGHT * (1.2 + sum(len(rows) + 1 for _, rows in shown)), title)
    worst = max(abs(row.error_pct) for _, rows in shown for row in rows)
    reach = round_step(min(max(float(worst), 2 * allowed_pct), 20))
    middle = (_BARS_LEFT + _BARS_RIGHT) / 2

    def place(error_pct: float | Fraction) -> float:
        return middle + max(-1.0, min(1.0, float(error_pct) / reach)) * (_BARS_RIGHT - middle)

    heads = (Text("Stated", "提交值"), Text("True", "标准值"), Text("Error", "误差"))
    for x, head in zip((_STATED_X, _TRUE_X, _ERROR_X), heads, strict=True):
        picture.text(x, top - LINE_HEIGHT / 2, head, "end")
    y = top
    for name, rows in shown:
        picture.lines([[(MARGIN, y), (WIDTH - MARGIN, y)]], THIN)
        picture.text(MARGIN, y + LINE_HEIGHT / 2, next(wrap(picture.words(name), WIDTH - 2 * MARGIN)))
        y += LINE_HEIGHT
        picture.box(place(-allowed_pct), y, place(allowed_pct) - place(-allowed_pct), LINE_HEIGHT * len(rows), GREY)
        for row in rows:
            _write(picture, y + LINE_HEIGHT / 2, row)
            picture.box(
                middle, y + 5, place(row.error_pct) - middle, 9, DARK if abs(row.error_pct) > allowed_pct else BLANK
            )
            y += LINE_HEIGHT
    picture.lines(
        [[(MARGIN, y), (WIDTH - MARGIN, y)], *([(place(t), y), (place(t), y + 4)] for t in (-reach, 0, reach))], THIN
    )
    for tick, words in ((-reach, f"−{reach:g}%"), (0, "0"), (reach, f"+{reach:g}%")):
        picture.text(place(tick), y + 14, words, "middle")
    picture.key(GREY, Text("±{n}%", "±{n}%").format(n=allowed_pct))
    picture.key(BLANK, Text("Within it", "误差在范围内"))
    picture.key(DARK, Text("Beyond it", "误差超出范围"))
    if worst > reach:
        picture.note(Text("Bars end at ±{n:g}%.", "误差条最长画到 ±{n:g}%。").format(n=reach))
    if len(groups) > len(shown):
        picture.note(Text("{n} more are not shown.", "另有 {n} 组未画出。").format(n=len(groups) - len(shown)))
    for note in notes:
        picture.note(note)
    return picture.svg()


def _write(picture: Picture, y: float, row: Compared) -> None:
    picture.text(MARGIN + 10, y, row.label)
    picture.text(_STATED_X, y, _short(row.stated) if row.stated else "—", "end")
    picture.text(_TRUE_X, y, _short(row.true), "end")
    sign = "+" if row.error_pct > 0 else "−" if row.error_pct else ""
    picture.text(_ERROR_X, y, f"{sign}{_short(abs(row.error_pct), 1000)}%", "end")


def _short(value: Fraction, whole_from: int = 10_000) -> str:
    return fixed(value, 0 if value.denominator == 1 or value >= whole_from else 2)
