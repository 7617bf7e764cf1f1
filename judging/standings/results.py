"""A track's full results, confidential parts included. Officials' pages, sheets and snapshots all start here."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property
from itertools import groupby

from django.conf import settings

from competition import models
from competition.models import Track
from judging import broker
from judging.files import store
from judging.jobs.models import Job
from judging.jobs.queue import Work
from judging.ledger.facts import Turn, entered_run, is_counted, is_late, rulebook_in, setup_of, turns
from judging.ledger.models import Record
from judging.ledger.reader import current_state
from judging.ledger.state import RunState, TeamState, TrackState
from judging.standings import _figures
from scoring import jobs as core_jobs
from scoring.admission import Setup, admit, is_ranked
from scoring.evidence.lettering import with_font
from scoring.findings import Finding
from scoring.formulas._scope import round_label
from scoring.jobs import Outcome
from scoring.lines import RoundSheet
from scoring.measuring import Evidence
from scoring.rounds import team_of_rounds
from scoring.run import Override, Run
from scoring.standings import Row, rank_track
from scoring.text import Text

MEASURING = Finding("measuring", Text("The files are being measured.", "正在测量提交的文件。"))
_LATE = Text("{label}: it was handed in or replaced after the run began.", "{label}：在上场开始之后才提交或更换。")
UNCONFIRMED = Finding("unconfirmed", Text("No judge has confirmed this run yet.", "裁判员尚未确认本次上场。"))


class Stage(StrEnum):
    WAITING = "waiting"
    RUNNING = "running"
    MEASURING = "measuring"
    BLOCKED = "blocked"
    SCORED = "scored"

    @property
    def label(self) -> Text:
        return _STAGE_LABELS[self]


_STAGE_LABELS = {
    Stage.WAITING: Text("Yet to run", "待上场"),
    Stage.RUNNING: Text("Under way", "比赛中"),
    Stage.MEASURING: Text("Being measured", "测量中"),
    Stage.BLOCKED: Text("Awaiting data", "待补全"),
    Stage.SCORED: Text("Scored", "已出分"),
}


@dataclass(frozen=True)
class Task:
    """A piece of work that the state calls for, and its job if there is one yet.

    It is `outdated` if what counts was measured by an earlier version of the method than the one that is installed.
    """

    work: Work
    job: Job | None
    field: str
    outdated: bool = False

    @property
    def method(self) -> int:
        return core_jobs.method_of(self.work.spec)

    @property
    def outcome(self) -> Outcome | None:
        """None while the job is open. A failed job reads as a problem with the file."""
        if self.job is None or self.job.is_open:
            return None
        if self.job.state == Job.State.DONE:
            return Outcome.load(self.job.result["outcome"])
        message = Text("{cause} The file is kept. Call the head judge.", "{cause}文件已保留，请联系裁判长。")
        return Outcome(problem=Finding("job_failed", message.format(cause=Text.load(self.job.error)), self.field))


@dataclass(frozen=True)
class TeamResult:
    """`row` is what counts. `entered` is the run as entered so far, with its measures, confirmed or not.

    `checks` holds the desk's check of each handed-in file, by slot.

    Under rules with several runs, a team's result has one of these for each run in `rounds`; its own `run_state` and
    `run_id` are the first round's. A run's result has its `round`, from 1, and a `row` without rank or sheet:
    its points are in `round_sheet`.
    """

    team_id: int
    team: TeamState
    run_state: RunState
    row: Row
    entered: Run
    measurements: Sequence[Task]
    checks: Mapping[str, Task]
    rounds: Sequence[TeamResult] = ()
    round: int | None = None
    round_sheet: RoundSheet | None = None

    @property
    def run_id(self) -> int:
        return self.team["run"]

    @property
    def runs(self) -> Sequence[TeamResult]:
        """A result for each run, whether the rules have one or several."""
        return self.rounds or (self,)

    @property
    def round_label(self) -> Text | None:
        return round_label(self.round - 1) if self.round else None

    @property
    def label(self) -> Text:
        return run_label(self.team["name"], self.round)

    @property
    def to_come(self) -> list[TeamResult]:
        """The runs that no judge has confirmed. A team that is disqualified has none to make."""
        if self.rounds and "disqualified" in self.team:
            return []
        return [each for each in self.runs if not is_counted(each.team, each.run_state)]

    @property
    def overrides(self) -> list[Override]:
        """Those in force. `measure` is the declaration, whose kind shows `value` and `measured`."""
        return [override for each in self.runs for override in each.entered.overrides]

    @property
    def stage(self) -> Stage:
        """With several runs, a team is SCORED from its first run on, unless one of its runs is busy."""
        problems = self.row.run.problems
        if self.rounds:
            stages = {each.stage for each in self.rounds}
            if "disqualified" in self.team:
                return Stage.SCORED
            if busy := [each for each in (Stage.BLOCKED, Stage.MEASURING, Stage.RUNNING) if each in stages]:
                return busy[0]
            is_waiting = self.to_come and not self.row.sheet
            return Stage.BLOCKED if problems else Stage.WAITING if is_waiting else Stage.SCORED
        if UNCONFIRMED in problems:
            return (
                Stage.RUNNING
                if any(cell["value"] is not None for cell in self.run_state["cells"].values())
                else Stage.WAITING
            )
        return Stage.SCORED if not problems else Stage.MEASURING if problems == (MEASURING,) else Stage.BLOCKED


@dataclass(frozen=True)
class TrackResults:
    """`teams` are in the order of the standings. `reference_check` is None while part of the reference is missing."""

    state: TrackState
    setup: Setup
    teams: Sequence[TeamResult]
    reference_check: Task | None

    def of_run(self, run_id: int) -> TeamResult | None:
        """None for a run that no longer counts."""
        return next((result for result in self.runs if result.run_id == run_id), None)

    def of_team(self, team_id: int) -> TeamResult | None:
        return next((result for result in self.teams if result.team_id == team_id), None)

    @cached_property
    def runs(self) -> Sequence[TeamResult]:
        """A result for each run that counts. With one run for each team, these are the `teams`."""
        return [each for result in self.teams for each in result.runs]

    def evidence(self, result: TeamResult) -> list[Evidence]:
        """Pictures can reveal the reference: only for officials until the track is final."""
        done = [task.job for task in result.measurements if task.job and task.job.state == Job.State.DONE]
        pictures = [picture for job in done for picture in stored_pictures(job)]
        illustrate = self.setup.rulebook.illustrate
        for each in result.runs:
            pictures += illustrate(each.row.run) if illustrate and (each.row.sheet or each.round_sheet) else ()
        return [with_font(picture, settings.STATIC_ROOT / "fonts" / "NotoSansSC-Regular.ttf") for picture in pictures]


def run_label(team: str, number: int | None) -> Text:
    """A team's name, and the round if the rules have several."""
    if number is None:
        return Text.of(team)
    return Text("{team} · {round}", "{team} · {round}").format(team=team, round=round_label(number - 1))


