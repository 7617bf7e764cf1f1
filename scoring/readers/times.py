"""Times as loggers and spreadsheets write them, as exact seconds. It never assumes a time zone."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from enum import Enum
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise

from scoring.readers.numbers import SECONDS, decimal_marks, parse_number, reads_either_way, split_unit, unit_key
from scoring.readers.text import fold

DAY_S = 86_400

_EPOCH_S = (10**9, 42 * 10**8)
_YEAR_FIRST = re.compile(r"(\d{4}) ?[-/.年_] ?(\d\d?) ?[-/.月_] ?(\d\d?)(?: ?[日号])?", re.ASCII)
_YEAR_LAST = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4})", re.ASCII)
_SHORT_DATE = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(\d\d?)(?=[ ,t_]+(?:[上下]午 ?)?\d\d? ?[:时])", re.ASCII)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH_NAME = re.compile(rf"(?:(\d\d?)[ -])?({'|'.join(_MONTHS)})[a-z]*\.?[ -](?(1)|(\d\d?),? )(\d{{4}})", re.ASCII)
_SERIAL_DAY = re.compile(r"[45]\d{4}(?:[.,]\d{1,15})?", re.ASCII)
_SERIAL_DAY_OF_1970 = 25_569
_COMPACT_DATE = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)(?=[ t_-]\d|(?:\d{4}|\d{6}|\d{9})(?!\d))", re.ASCII)
_CLOCK = re.compile(
    r"(?P<before>上午|下午)? ?(?P<h>\d\d?) ?[:时点] ?(?P<m>\d\d?)(?: ?[:分] ?(?P<s>\d\d?)(?:[.,:](?P<part>\d{1,9}))?)?"
    r"[分秒]? ?(?P<after>am|pm|上午|下午)?",
    re.ASCII,
)
_DIGITS_CLOCK = re.compile(r"(?P<h>\d\d)[-_.]?(?P<m>\d\d)(?:[-_.]?(?P<s>\d\d)(?:[.,_]?(?P<part>\d{1,9}))?)?", re.ASCII)
_ZONE = re.compile(r" ?(?:z|utc|gmt|(?:utc|gmt)?([+-])(\d\d?)(?::?(\d\d))?)$", re.ASCII)
_MINUTES_SECONDS = re.compile(r"(\d{1,3}):([0-5]\d(?:\.\d{1,9})?)", re.ASCII)
_WEEKDAY = re.compile(r"(?:星期|周)[一二三四五六日天] ?|\b(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ")
_SHORTENED = re.compile(r"\d(?:[.,]\d{0,6})?e\+?\d+", re.ASCII)
_BARE_CLOCK = re.compile(r"([01]?\d|2[0-3])([0-5]\d)([0-5]\d(?:\.\d{1,9})?)", re.ASCII)


class Notation(Enum):
    DATED = "dated"
    CLOCK = "clock"
    ELAPSED = "elapsed"


@dataclass(frozen=True, slots=True)
class Moment:
    """`seconds` count from 1970, from midnight or from an unknown start, on the writer's own clock.

    `zone_s` is how far that clock is ahead of UTC, where the text says so; epoch times have 0.
    """

    seconds: Fraction
    notation: Notation
    zone_s: int | None = None


class NotATime(ValueError):
    """The text at `index` is no time, is in another notation than the first (`mixed`), or reads `either_way`."""

    def __init__(self, index: int, *, mixed: bool = False, either_way: bool = False) -> None:
        super().__init__(index)
        self.index, self.mixed, self.either_way = index, mixed, either_way


@dataclass(frozen=True)
class Style:
    """What one time cannot tell about itself, and its column can. `short_date` is an order such as `mdy`."""

    unit_s: Fraction | None = None
    day_first: bool | None = None
    bare_clock: bool = False
    minutes_first: bool = False
    serial_days: bool = False
    short_date: str | None = None
    decimal_mark: str | None = None


@dataclass(frozen=True)
class Timeline:
    """A column of times on the clock of the first. Clock times run on past midnight; they need not be in order."""

    seconds: Sequence[Fraction]
    notation: Notation
    zone_s: int | None
    style: Style

    def locate(self, text: str) -> Fraction | None:
        """Where a typed time falls on this line; None if its notation cannot be compared with the line's."""
        moment = parse_time(text, self.style)
        if moment is None or (moment.notation is Notation.ELAPSED) != (self.notation is Notation.ELAPSED):
            return None
        seconds = _on_clock(moment, self.zone_s)
        if Notation.CLOCK in (moment.notation, self.notation):
            return nearest_day(seconds, (self.seconds[0] + self.seconds[-1]) / 2)
        return seconds


