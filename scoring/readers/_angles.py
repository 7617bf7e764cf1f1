"""An angle as people write it: decimal degrees, or degrees, minutes and seconds, with a sign or a side."""

import re
from fractions import Fraction

from scoring.readers.numbers import parse_number
from scoring.readers.text import fold

_SIDES = {"东经": "E", "西经": "W", "北纬": "N", "南纬": "S"}
_ANGLE = re.compile(
    r"(?P<before>[ENWS]|[东西]经|[南北]纬)? ?(?P<sign>[+-]?)(?P<degrees>[\d.,]+) ?"
    r"(?:[°º度:] ?(?:(?P<minutes>[\d.,]+) ?(?:['′’分:] ?(?:(?P<seconds>[\d.,]+) ?(?:[\"″”秒]|''|′′)?)?)?)?)?"
    r" ?(?P<after>[ENWS])?"
)


def parse_angle(text: str, sides: str = "ENWS") -> Fraction | None:
    """None if `text` is no angle, or has a side that is not among `sides`."""
    match = _ANGLE.fullmatch(" ".join(fold(text).upper().split())) if len(text) < 80 else None
    if match is None:
        return parse_number(text)
    side = _SIDES.get(match["before"], match["before"]) or match["after"]
    if side and (side not in sides or match["sign"]):
        return None
    value = Fraction(0)
    for name, share in (("degrees", 1), ("minutes", 60), ("seconds", 3600)):
        part = parse_number((match[name] or "0").replace(",", "."))
        if part is None or (share > 1 and part >= 60):
            return None
        value += part / share
    return -value if match["sign"] == "-" or side in ("W", "S") else value
