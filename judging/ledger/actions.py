"""Every kind of record, and what it does to a track's state.

Services decide and refuse; these only apply what was decided, so an old ledger always adds up the same way.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from judging.ledger._awards import (
    AWARD_GIVEN,
    AWARD_WITHDRAWN,
    AWARDS_SET,
    CERTIFICATE_DESIGNED,
    give_award,
    set_awards,
    withdraw_award,
)
from judging.ledger._moves import HAND_IN_MOVED, RERUN_RESTORED, RERUN_WITHDRAWN, RUN_MOVED, exchange
from judging.ledger._rules import RULES_SET, set_rules
from judging.ledger.models import Record
from judging.ledger.state import Cell, HandIn, Overridden, RuledFile, RunState, Share, TeamState, TrackState, empty_run
from scoring.text import Text

MEASURE_TAKEN, MEASURES_KEPT, METHODS_ADOPTED = "measure.taken", "measures.kept", "methods.adopted"
READING_CHANGED, FILE_RULED = "reading.changed", "file.ruled"
ROUNDS_OPENED, TEAM_DISQUALIFIED = "rounds.opened", "team.disqualified"


@dataclass(frozen=True)
class Action:
    """`effect` is None for a fact that changes no score. Only those `after_final` are taken on a final track."""

    label: Text
    effect: Callable[[TrackState, Record], None] | None = None
    needs_reason: bool = False
    after_final: bool = False


def apply(state: TrackState, record: Record) -> None:
    if effect := ACTIONS[record.action].effect:
        effect(state, record)
    state["seq"], state["head"] = record.seq, record.hash


def _run(state: TrackState, record: Record) -> RunState:
    return state["runs"][str(record.run_id)]


def _team(state: TrackState, record: Record) -> TeamState:
    return state["teams"][str(record.payload["team"])]


def _open_track(state: TrackState, record: Record) -> None:
    facts = record.payload
    state.update(
        {"rulebook": facts["rulebook"], "version": facts["version"], "title": facts["title"], "seed": facts["seed"]}
    )
    state["rulings"] |= facts.get("rulings", {})
    state["rules"] = facts.get("rules")
    state["methods"], state["keeps_measures"] = dict(facts.get("methods", {})), "methods" in facts


def _take_measure(state: TrackState, record: Record) -> None:
    state["measured"].setdefault(record.payload["key"], record.seq)


def _keep_measures(state: TrackState, record: Record) -> None:
    state["keeps_measures"] = True


def _adopt_methods(state: TrackState, record: Record) -> None:
    state["methods"] |= record.payload["methods"]


def _rename_track(state: TrackState, record: Record) -> None:
    state["title"] = record.payload["title"]


def _set_rulings(state: TrackState, record: Record) -> None:
    state["rulings"] |= record.payload["rulings"]


def _set_reference(state: TrackState, record: Record) -> None:
    merged = state["reference"] | record.payload["reference"]
    state["reference"] = {name: value for name, value in merged.items() if value is not None}


def _set_final(state: TrackState, record: Record) -> None:
    state["final"] = record.action == "track.finalised"
    state["finalised"] = record.seq if state["final"] else None


def _register_team(state: TrackState, record: Record) -> None:
    state["teams"][str(record.payload["team"])] = TeamState(
        name="", sampled_as=record.payload["name"], division=None, organisation="", withdrawn=False, run=0, runs=[]
    )
    _change_team(state, record)
    _open_run(state, record)
    _open_rounds(state, record)


def _change_team(state: TrackState, record: Record) -> None:
    facts = record.payload
    team = _team(state, record)
    team.update({"name": facts["name"], "division": facts["division"], "organisation": facts["organisation"]})
    # Only an import gives it, for a team that was renamed elsewhere.
    team["sampled_as"] = facts.get("sampled_as", team["sampled_as"])


def _remove_team(state: TrackState, record: Record) -> None:
    state["teams"].pop(str(record.payload["team"]), None)


def _withdraw_team(state: TrackState, record: Record) -> None:
    _team(state, record)["withdrawn"] = record.payload["withdrawn"]


def _open_run(state: TrackState, record: Record) -> None:
    assert record.run_id is not None
    _let_count(_team(state, record), record.payload.get("round", 1), record.run_id)
    state["runs"][str(record.run_id)] = empty_run()


def _open_rounds(state: TrackState, record: Record) -> None:
    for each in record.payload.get("opened", ()):
        _let_count(state["teams"][str(each["team"])], each["round"], each["run"])
        state["runs"][str(each["run"])] = empty_run()


def _restore_run(state: TrackState, record: Record) -> None:
    _let_count(_team(state, record), record.payload.get("round", 1), record.payload["restores"])


def _let_count(team: TeamState, number: int, run_id: int) -> None:
    team["runs"][number - 1 : number] = [run_id]
    team["run"] = team["runs"][0]


def _disqualify_team(state: TrackState, record: Record) -> None:
    team = _team(state, record)
    team.pop("disqualified", None)
    if record.payload["disqualified"]:
        team["disqualified"] = record.reason


def _enter(state: TrackState, record: Record) -> None:
    run, entry = _run(state, record), record.payload

    def cell(value: object) -> Cell:
        return Cell(value=value, seq=record.seq, device=entry.get("device", ""), corrected=bool(record.reason))

    run["cells"] |= {name: cell(value) for name, value in entry["values"].items()}
    for name, value in entry.get("disputed", {}).items():
        # A tablet's later word on a cell replaces its earlier one.
        others = [each for each in run["disputed"].get(name, []) if each["device"] != entry["device"]]
        run["disputed"][name] = [*others, cell(value)]
        if entry.get("counted"):
            run["disputed"][name][-1]["counted"] = True
    for name in list(run["disputed"]):
        standing = run["cells"][name]["value"] if name in run["cells"] else None
        run["disputed"][name] = [
            each for each in run["disputed"][name] if each["value"] != standing or each.get("counted")
        ]
        if not run["disputed"][name] or name in entry.get("settles", ()):
            del run["disputed"][name]
    for name, value in entry.get("shelved", {}).items():
        run.setdefault("shelved", {}).setdefault("cells", {})[name] = cell(value)
    if entry.get("confirm") and run["confirmed"] is None:
        run["confirmed"] = cell(True)
    _note_shares(run, record)


def _note_shares(run: RunState, record: Record) -> None:
    entry = record.payload
    if record.reason and "tallies" in run:
        run["tallies"] = {key: each for key, each in run["tallies"].items() if key.split("/")[0] not in entry["values"]}
    for key, added in entry.get("added", {}).items():
        shares = run.setdefault("tallies", {}).setdefault(key, {})
        old = shares.get(entry["device"], Share(who="", added=0, tapped=False))
        shares[entry["device"]] = Share(
            who=record.actor_name, added=old["added"] + added, tapped=old["tapped"] or entry["counted"]
        )


def _hand_in(state: TrackState, record: Record) -> None:
    facts = record.payload
    _run(state, record)["hand_ins"].append(
        HandIn(
            seq=record.seq,
            received_at=facts["received_at"],
            stops_clock=facts["stops_clock"],
            files=facts["files"],
            void=False,
            read_as=dict(facts.get("read_as", {})),
        )
    )


def _change_reading(state: TrackState, record: Record) -> None:
    for hand_in in _run(state, record)["hand_ins"]:
        if hand_in["seq"] == record.payload["hand_in"]:
            hand_in["read_as"] = hand_in.get("read_as", {}) | record.payload["read_as"]


def _rule_file(state: TrackState, record: Record) -> None:
    ruled = _run(state, record)["ruled_files"]
    for slot, bundle in record.payload["files"].items():
        if bundle is None:
            ruled.pop(slot, None)
        else:
            ruled[slot] = RuledFile(bundle=bundle, reason=record.reason, basis=record.payload["basis"], seq=record.seq)


def _void_hand_in(state: TrackState, record: Record) -> None:
    for hand_in in _run(state, record)["hand_ins"]:
        hand_in["void"] |= hand_in["seq"] == record.payload["supersedes"]


def _override(state: TrackState, record: Record) -> None:
    overrides = _run(state, record)["overrides"]
    for name, given in record.payload["overrides"].items():
        if given is None:
            overrides.pop(name, None)
        else:
            overrides[name] = Overridden(
                value=given["value"], reason=record.reason, basis=given["basis"], seq=record.seq
            )


ACTIONS = {
    "track.opened": Action(Text("Track opened", "开设赛道"), _open_track),
    "track.renamed": Action(Text("Track renamed", "赛道更名"), _rename_track),
    "track.finalised": Action(Text("Results finalised", "定榜"), _set_final),
    "track.reopened": Action(Text("Track reopened", "撤销定榜"), _set_final, needs_reason=True, after_final=True),
    RULES_SET: Action(Text("Rules changed", "修改规则"), set_rules),
    AWARDS_SET: Action(Text("Awards set", "设定奖项"), set_awards),
    AWARD_GIVEN: Action(Text("Special award given", "颁发单项奖"), give_award, needs_reason=True),
    AWARD_WITHDRAWN: Action(Text("Special award withdrawn", "撤销单项奖"), withdraw_award, needs_reason=True),
    CERTIFICATE_DESIGNED: Action(Text("Certificates designed", "设定证书样式"), after_final=True),
    "rulings.set": Action(Text("Rulings set", "设定裁定口径"), _set_rulings),
    "reference.set": Action(Text("Reference set", "设定标准值"), _set_reference),
    "draw.made": Action(Text("Draw made", "抽签")),
    "heats.set": Action(Text("Heats set", "编排场次")),
    "stage.chosen": Action(Text("Finalists chosen", "确定晋级名单")),
    "team.registered": Action(Text("Team registered", "队伍报名"), _register_team),
    "team.changed": Action(Text("Team changed", "修改队伍信息"), _change_team),
    "team.checked_in": Action(Text("Check-in", "检录")),
    "team.removed": Action(Text("Team removed", "移除队伍"), _remove_team, needs_reason=True),
    "team.withdrawn": Action(Text("Withdrawal", "退赛状态变更"), _withdraw_team, needs_reason=True),
    TEAM_DISQUALIFIED: Action(Text("Team’s qualification", "队伍资格变更"), _disqualify_team, needs_reason=True),
    ROUNDS_OPENED: Action(Text("Further rounds opened", "增开轮次"), _open_rounds),
    "run.reopened": Action(Text("Re-run ordered", "安排重赛"), _open_run, needs_reason=True),
    RERUN_WITHDRAWN: Action(Text("Re-run withdrawn", "撤销重赛"), _restore_run, needs_reason=True),
    RERUN_RESTORED: Action(Text("Re-run restored", "恢复重赛"), _restore_run, needs_reason=True),
    RUN_MOVED: Action(Text("Run moved between teams", "调换上场所属队伍"), exchange, needs_reason=True),
    HAND_IN_MOVED: Action(Text("Hand-in moved between teams", "调换提交所属队伍"), exchange, needs_reason=True),
    "entry.made": Action(Text("Entry", "录入"), _enter),
    "entry.refused": Action(Text("Entry refused and kept", "录入被拒（已留存）"), after_final=True),
    "photo.taken": Action(Text("Photo", "拍照留存")),
    "outbox.loaded": Action(Text("Saved outbox loaded", "导入发件箱文件"), after_final=True),
    "conflict.settled": Action(Text("Conflict decided", "裁定录入冲突"), _enter, needs_reason=True),
    "entry.corrected": Action(Text("Correction", "更正"), _enter, needs_reason=True),
    "measure.overridden": Action(Text("Override of a measure", "测量值改判"), _override, needs_reason=True),
    MEASURE_TAKEN: Action(Text("Measure taken", "完成测量"), _take_measure, after_final=True),
    MEASURES_KEPT: Action(Text("Earlier measures recorded", "此前的测量值记入台账"), _keep_measures),
    METHODS_ADOPTED: Action(
        Text("Measured again by newer methods", "按新方法重新测量"), _adopt_methods, needs_reason=True
    ),
    READING_CHANGED: Action(Text("File read another way", "更改文件读取方式"), _change_reading, needs_reason=True),
    FILE_RULED: Action(Text("Corrected by a referee", "裁判人工修正"), _rule_file, needs_reason=True),
    "warning.reviewed": Action(Text("Warning reviewed", "复核警告")),
    "refusal.reviewed": Action(Text("Refusal reviewed", "复核被拒记录"), after_final=True),
    "appeal.filed": Action(Text("Appeal filed", "提出申诉"), needs_reason=True, after_final=True),
    "appeal.attached": Action(Text("Attachments added to an appeal", "补充申诉材料"), after_final=True),
    "appeal.decided": Action(Text("Appeal decided", "申诉裁决"), needs_reason=True, after_final=True),
    "appeal.remedied": Action(Text("Upheld appeal carried out", "执行申诉裁决"), needs_reason=True),
    "sheet.signed": Action(Text("Sheet signed", "单据签字"), after_final=True),
    "sheet.refused": Action(Text("Team refused to sign", "队伍拒绝签字"), needs_reason=True, after_final=True),
    "hand_in.received": Action(Text("Hand-in", "提交"), _hand_in),
    "hand_in.refused": Action(Text("Hand-in refused and kept", "提交被拒（已留存）"), after_final=True),
    "hand_in.voided": Action(Text("Hand-in voided", "作废提交"), _void_hand_in, needs_reason=True),
}