def label_of(run: models.Run) -> Text:
    return run_label(run.team.name, run.round if run.round > 1 or run.track.rules.has_rounds else None)


def labels_in(state: TrackState) -> dict[int, Text]:
    """Of the runs that count, by their ids."""
    several = bool(state["teams"]) and rulebook_in(state).has_rounds
    return {each.run_id: run_label(each.team["name"], each.round if several else None) for each in turns(state)}


def track_results(track: Track, state: TrackState | None = None, *, queue_work: bool = False) -> TrackResults:
    """Scores `state` (by default the current one) with the jobs that have ended. `queue_work` asks for the rest."""
    state = state or current_state(track)
    return _results(state, lambda works: _figures.look_up(track, state, works, queue_work=queue_work))


def recorded_results(state: TrackState, records: Iterable[Record]) -> TrackResults:
    """Scores `state` with the measures among `records`, and with no database. File checks have no outcome here."""
    return _results(state, lambda works: _figures.recorded(state, works, records))


def _results(state: TrackState, look_up: Callable[[Sequence[Work]], _figures.Found]) -> TrackResults:
    setup = setup_of(state)
    plans = [_Plan.of(setup, turn) for turn in turns(state)]
    checkable = setup.rulebook.check_reference and not setup.problems
    reference = [_work(setup, core_jobs.reference_check_job(setup))] if checkable else []
    works = [*reference, *(work for plan in plans for work in (*plan.checks.values(), *plan.measurements))]
    found = look_up(works) if works else {}

    def task(work: Work) -> Task:
        counting, job = found[work.key]
        return Task(counting, job, core_jobs.blamed_field(setup.rulebook, work.spec), counting.key != work.key)

    reference_check = task(reference[0]) if reference else None
    # A track that was final before the ledger held measures gains no warning that its papers lack.
    warn_late = state["keeps_measures"] or not state["final"]
    runs = (plan.result(setup, task, reference_check, warn_late) for plan in plans)
    results = {name: _of_team(setup, list(own)) for name, own in groupby(runs, lambda each: each.team["name"])}
    rows = rank_track(setup.rulebook, [result.row.run for result in results.values()])
    return TrackResults(state, setup, [_ranked(results[row.run.team], row) for row in rows], reference_check)


