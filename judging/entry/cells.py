"""The cells of a run: which exist, who may set them, and what they may hold."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from datetime import datetime
from typing import Any

from competition.access import Can, allows, roles_in
from competition.models import Person, Run, Track
from judging.ledger.facts import cell_value, clocked_time_s, entered_run, setup_of
from judging.ledger.state import STARTED_AT, STATUS, RunState, TrackState
from scoring.admission import admit, unknown_key
from scoring.compounds import ListOf
from scoring.fields import TIME, Input
from scoring.findings import Finding, Problem
from scoring.kinds import Kind, is_blank
from scoring.rulebook import Rulebook
from scoring.run import ENTERED_STATUSES, Status
from scoring.text import Text, excerpt

_SAME_START_S = 5
_BY_REFEREE = Text("{label}: only the head judge rules this, with a reason.", "{label}：须由裁判长说明理由后裁定。")
_NOT_YOUR_SEAT = Text("These marks are another judge's.", "这是其他裁判员的评分。")


def declared(rulebook: Rulebook) -> dict[str, tuple[Input[Any], Kind[Any], int | None]]:
    """By a cell's name: its input, the kind of its value, and its seat if it is one place of a panel."""
    found: dict[str, tuple[Input[Any], Kind[Any], int | None]] = {}
    for each in rulebook.inputs:
        if each.panel and isinstance(each.kind, ListOf):
            seats = range(1, (each.kind.length or 0) + 1)
            found |= {f"{each.name}.{seat}": (each, each.kind.item, seat) for seat in seats}
        else:
            found[each.name] = (each, each.kind, None)
    return found


def may_use_seat(person: Person | None, track: Track, seat: int) -> bool:
    """A panel judge sees and sets the marks of one seat; the head judge, those of all."""
    if person is None or allows(person, Can.DECIDE, track):
        return True
    return any(role.seat == seat for role in roles_in(person, track))


def faults(
    track: Track, values: Mapping[str, Any], by: Person | None, rulebook: Rulebook | None = None
) -> Iterator[Finding]:
    """What is impossible in `values`. Gaps pass: the judge may still be filling them in."""
    known = declared(rulebook or track.rules)
    for name, value in values.items():
        try:
            if name == STATUS:
                if value is not None and value not in ENTERED_STATUSES:
                    raise unknown_key(value, ENTERED_STATUSES)
            elif name == STARTED_AT:
                if value is not True and value is not None:
                    raise Problem(Text("The start is either true or null.", "开始标记只能是 true 或 null。"))
            elif name not in known:
                raise unknown_key(name, known)
            else:
                _check(track, by, value, *known[name])
        except Problem as problem:
            yield problem.finding.about(excerpt(name, 80))


def _check(track: Track, by: Person | None, value: Any, source: Input[Any], kind: Kind[Any], seat: int | None) -> None:
    if seat is not None and not may_use_seat(by, track, seat):
        raise Problem(_NOT_YOUR_SEAT, code="not_your_seat")
    if source.by_referee:
        raise Problem(_BY_REFEREE.format(label=source.label), code="by_referee")
    try:
        kind.check_unfinished(value)
    except Problem as problem:
        raise problem.within(source.label) from None


def same(rulebook: Rulebook, name: str, ours: Any, theirs: Any) -> bool:
    """Whether two tablets agree: `12.50` is `12.5`, and two thumbs never start a clock at the same instant."""
    if name == STATUS:
        return bool((ours or Status.FINISHED) == (theirs or Status.FINISHED))
    if name == STARTED_AT and ours and theirs:
        return abs((datetime.fromisoformat(ours) - datetime.fromisoformat(theirs)).total_seconds()) <= _SAME_START_S
    if name == STARTED_AT:
        return not ours and not theirs
    source, kind, seat = declared(rulebook)[name]
    default = source.default if seat is None else None
    return bool(_meaning(kind, ours, default) == _meaning(kind, theirs, default))


def changes_result(rulebook: Rulebook, run: RunState, name: str, value: Any) -> bool:
    """Whether this would alter what a judge confirmed. A panel judge who is still marking alters nothing."""
    standing = cell_value(run, name)
    if same(rulebook, name, value, standing):
        return False
    _, kind, seat = declared(rulebook).get(name, (None, None, None))
    if kind is None or seat is None:
        return True
    whole = cell_value(run, name.rpartition(".")[0])
    return whole is not None or is_complete(kind, standing)


def is_complete(kind: Kind[Any], raw: Any) -> bool:
    return not is_blank(raw) and not isinstance(_meaning(kind, raw, None), _Unfinished)


def is_clocked(rulebook: Rulebook, run: RunState, name: str) -> bool:
    """Whether the cell is a time that the desk has set. Only a correction, with its reason, takes its place."""
    return name == TIME.name and clocked_time_s(rulebook, run) is not None


def unconfirmable(state: TrackState, run: Run) -> list[Finding]:
    """What the judge must still put right. Files, a panel's marks and a time that the desk sets may come later."""
    setup = setup_of(state)
    rulebook, run_state = setup.rulebook, state["runs"][str(run.pk)]
    later = {each.name for each in rulebook.inputs if each.panel or each.by_referee}
    if rulebook.hand_in_stops_clock and cell_value(run_state, STARTED_AT):
        later.add(TIME.name)
    ours = {STATUS, *(each.name for each in rulebook.inputs)} - later
    admitted = admit(setup, entered_run(rulebook, state["teams"][str(run.team_id)], run_state))
    files = {slot.name for slot in rulebook.files}
    problems = admitted.problems
    # A rule file's own checks need no file, reference or panel, so they need not wait for one.
    only_own_checks = rulebook.source_rules is not None and not (rulebook.amends and rulebook.amends.check)
    if only_own_checks and rulebook.check and problems and not any(each.field in ours for each in problems):
        problems = tuple(rulebook.check(admitted))
    # Where a file may stand in for an input, its lack is the desk's matter.
    return [
        problem
        for problem in problems
        if problem.field in ours and not (problem.field in files and problem.code == "missing")
    ]


class _Unfinished(list[Any]):
    """Wraps a value that does not parse yet."""


def _meaning(kind: Kind[Any], raw: Any, default: Any) -> Any:
    if is_blank(raw):
        return default
    try:
        return kind.parse(raw)
    except Problem:
        return _Unfinished([raw])
