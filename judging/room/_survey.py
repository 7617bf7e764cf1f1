"""The slow look at one track, which scores it. It is the same for every viewer, and holds no score."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum

from competition.models import Track
from judging.ledger.facts import is_counted
from judging.ledger.reader import current_state
from judging.oversight.blockers import Why, blockers_of
from judging.oversight.comparison import results_or_none
from judging.oversight.reviews import unreviewed_refusals
from judging.oversight.watch import failed_jobs
from judging.reference.readiness import Item, State, readiness
from judging.room import _waits
from judging.room._waits import Wait
from judging.sheets._queue import signable
from judging.sheets.content.source import Source
from judging.sheets.kinds import SIGNED_PAPERS, Paper, Signer
from judging.sheets.signatures import Signatures
from judging.sheets.status import places_now
from judging.standings._pace import Forecast
from judging.standings._turns import _first_record, coming
from judging.standings.results import TrackResults
from scoring.text import Text


class Phase(Enum):
    SETTING_UP = Text("Being set up", "筹备中")
    READY = Text("Ready to start", "可以开赛")
    RUNNING = Text("Under way", "比赛中")
    CLOSING = Text("All have run", "待定榜")
    SIGNING = Text("Final, being signed", "已定榜，待签字")
    DONE = Text("Final and signed", "已定榜并签字")
    UNKNOWN = Text("State unknown", "状态不明")

    @property
    def is_before_start(self) -> bool:
        return self in (Phase.SETTING_UP, Phase.READY)

    @property
    def is_final(self) -> bool:
        return self in (Phase.SIGNING, Phase.DONE)


@dataclass(frozen=True)
class Survey:
    """A team that is out has no `runs` to make. `first_run` has, for some of `waits`, the run at which to begin."""

    phase: Phase
    runs: int = 0
    done: int = 0
    on_field: Sequence[Text] = ()
    to_set_up: Sequence[Item] = ()
    waits: Mapping[Wait, int] = field(default_factory=dict)
    first_run: Mapping[Wait, int] = field(default_factory=dict)
    forecast: Forecast | None = None

    @property
    def left(self) -> int:
        return self.runs - self.done


_BLOCKING = {
    Why.REFERENCE: _waits.REFERENCE,
    Why.INCOMPLETE: _waits.INCOMPLETE,
    Why.JOB: _waits.MEASURING,
    Why.METHODS: _waits.METHODS,
    Why.CONFLICT: _waits.CONFLICTS,
    Why.WARNING: _waits.WARNINGS,
    Why.APPEAL: _waits.APPEALS,
    Why.UNSIGNED: _waits.RUN_RECORDS,
}


def survey_of(track: Track) -> Survey:
    state = current_state(track)
    results = results_or_none(track, state)
    if results is None:
        return Survey(Phase.SIGNING if state["final"] else Phase.RUNNING, waits={_waits.UNSCORABLE: 1})
    secret = {each.name for each in results.setup.rulebook.inputs if each.confidential}
    to_come = [run for team in results.teams for run in team.to_come]
    made = [run for run in results.runs if is_counted(run.team, run.run_state) and not run.team["withdrawn"]]
    on_field = [run.label for run in to_come if _first_record(run.run_state, secret)]
    found = list(_waiting(track, results))
    to_set_up: list[Item] = []
    if state["final"]:
        unsigned = any(wait in (_waits.SCORE_SHEETS, _waits.NOTARY) for wait, _ in found)
        phase = Phase.SIGNING if unsigned else Phase.DONE
    elif made or on_field:
        phase = Phase.RUNNING if to_come else Phase.CLOSING
        if not (to_come or state["awards"].get("grades")):
            found.append((_waits.NO_GRADES, None))
    else:
        ready = readiness(track, results)
        phase = Phase.SETTING_UP if ready.state in (State.NEEDED, State.CHECKING) else Phase.READY
        to_set_up = sorted(ready.open_items, key=lambda item: item.state is not State.NEEDED)
        found = [(wait, run_id) for wait, run_id in found if wait not in (_waits.REFERENCE, _waits.MEASURING)]
    first_run = {wait: run_id for wait, run_id in reversed(found) if run_id}
    waits = Counter(wait for wait, _ in found)
    forecast = coming(track, state).forecast if to_come else None
    return Survey(phase, len(made) + len(to_come), len(made), on_field, to_set_up, waits, first_run, forecast)


def _waiting(track: Track, results: TrackResults) -> Iterator[tuple[Wait, int | None]]:
    """One for each thing that waits, with its run."""
    final = results.state["final"]
    for blocker in blockers_of(track, results):
        if blocker.why in _BLOCKING and (blocker.why is Why.APPEAL or not final):
            yield _BLOCKING[blocker.why], blocker.run_id
    yield from ((_waits.FAILED_JOBS, None) for _ in failed_jobs(track, results))
    yield from ((_waits.REFUSALS, None) for _ in unreviewed_refusals(track))
    if final:
        source, signatures = Source(track, results), Signatures(track, results.state["seq"])
        for paper in SIGNED_PAPERS:
            for result in signable(source, paper):
                empty = {each.signer for each in places_now(source, signatures, paper, result) if not each.signature}
                if paper is Paper.SCORE_SHEET and empty - {Signer.NOTARY}:
                    yield _waits.SCORE_SHEETS, result.run_id
                if Signer.NOTARY in empty:
                    yield _waits.NOTARY, None
