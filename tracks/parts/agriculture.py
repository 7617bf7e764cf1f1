"""What the six tracks of the smart-agriculture contest share."""

from scoring.fields import TIME
from scoring.formulas import declare
from scoring.lines import Line
from scoring.text import Text

SOURCE = Text(
    "2026 Smart Agriculture Innovation Contest, track rules (draft for comment)",
    "2026年智慧农业创新大赛赛道规则（征求意见稿）",
)

_NUMERALS = "〇一二三四五六七八九"


def clause(track: int, part: int, item: int | None = None) -> Text:
    """Every track has its scoring in section 4: `clause(2, 2, 5)` is 赛道2 四（二）5."""
    return Text(
        f"Track {track}, 4({part}){item or ''}",
        f"赛道{track} 四（{_NUMERALS[part]}）{item or ''}",
    )


def time_line(key: str, label: Text, where: Text, *, points: int, base: int = 0, part_of: str | None = None) -> Line:
    """The fastest finisher gets `points` + `base`, and the slowest `base`."""
    return declare.line(
        key, label, where, f"span(time_s, {points}, {base})", points + base, shows=(TIME,), part_of=part_of
    )