def _of_team(setup: Setup, runs: Sequence[TeamResult]) -> TeamResult:
    first = runs[0]
    if not setup.rulebook.has_rounds:
        return first

    def together(rounds: Sequence[Run | None]) -> Run:
        team = first.team
        return team_of_rounds(setup, team["name"], team["division"], rounds, disqualified="disqualified" in team)

    return replace(
        first,
        row=Row(together([each.row.run if is_counted(each.team, each.run_state) else None for each in runs])),
        entered=together([each.entered if each.stage is not Stage.WAITING else None for each in runs]),
        measurements=[task for each in runs for task in each.measurements],
        checks={},
        rounds=[replace(each, round=number) for number, each in enumerate(runs, 1)],
    )


def _ranked(result: TeamResult, row: Row) -> TeamResult:
    if not (result.rounds and row.sheet):
        return replace(result, row=row)
    # In the preview of rules with more rounds, those are not open yet.
    sheets = zip(result.rounds, row.sheet.rounds, strict=False)
    return replace(result, row=row, rounds=[replace(each, round_sheet=sheet) for each, sheet in sheets])


@dataclass(frozen=True)
class _Plan:
    """One team's run before any job is looked up."""

    team_id: int
    team: TeamState
    run_state: RunState
    run: Run
    measurements: Sequence[Work]
    checks: Mapping[str, Work]

    @classmethod
    def of(cls, setup: Setup, turn: Turn) -> _Plan:
        team_id, team, run_state = turn.team_id, turn.team, turn.run
        run = admit(setup, entered_run(setup.rulebook, team, run_state))
        slots = [slot for slot in setup.rulebook.files if slot in run] if core_jobs.can_check_files(setup) else []
        checks = {
            slot.name: _work(setup, core_jobs.file_check_job(setup, slot, run[slot], run.read_as.get(slot.name)))
            for slot in slots
            if not slot.by_referee
        }
        return cls(
            team_id, team, run_state, run, [_work(setup, job) for job in core_jobs.measure_jobs(setup, run)], checks
        )

    def result(
        self, setup: Setup, task: Callable[[Work], Task], reference_check: Task | None, warn_late: bool
    ) -> TeamResult:
        rulebook = setup.rulebook
        measurements = [task(work) for work in self.measurements]
        outcomes = [
            core_jobs.excused(rulebook, self.run, each.work.spec, ended)
            if (ended := each.outcome)
            else Outcome(problem=MEASURING)
            for each in measurements
        ]
        if reference_check and is_ranked(rulebook, self.run):
            checked = reference_check.outcome
            outcomes.append(Outcome(problem=checked.problem if checked else MEASURING))
        late = [slot for slot in rulebook.files if warn_late and slot.late and is_late(self.run_state, slot.name)]
        outcomes.append(
            Outcome(warnings=[Finding(str(each.late), _LATE.format(label=each.label), each.name) for each in late])
        )
        entered = counted = core_jobs.with_outcomes(rulebook, self.run, outcomes)
        if not is_counted(self.team, self.run_state):
            counted = Run(setup.values, entered.team, entered.division, problems=(UNCONFIRMED,))
        checks = {slot: task(work) for slot, work in self.checks.items()}
        return TeamResult(self.team_id, self.team, self.run_state, Row(counted), entered, measurements, checks)


def _work(setup: Setup, job: core_jobs.Job) -> Work:
    heavy = job["work"] == core_jobs.MEASURE and core_jobs.measurement_of(setup.rulebook, job).heavy
    return Work("measure", job, broker.HEAVY if heavy else broker.QUICK)


def stored_pictures(job: Job) -> list[Evidence]:
    """The pictures of a measuring job that is done."""
    return [
        Evidence(each["name"], Text.load(each["title"]), _stored_drawing(each["files"]))
        for each in job.result["evidence"]
    ]


def _stored_drawing(files: Mapping[str, str]) -> Callable[[str], str]:
    return lambda language: store.read_bytes(files[language]).decode()
