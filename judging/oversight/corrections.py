"""Works out the records for each change that the head judge can make to a run. Writes none of them."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import Any

from competition import roster
from competition.errors import Refused
from competition.models import Run
from judging.entry import cells
from judging.ledger.actions import TEAM_DISQUALIFIED
from judging.ledger.facts import override_basis
from judging.ledger.models import Record
from judging.ledger.state import STARTED_AT, STATUS, RunState, TrackState
from judging.oversight.editing import Editable
from judging.oversight.proposals import Proposed
from judging.oversight.values import cell_label, cell_values
from judging.standings.results import TeamResult
from scoring.fields import Measure
from scoring.findings import Problem
from scoring.kinds import Kind, Words
from scoring.measuring import Measurement
from scoring.overrides import deciding_measures, parse_figure
from scoring.rulebook import Rulebook
from scoring.run import Status
from scoring.text import Text

DEVICE = "head-judge"
"""No tablet has this name, so one that has not seen a correction cannot write over it."""

_NO_CHANGE = Text("Nothing was changed.", "没有任何改动。")
_MOVED_ON = Text(
    "That is no longer as the page showed it. Go back, reload the page and look again.",
    "该项已与页面显示的不同。请返回并刷新页面后重新查看。",
)


def editable_cells(rulebook: Rulebook, run: RunState) -> list[Editable]:
    """Every input that a judge enters, and any that an imported folder gave under a name that the rulebook lacks."""
    kinds = {name: kind for name, (_, kind, _) in cells.declared(rulebook).items()}
    ruled = {each.name for each in rulebook.inputs if each.by_referee}
    return [
        Editable(name, cell_label(rulebook, name), kinds.get(name, Words()), raw, partial(_input, kinds.get(name)))
        for name, raw in cell_values(rulebook, run).items()
        if name != STATUS and name not in ruled
    ]


def editable_figures(result: TeamResult, measurement: Measurement) -> list[Editable]:
    run = result.entered
    return [
        Editable(
            measure.name,
            measure.label,
            measure.kind,
            measure.kind.dump(run[measure]) if measure in run else None,
            partial(_figure, measure),
            required=measure not in run,
        )
        for measure in deciding_measures(measurement)
    ]


def correction(run: Run, state: RunState, values: Mapping[str, Any], *, confirm: bool) -> Proposed:
    """A new value for a disputed cell also ends the dispute. A dsq or a dns needs no judge to confirm it."""
    confirm = (confirm or values.get(STATUS) in (Status.DSQ, Status.DNS)) and state["confirmed"] is None
    if not values and not confirm:
        raise Problem(_NO_CHANGE, code="no_change")
    settles = [name for name in values if name in state["disputed"]]
    return "entry.corrected", {"values": dict(values), "device": DEVICE, "confirm": confirm, "settles": settles}, run


def settlement(run: Run, state: RunState, name: str, seq: int) -> Proposed:
    """Decides a conflict for the value that record `seq` brought; 0 stands for a cell that was never set."""
    standing = state["cells"].get(name)
    values = {each["seq"]: each["value"] for each in state["disputed"].get(name, ())}
    values |= {standing["seq"]: standing["value"]} if standing else {0: None}
    if name not in state["disputed"] or seq not in values:
        raise Refused(_MOVED_ON, code="moved_on")
    return "conflict.settled", {"values": {name: values[seq]}, "device": DEVICE, "settles": [name]}, run


def adoption(run: Run, state: RunState, refused: Record) -> Proposed:
    """Counts a refused entry's values after all. Its start is left out, since the moment of it is not known."""
    values = {name: value for name, value in refused.payload["values"].items() if name != STARTED_AT}
    if fault := next(cells.faults(run.track, values, None), None):
        raise Problem(fault.message, field=fault.field)
    return correction(run, state, values, confirm=refused.payload["confirm"])


def override(run: Run, state: RunState, figures: Mapping[str, Any]) -> Proposed:
    if not figures:
        raise Problem(_NO_CHANGE, code="no_change")
    rulebook = run.track.rules
    given = {name: {"value": value, "basis": override_basis(rulebook, state, name)} for name, value in figures.items()}
    return "measure.overridden", {"overrides": given}, run


def withdrawal(run: Run, state: RunState, seq: int) -> Proposed:
    """Takes back the overrides that record `seq` made."""
    names = [name for name, each in state["overrides"].items() if each["seq"] == seq]
    if not names:
        raise Refused(_MOVED_ON, code="moved_on")
    return "measure.overridden", {"overrides": dict.fromkeys(names)}, run


def voiding(run: Run, state: RunState, seq: int) -> Proposed:
    if not any(each["seq"] == seq and not each["void"] for each in state["hand_ins"]):
        raise Refused(_MOVED_ON, code="moved_on")
    return "hand_in.voided", {"supersedes": seq}, run


def rerun(run: Run) -> Proposed:
    return "run.reopened", roster._turn(run) | {"replaces": run.pk}, run


def disqualification(run: Run, state: TrackState, *, disqualified: bool) -> Proposed:
    """Of the whole team, or the end of that. Its runs stay as they are."""
    team = state["teams"].get(str(run.team_id))
    if team is None or ("disqualified" in team) == disqualified:
        raise Refused(_MOVED_ON, code="moved_on")
    return TEAM_DISQUALIFIED, {"team": run.team_id, "disqualified": disqualified}, run


def _input(kind: Kind[Any] | None, raw: Any) -> Any:
    if raw is None:
        return None
    if kind is None:
        raise Problem(Text("is no input of this rulebook. Empty it.", "不是本规则的录入项。请清空。"))
    return kind.dump(kind.parse(raw))


def _figure(measure: Measure[Any], raw: Any) -> Any:
    return measure.kind.dump(parse_figure(measure, raw))
