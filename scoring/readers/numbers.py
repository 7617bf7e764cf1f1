"""Numbers as people and spreadsheets write them, read exactly, and the units that they come in."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction

from scoring.readers.text import fold

_PLAIN = re.compile(r"([+-]?)(\d{0,24})(?:\.(\d{0,40}))?(?:[eE]([+-]?\d{1,2}))?", re.ASCII)
_WITH_UNIT = re.compile(r"([+-]?[\d.,' ]{0,70}\d\.?(?:[eE][+-]?\d+)?) ?(.*)", re.ASCII | re.DOTALL)
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?", re.ASCII)
_DECIMAL = re.compile(r"[+-]?\d*([.,])\d+", re.ASCII)
_UNIT_SPELLING = str.maketrans({"℃": "c", "℉": "f", "²": "2", "㎝": "cm", "㎜": "mm", "㎏": "kg"})


@dataclass(frozen=True)
class Unit:
    """One of these is `scale` of the base unit, and its zero lies at `offset`."""

    scale: Fraction = Fraction(1)
    offset: Fraction = Fraction(0)

    def to_base(self, value: Fraction) -> Fraction:
        return value if self is BASE else value * self.scale + self.offset


BASE = Unit()
Units = Mapping[str, Unit]


def units(spellings: Mapping[str, Unit | Fraction | int]) -> Units:
    """From space-separated spellings to a unit or its size: `units({"cm 厘米": 1, "m 米": 100})`."""
    return {
        unit_key(spelling): size if isinstance(size, Unit) else BASE if size == 1 else Unit(Fraction(size))
        for group, size in spellings.items()
        for spelling in group.split()
    }


def unit_key(spelling: str) -> str:
    """One form for `°C`, `℃` and `C`, or for `m/s²` and `m/s^2`."""
    return re.sub(r"[\s°º˚^()._·*?]", "", fold(spelling).translate(_UNIT_SPELLING).lower())


def parse_number(text: str, decimal_mark: str | None = ".") -> Fraction | None:
    """The exact value, or None if `text` is no number.

    `decimal_mark` decides only `1,234` and `1.234`, which could be read either way; with None they are refused.
    """
    text = fold(text).strip()
    if either := _EITHER_WAY.fullmatch(text):
        if decimal_mark is None:
            return None
        text = text.replace(either[1], "." if either[1] == decimal_mark else "")
    elif not _PLAIN.fullmatch(text) and (grouped := _GROUPED.fullmatch(text)):
        text = text.replace(grouped[1], "")
    match = _PLAIN.fullmatch(text.replace(",", "."))
    if not match or not (match[2] or match[3]):
        return None
    decimals = match[3] or ""
    digits, power = int(match[1] + match[2] + decimals), int(match[4] or 0) - len(decimals)
    return Fraction(digits * 10**power) if power >= 0 else Fraction(digits, 10**-power)


def split_unit(text: str) -> tuple[str, str]:
    """`25.1 cm` as its number and its unit. Text that starts with no number is returned whole."""
    text = fold(text).strip()
    match = _WITH_UNIT.fullmatch(text)
    return (match[1], match[2]) if match else (text, "")


def reads_either_way(text: str) -> bool:
    return bool(_EITHER_WAY.fullmatch(text))


def decimal_marks(texts: Iterable[str]) -> set[str]:
    """The marks that can only be decimal marks in these texts: `,` for `25,13`, but nothing for `1,234`."""
    numbers = (split_unit(text)[0] for text in texts)
    matches = (_DECIMAL.fullmatch(number) for number in numbers if not reads_either_way(number))
    return {match[1] for match in matches if match}


CENTIMETRES = units({"cm 厘米 公分 centimetres centimeters": 1, "mm 毫米": Fraction(1, 10), "m 米": 100, "dm 分米": 10})
GRAMS = units({"g 克 gram grams": 1, "kg 千克 公斤": 1000, "mg 毫克": Fraction(1, 1000), "斤": 500})
CELSIUS = units(
    {
        "°C degC degreesC degreesCelsius celsius 摄氏度 度 °": 1,
        "°F degF degreesF degreesFahrenheit fahrenheit 华氏度": Unit(Fraction(5, 9), Fraction(-160, 9)),
        "K kelvin": Unit(offset=Fraction("-273.15")),
    }
)
SECONDS = units(
    {
        "s sec secs second seconds 秒": 1,
        "ms msec millis milliseconds 毫秒": Fraction(1, 10**3),
        "us µs μs usec micros microseconds 微秒": Fraction(1, 10**6),
        "ns nanos nanoseconds 纳秒": Fraction(1, 10**9),
        "min mins minutes 分 分钟": 60,
        "h hours 小时": 3600,
    }
)
