"""The readings that hold for every rulebook. The rules page and the sheets list them after a rulebook's own."""

from typing import Any

from scoring.compounds import ListOf, LonLat
from scoring.fields import FixedRuling, ReferenceValue
from scoring.kinds import Kind
from scoring.rulebook import Rulebook
from scoring.text import Text

_ROUNDING = FixedRuling(
    Text("Rounding", "取整"),
    Text(
        "Entered values and their ratios stay exact. Measures from geometry, images and logs, and every score "
        "line, are rounded half up to 0.01. Later lines, the total and the ranking use the printed values.",
        "录入值及其比值保持精确。由几何、图像和传感器记录得到的测量值以及每个得分项，均四舍五入到 0.01；"
        "后续得分项、总分和排名都采用打印出的数值。",
    ),
)
_FINISHERS = FixedRuling(
    Text("Finishers", "完赛"),
    Text(
        "A time equal to the limit is within it. Unless its rulebook says otherwise, a team over the limit did "
        "not finish: it gets 0 on lines that compare times, keeps its other points and is ranked.",
        "用时等于限时不算超时。除本赛道规则另有规定外，超时记为未完赛：比较用时的得分项得 0 分，其余得分保留，"
        "并参加排名。",
    ),
)
_WHO_IS_COMPARED = FixedRuling(
    Text("Who is compared", "比较范围"),
    Text(
        "Each division is compared and ranked alone. A team that is disqualified, did not start or is "
        "incomplete has no total or rank, and changes nobody's points.",
        "各组别分别比较、分别排名。取消资格、未上场或资料不全的队伍不计总分和名次，也不影响其他队伍的得分。",
    ),
)
_NOBODY_TO_COMPARE = FixedRuling(
    Text("Nobody to compare with", "没有可比较的差异"),
    Text(
        "If a line compares teams and all have the same value, or there is only one, each gets full points.",
        "在队伍之间比较的得分项，若各队数值相同或只有一支队伍，则均得满分。",
    ),
)
_FLOORS = FixedRuling(
    Text("Floors and ceilings", "得分上下限"),
    Text(
        "No line that enters the total falls below 0, except a penalty. The total is neither capped nor floored.",
        "除扣分项外，计入总分的得分项最低为 0 分。总分不设上限和下限。",
    ),
)
_SHARED_RANKS = FixedRuling(
    Text("Shared ranks", "并列名次"),
    Text(
        "Teams that are equal after all tie-breaks share a rank, and the next is skipped (1, 2, 2, 4).",
        "按同分规则仍无法区分的队伍名次并列，其后名次顺延（1、2、2、4）。",
    ),
)
_LENGTHS = FixedRuling(
    Text("Lengths and areas", "长度与面积"),
    Text(
        "They are taken in the site's WGS84 UTM zone. 1 mu is 10,000/15 m².",
        "在场地所在的 WGS84 UTM 投影带内计算。1 亩为 10,000/15 平方米。",
    ),
)
_DENSE_RANKS = FixedRuling(
    _SHARED_RANKS.label,
    Text(
        "Teams that are equal after all tie-breaks share a rank, and none is skipped (1, 2, 2, 3).",
        "按同分规则仍无法区分的队伍名次并列，其后名次连续（1、2、2、3）。",
    ),
)
_OWN_ROUNDING = FixedRuling(
    _ROUNDING.label,
    Text(
        "Entered values and their ratios stay exact. Measures are rounded half up to 0.01, and each score line to "
        "the decimals that the rules give it. Later lines, the total and the ranking use the printed values.",
        "录入值及其比值保持精确。测量值四舍五入到 0.01，各得分项按规则规定的小数位数四舍五入；"
        "后续得分项、总分和排名都采用打印出的数值。",
    ),
)
COMMON_RULINGS = (_ROUNDING, _FINISHERS, _WHO_IS_COMPARED, _NOBODY_TO_COMPARE, _FLOORS, _SHARED_RANKS, _LENGTHS)


def _common_rulings(rulebook: Rulebook, *, compares_teams: bool) -> list[FixedRuling]:
    """Those that can bear on a result under `rulebook`."""
    kinds = [each.kind for each in rulebook.inputs]
    kinds += [each.kind for each in rulebook.reference if isinstance(each, ReferenceValue)]
    applies = {
        _FINISHERS: rulebook.dnf_is_ranked and bool(rulebook.limit_s),
        _NOBODY_TO_COMPARE: compares_teams,
        _LENGTHS: any(_holds_positions(kind) for kind in kinds),
    }
    amended = {_SHARED_RANKS: _DENSE_RANKS} if rulebook.dense_ranks else {}
    if any(line.decimals != 2 for line in (*rulebook.each_run, *rulebook.lines, rulebook.total)):
        amended[_ROUNDING] = _OWN_ROUNDING
    return [amended.get(each, each) for each in COMMON_RULINGS if applies.get(each, True)]


def _holds_positions(kind: Kind[Any]) -> bool:
    return _holds_positions(kind.item) if isinstance(kind, ListOf) else isinstance(kind, LonLat)
