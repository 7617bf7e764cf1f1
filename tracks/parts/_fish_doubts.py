"""Finds fish tables that look misunderstood rather than badly measured.

Teams and the public read warnings. So what shows only against the true figures gets a warning that names no cause, and
the cause goes into the evidence, which is the referees' until the track is final.
"""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import combinations

from scoring.findings import Finding, Warn
from scoring.text import Text

Groups = Mapping[Text, Mapping[str, Fraction]]

_LONGEST_CM, _SHORTEST_CM = 250, 1
_LEAST_WIDTH = Fraction(1, 40)
# Fulton's condition factor, 100 × g ÷ cm³, is near 1 for most fish. A wrong unit moves it a thousandfold.
_LEAST_CONDITION, _MOST_CONDITION = Fraction(1, 10), 15
_FACTORS = (10, 100, 1000)
_NEAR_FACTOR = Fraction(5, 4)
_COSTLY_ERROR = Fraction(6, 100)

WARNINGS = {
    "implausible_sizes": Text(
        "Lengths, widths and weights do not fit a fish, as when a unit is wrong or two columns are swapped.",
        "体长、体宽与体重不符合鱼的体形，可能是单位有误或两列写反。",
    ),
    "table_doubtful": Text(
        "The table may have been misunderstood. Check its units, and that each figure stands with the right pool or "
        "species and in the right column.",
        "该表可能填写有误。请检查单位，并确认各数值对应的养殖池、鱼种和列是否正确。",
    ),
    "unknown_species": Text(
        "A name in the table is not known. If it is another name of a species, the referees can add it as an alias.",
        "表中有无法识别的鱼种名称。如果它是某个鱼种的别名，裁判组可将其加入鱼种别名。",
    ),
}


def check_shapes(file: str, groups: Iterable[Mapping[str, Fraction]], warn: Warn) -> None:
    """Looks at the table alone, so the desk can be told while the team is at hand."""
    cause = next(filter(None, map(_misshapen, groups)), None)
    if cause:
        warn(Finding("implausible_sizes", Text("{file}: {cause}", "{file}：{cause}").format(file=file, cause=cause)))


def _misshapen(fish: Mapping[str, Fraction]) -> Text | None:
    length, width, weight = (fish.get(figure) for figure in ("length_cm", "width_cm", "weight_g"))
    if not (length and width and weight):
        return None
    if width >= length:
        return Text(
            "the fish are wider than they are long. Check that length and width are not swapped, and both in cm.",
            "体宽不小于体长。请检查体长与体宽是否写反，且单位均为厘米。",
        )
    if not _SHORTEST_CM <= length <= _LONGEST_CM or width < _LEAST_WIDTH * length:
        return Text(
            "the lengths and widths do not fit a fish. Give both in cm, or write their unit in the heading.",
            "体长与体宽不符合鱼的体形。请以厘米填写，或在表头中注明单位。",
        )
    if not _LEAST_CONDITION <= 100 * weight / length**3 <= _MOST_CONDITION:
        return Text(
            "the weights do not fit the lengths. Give cm and g, or write the units in the headings.",
            "体重与体长不相称。请以厘米和克填写，或在表头中注明单位。",
        )
    return None


def causes(stated: Groups, true: Groups, figures: Mapping[str, Text]) -> list[Text]:
    """For the referees alone. Groups that were not stated are passed over."""
    names = [name for name in true if all(stated[name][figure] for figure in figures)]
    found = []
    for figure, label in figures.items():
        ratios = [stated[name][figure] / true[name][figure] for name in names]
        for factor in _FACTORS:
            if any(1 / _NEAR_FACTOR <= max(ratio, 1 / ratio) / factor <= _NEAR_FACTOR for ratio in ratios):
                off = Text("{figure} is off by a factor of about {factor}.", "{figure}与标准值相差约 {factor} 倍。")
                found.append(off.format(figure=label, factor=factor))

    def error(*pairs: tuple[Text, Text]) -> Fraction:
        errors = [abs(stated[own][at] / true[other][at] - 1) for own, other in pairs for at in figures]
        return sum(errors, Fraction(0)) / len(errors)

    for one, two in combinations(names, 2):
        as_stated = error((one, one), (two, two))
        if as_stated > _COSTLY_ERROR and 3 * error((one, two), (two, one)) < as_stated:
            found.append(Text("{one} and {two} look swapped.", "{one}与{two}的数据疑似互换。").format(one=one, two=two))
    return found[:5]
