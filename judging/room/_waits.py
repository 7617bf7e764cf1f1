"""What can wait on a track, for whom, and where it is settled."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from competition.access import Can
from competition.models import RoleName
from scoring.text import Text


@dataclass(frozen=True)
class Door:
    """A page for those who `can`. Its route takes the track, or with `of_run` the first run that waits."""

    can: Can
    route: str
    anchor: str = ""
    of_run: bool = False


@dataclass(frozen=True, eq=False)
class Wait:
    """It is settled behind the first of `doors`; the others only show it. With no `action` nobody need act.

    It is `pressing` if it should be dealt with while runs go on.
    """

    label: Text
    action: Text | None
    whom: RoleName | None
    tone: str
    doors: Sequence[Door]
    pressing: bool = True
    counted: bool = True


_BLOCKERS = Door(Can.REVIEW, "finalise", "blockers")


def _for_head_judge(label: Text, action: Text, tone: str, anchor: str, *others: Door, **details: bool) -> Wait:
    return Wait(label, action, RoleName.HEAD_JUDGE, tone, (Door(Can.DECIDE, "oversight", anchor), *others), **details)


UNSCORABLE = _for_head_judge(
    Text("Cannot be scored", "无法计分"), Text("See what failed", "查看计分故障"), "bad", "health", counted=False
)
UNREADABLE = Wait(
    Text("Its data cannot be read", "数据无法读取"),
    Text("Verify the track", "核验赛道"),
    RoleName.HEAD_JUDGE,
    "bad",
    (Door(Can.REVIEW, "export"),),
    counted=False,
)
CONFLICTS = _for_head_judge(
    Text("Conflicts", "录入冲突"), Text("Settle conflicts", "裁定冲突"), "bad", "conflicts", _BLOCKERS
)
FAILED_JOBS = _for_head_judge(Text("Failed jobs", "失败的任务"), Text("Retry failed jobs", "重试任务"), "bad", "jobs")
REFUSALS = _for_head_judge(
    Text("Refused entries", "被拒的录入"), Text("Review refusals", "复核被拒录入"), "bad", "refusals"
)
REFERENCE = Wait(
    Text("Reference unfit", "标准值有误"),
    Text("Mend the reference", "修正标准值"),
    RoleName.HEAD_JUDGE,
    "bad",
    (Door(Can.SET_REFERENCE, "reference"), _BLOCKERS),
    counted=False,
)
APPEALS = Wait(
    Text("Appeals", "申诉"),
    Text("Decide appeals", "裁决申诉"),
    RoleName.HEAD_JUDGE,
    "bad",
    (Door(Can.DECIDE, "appeals"), Door(Can.REVIEW, "appeals")),
)
WARNINGS = _for_head_judge(Text("Warnings", "警告"), Text("Review warnings", "复核警告"), "warn", "warnings", _BLOCKERS)
PROPOSALS = _for_head_judge(
    Text("Previewed changes", "待执行的更改"), Text("Apply or drop changes", "处理更改"), "warn", "waiting"
)
METHODS = _for_head_judge(
    Text("Mixed methods", "测量方法不一致"),
    Text("Choose one method", "统一测量方法"),
    "warn",
    "health",
    _BLOCKERS,
    counted=False,
)
UNSENT = Wait(
    Text("Unsent on tablets", "平板未发送"),
    Text("Check the tablets", "检查平板"),
    RoleName.JUDGE,
    "warn",
    (Door(Can.DECIDE, "oversight", "tablets"), Door(Can.ENTER, "entry")),
    pressing=False,
)
STICKS = Wait(
    Text("Sticks not handed in", "文件待提交"),
    Text("Finish the hand-ins", "完成提交"),
    RoleName.DESK,
    "warn",
    (Door(Can.RECEIVE, "desk"),),
    pressing=False,
)
INCOMPLETE = _for_head_judge(
    Text("Incomplete runs", "资料不全"),
    Text("Complete the runs", "补全资料"),
    "warn",
    "lacking",
    _BLOCKERS,
    pressing=False,
)
RUN_RECORDS = Wait(
    Text("Run records to sign", "记录单待签"),
    Text("Sign run records", "签记录单"),
    RoleName.JUDGE,
    "",
    (Door(Can.RECORD, "run-record", of_run=True), _BLOCKERS),
    pressing=False,
)
MEASURING = Wait(Text("Being measured", "测量中"), None, None, "info", (_BLOCKERS,), pressing=False)
NO_GRADES = Wait(
    Text("No award grades", "未设奖项等级"),
    None,
    RoleName.ORGANISER,
    "warn",
    (Door(Can.REVIEW, "track-awards"),),
    counted=False,
)
"""Only a reminder: a track may do without, but finalising fixes them."""
SCORE_SHEETS = Wait(
    Text("Score sheets to sign", "成绩单待签"),
    Text("Sign score sheets", "签成绩单"),
    RoleName.HEAD_JUDGE,
    "",
    (Door(Can.SIGN, "score-sheet", of_run=True),),
)
NOTARY = Wait(
    Text("Sheets to notarise", "待公证"),
    Text("Sign as the notary", "公证员签字"),
    RoleName.NOTARY,
    "",
    (Door(Can.NOTARISE, "sheets-sign-all"), Door(Can.SIGN, "sheets")),
)

IN_ORDER = (
    *(UNREADABLE, UNSCORABLE, CONFLICTS, FAILED_JOBS, REFUSALS, REFERENCE, APPEALS, WARNINGS, PROPOSALS, METHODS),
    *(UNSENT, STICKS, INCOMPLETE, RUN_RECORDS, MEASURING, NO_GRADES, SCORE_SHEETS, NOTARY),
)
"""The most urgent first."""