def parse_time(text: str, style: Style | None = None) -> Moment | None:
    """One time in any notation, or None. A number is an epoch time (s, ms, µs or ns) if it is large enough."""
    style = style or Style()
    text = " ".join(fold(text).lower().split()).strip("'\"[]")
    if len(text) > 60:
        return None
    text = _WEEKDAY.sub("", text)
    if style.serial_days and _SERIAL_DAY.fullmatch(text):
        return Moment(round((Fraction(text.replace(",", ".")) - _SERIAL_DAY_OF_1970) * DAY_S, 3), Notation.DATED)
    if style.bare_clock and (bare := _BARE_CLOCK.fullmatch(text)):
        return Moment(3600 * int(bare[1]) + 60 * int(bare[2]) + Fraction(bare[3]), Notation.CLOCK)
    if (short := _MINUTES_SECONDS.fullmatch(text)) and (style.minutes_first or "." in text):
        return Moment(60 * int(short[1]) + Fraction(short[2]), Notation.ELAPSED)
    if style.short_date and (day := _SHORT_DATE.match(text)):
        parts = dict(zip(style.short_date, day.group(1, 3, 4), strict=True))
        text = f"20{parts['y']:0>2}-{parts['m']}-{parts['d']}{text[day.end() :]}"
    return _dated(text, style.day_first) or _clock(text, _CLOCK) or _counted(text, style)


def read_times(texts: Sequence[str], unit_s: Fraction | None = None, decimal_mark: str | None = None) -> Timeline:
    """One or more times in one notation. Raises `NotATime`.

    `unit_s` is the unit that a header names, and `decimal_mark` the one that the table's other columns use.
    """
    folded = [fold(text).strip() for text in texts]
    if _YEAR_LAST.match(folded[0]):
        return _by_shorter_date_order(folded, [Style(day_first=True), Style(day_first=False)])
    if _SHORT_DATE.match(folded[0].lower()):
        return _by_shorter_date_order(folded, [Style(short_date=order) for order in ("mdy", "ymd", "dmy")])
    short = [_MINUTES_SECONDS.fullmatch(text) for text in folded] if folded[0].count(":") == 1 else []
    style = Style(
        unit_s,
        bare_clock=unit_s is None and all(_BARE_CLOCK.fullmatch(text) for text in folded),
        minutes_first=any(match and (int(match[1]) > 23 or "." in match[2]) for match in short),
        serial_days=unit_s is None and _are_serial_days(folded),
    )
    return _timeline(folded, replace(style, decimal_mark=_decimal_mark(folded, decimal_mark)))


def _decimal_mark(texts: Sequence[str], of_table: str | None) -> str | None:
    """For `1,935`: what the column's other numbers say, else the reading that keeps it in order, else the table's."""
    if ":" in texts[0] or (of_table != "," and not any("," in text for text in texts)):
        return None
    numbers = [split_unit(text)[0] for text in texts]
    doubtful = next((at for at, number in enumerate(numbers) if reads_either_way(number)), None)
    if doubtful is None:
        return None
    if len(marks := decimal_marks(numbers)) == 1:
        return marks.pop()
    if any(number.count(",") > 1 or ("," in number and "." in number) for number in numbers):
        return "," if any(re.search(r"\.\d{3},", number) for number in numbers) else "."

    def turns(mark: str) -> int:
        values = [value for number in numbers if (value := parse_number(number, mark)) is not None]
        return min(sum(a < b for a, b in pairwise(values)), sum(a > b for a, b in pairwise(values)))

    if (point := turns(".")) != (comma := turns(",")):
        return "." if point < comma else ","
    if "," not in numbers[doubtful]:
        return "."
    if of_table is None:
        raise NotATime(doubtful, either_way=True)
    return of_table


def _are_serial_days(texts: Sequence[str]) -> bool:
    """A spreadsheet's dates without their format, 46143.375694: as seconds, the whole column would last under one."""
    if not all(map(_SERIAL_DAY.fullmatch, texts)):
        return False
    days = [float(text.replace(",", ".")) for text in texts]
    return max(days) - min(days) < 1 and max(map(len, texts)) >= len("46143.3757")


def _by_shorter_date_order(texts: Sequence[str], styles: Sequence[Style]) -> Timeline:
    """01/05/2026 is May or January. Only differences matter, and a run lasts hours, not a month."""
    lines, failures = [], []
    for style in styles:
        try:
            lines.append(_timeline(texts, style))
        except NotATime as failure:
            failures.append(failure)
    if not lines:
        raise max(failures, key=lambda failure: failure.index)
    return min(lines, key=lambda line: max(line.seconds) - min(line.seconds))


