"""Why a proposed record cannot be applied to the track as it now stands."""

from __future__ import annotations

from judging.ledger._moves import MOVES
from judging.ledger.actions import FILE_RULED, READING_CHANGED
from judging.ledger.facts import hand_ins_by_slot, override_basis, ruled_file_basis, run_counts
from judging.ledger.models import Record
from judging.ledger.state import RunState, TrackState
from scoring.rulebook import Rulebook
from scoring.text import Text

RUN_IS_GONE = Text(
    "This run no longer counts: it has been replaced, or its team or round removed.",
    "该次上场已不再计分：已被重赛取代，或该队、该轮已被移除。",
)
HAND_IN_IS_GONE = Text(
    "That hand-in has been voided or moved. Look at the run again.",
    "该次提交已被作废或调换。请重新查看本次上场。",
)
RERUN_NOT_BEGUN = Text(
    "This is a re-run that has not started, so it cannot be run again. It can be withdrawn on the run's page.",
    "本次重赛尚未开始，不能再次安排重赛。如需取消，可在该次上场的页面撤销重赛。",
)
_OTHER_FILES = Text(
    "The team's files have changed since this override was typed. Look at the new measures first.",
    "填写改判后，该队的文件已有变动。请先查看新的测量值。",
)
_HANDED_IN_ANEW = Text(
    "The file has been handed in anew since this was proposed. Look at it again.",
    "提出此更改后，该文件已重新提交。请重新查看。",
)
_OTHER_PHOTO = Text(
    "The photo or its corners have changed since this mask was painted. Paint it again.",
    "标注之后，照片或角点已有变动。请重新标注。",
)


def counts(state: TrackState, run_id: int) -> bool:
    return run_counts(state, run_id)


def has_begun(rulebook: Rulebook, run: RunState) -> bool:
    """A secret layout is laid out beforehand, so it starts nothing."""
    secret = {each.name for each in rulebook.inputs if each.confidential}
    entered = any(cell["value"] is not None for name, cell in run["cells"].items() if name not in secret)
    return entered or run["confirmed"] is not None or any(not each["void"] for each in run["hand_ins"])


def obstacle_to(rulebook: Rulebook, state: TrackState, record: Record) -> Text | None:
    if record.run_id is None:
        return None
    facts = record.payload
    run_ids = [record.run_id, *([facts["to"]] if record.action in MOVES else [])]
    # A review changes nothing, and may be of a run that has been replaced.
    if record.action != "refusal.reviewed" and not all(counts(state, each) for each in run_ids):
        return RUN_IS_GONE
    run = state["runs"][str(record.run_id)]
    standing = {
        each["seq"] for run_id in run_ids for each in state["runs"][str(run_id)]["hand_ins"] if not each["void"]
    }
    if record.action in MOVES:
        return None if standing >= set(facts["hand_ins"]) else HAND_IN_IS_GONE
    if record.action == "hand_in.voided" and all(each["seq"] != facts["supersedes"] for each in run["hand_ins"]):
        return HAND_IN_IS_GONE
    if record.action == "run.reopened" and is_idle_rerun(rulebook, state, record.run_id):
        return RERUN_NOT_BEGUN
    if record.action == READING_CHANGED:
        counting = {slot: each["seq"] for slot, each in hand_ins_by_slot(run).items()}
        if any(counting.get(slot) != facts["hand_in"] for slot in facts["read_as"]):
            return _HANDED_IN_ANEW
    for name, given in facts.get("overrides", {}).items():
        if given and given["basis"] != override_basis(rulebook, run, name):
            return _OTHER_FILES
    for slot, bundle in facts["files"].items() if record.action == FILE_RULED else ():
        if bundle and facts["basis"] != ruled_file_basis(rulebook, run, slot):
            return _OTHER_PHOTO
    return None


def is_idle_rerun(rulebook: Rulebook, state: TrackState, run_id: int) -> bool:
    is_rerun = Record.objects.filter(run=run_id, action="run.reopened").exists()
    return is_rerun and not has_begun(rulebook, state["runs"][str(run_id)])