def _timeline(texts: Sequence[str], style: Style) -> Timeline:
    first = parse_time(texts[0], style)
    if first is None:
        raise NotATime(0)
    seconds = [first.seconds]
    for index in range(1, len(texts)):
        moment = parse_time(texts[index], style)
        if moment is None or moment.notation is not first.notation:
            raise NotATime(index, mixed=moment is not None)
        value = _on_clock(moment, first.zone_s)
        seconds.append(nearest_day(value, seconds[-1]) if first.notation is Notation.CLOCK else value)
    return Timeline(seconds, first.notation, first.zone_s, style)


def _on_clock(moment: Moment, zone_s: int | None) -> Fraction:
    if zone_s is None or moment.zone_s in (None, zone_s):
        return moment.seconds
    return moment.seconds + zone_s - (moment.zone_s or 0)


def nearest_day(seconds: Fraction, near: Fraction) -> Fraction:
    """The same time of day, on the day that puts it nearest to `near`."""
    days = round((float(near) - float(seconds)) / DAY_S)
    return seconds + days * DAY_S if days else seconds


def _dated(text: str, day_first: bool | None) -> Moment | None:
    if match := _YEAR_FIRST.match(text) or _COMPACT_DATE.match(text):
        year, month, day = map(int, match.groups())
    elif match := _MONTH_NAME.match(text):
        year, month, day = int(match[4]), _MONTHS.index(match[2]) + 1, int(match[1] or match[3])
    elif match := _YEAR_LAST.match(text):
        day, month, year = map(int, match.groups())
        if day_first is None and day != month and max(day, month) <= 12:
            return None
        if day_first is False or (day_first is None and month > 12):
            day, month = month, day
    else:
        return None
    midnight = _midnight(year, month, day)
    rest = text[match.end() :].lstrip(" t_,-")
    clock = (_clock(rest, _CLOCK) or _clock(rest, _DIGITS_CLOCK)) if rest else Moment(Fraction(0), Notation.CLOCK)
    if midnight is None or clock is None:
        return None
    return Moment(midnight + clock.seconds, Notation.DATED, clock.zone_s)


@lru_cache(maxsize=64)
def _midnight(year: int, month: int, day: int) -> int | None:
    try:
        return (date(year, month, day) - date(1970, 1, 1)).days * DAY_S
    except ValueError:
        return None


def _clock(text: str, pattern: re.Pattern[str]) -> Moment | None:
    match, zone_s = pattern.match(text), None
    if match is None:
        return None
    if match.end() < len(text):
        zone = _ZONE.match(text, match.end())
        if zone is None:
            return None
        zone_s = (-1 if zone[1] == "-" else 1) * (3600 * int(zone[2] or 0) + 60 * int(zone[3] or 0))
    parts = match.groupdict()
    hour, minute, second, part = int(parts["h"]), int(parts["m"]), int(parts["s"] or 0), parts["part"] or ""
    if (half := parts.get("before") or parts.get("after")) and hour <= 12:
        hour = hour % 12 + (12 if half in ("pm", "下午") else 0)
    if minute > 59 or second > 60 or (whole := 3600 * hour + 60 * minute + second) > DAY_S:
        return None
    # After a colon stands a count of milliseconds, which some loggers do not pad.
    scale = 1000 if 0 < len(part) < 3 and text[match.start("part") - 1] == ":" else 10 ** len(part)
    return Moment(Fraction(whole * scale + int(part or 0), scale), Notation.CLOCK, zone_s)


def _counted(text: str, style: Style) -> Moment | None:
    (number, spelling), unit_s = split_unit(text), style.unit_s
    if spelling:
        if unit_key(spelling) not in SECONDS:
            return None
        unit_s = SECONDS[unit_key(spelling)].scale
    value = parse_number(number, style.decimal_mark or ("," if "," in number else "."))
    if value is None:
        return None
    if value >= _EPOCH_S[0]:
        # A spreadsheet saves a long number as it shows it, 1.7776E+12, and the time of day is lost.
        if _SHORTENED.fullmatch(number):
            return None
        for per_second in (1, 10**3, 10**6, 10**9):
            if _EPOCH_S[0] <= value / per_second < _EPOCH_S[1] and unit_s in (None, 1, Fraction(1, per_second)):
                return Moment(value / per_second, Notation.DATED, 0)
        if unit_s is None:
            return None
    return Moment(value if unit_s is None else value * unit_s, Notation.ELAPSED)
