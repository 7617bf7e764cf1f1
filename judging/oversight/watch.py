"""Gathers what the head judge must keep an eye on."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.utils import timezone

from competition.language import say
from competition.models import RoleName, Track
from judging.entry import cells
from judging.entry.models import Tablet
from judging.jobs.models import Job
from judging.ledger.facts import cell_value
from judging.ledger.models import Record
from judging.ledger.state import STARTED_AT, STATUS, TrackState
from judging.oversight.values import cell_label, cell_values, show_cell
from judging.standings.results import MEASURING, Stage, TeamResult, TrackResults, labels_in
from scoring.admission import is_ranked
from scoring.fields import TIME, Need
from scoring.findings import Finding
from scoring.rulebook import Rulebook
from scoring.text import Text

SILENT_AFTER = timedelta(seconds=60)
_OTHER_JOBS_LISTED_FOR = timedelta(hours=1)
_JOB_KINDS = {
    "measure": Text("Measuring for a preview or an earlier file", "预览或早先文件的测量"),
    "canvas": Text("Photo for painting a mask", "标注用照片"),
    "sheets": Text("Printing", "生成打印文件"),
    "verify": Text("Verification", "核验"),
}


@dataclass(frozen=True)
class Side:
    """One of the values in a conflict, and the record that brought it."""

    value: Text
    record: Record | None


@dataclass(frozen=True)
class Conflict:
    """The first of `sides` stands until the head judge decides. With `counted`, the truth may be neither count."""

    team: str
    run_id: int
    name: str
    label: Text
    sides: Sequence[Side]
    counted: bool


@dataclass(frozen=True)
class Unfinished:
    """A run that is under way or cannot be scored yet. `started_at` is set while its clock runs."""

    result: TeamResult
    started_at: datetime | None
    overdue: bool
    problems: Sequence[Finding]
    absent_judges: Sequence[Text]


def conflicts_of(track: Track, state: TrackState) -> list[Conflict]:
    rulebook, found = track.rules, []
    for run_id, team in labels_in(state).items():
        run = state["runs"][str(run_id)]
        for name, others in run["disputed"].items():
            pairs = [(each["value"], each["seq"]) if each else (None, 0) for each in (run["cells"].get(name), *others)]
            records = {each.seq: each for each in track.records.filter(seq__in=[seq for _, seq in pairs])}
            sides = [Side(show_cell(rulebook, name, value), records.get(seq)) for value, seq in pairs]
            counted = any(each.get("counted") for each in others)
            found.append(Conflict(say(team), run_id, name, cell_label(rulebook, name), sides, counted))
    return found


def unfinished_runs(track: Track, results: TrackResults, stage: Stage) -> list[Unfinished]:
    rulebook, found = track.rules, []
    seated = track.event.roles.filter(name=RoleName.JUDGE, seat__isnull=False).select_related("person")
    judges = {role.seat: role.person.name for role in seated if role.track_id in (None, track.pk)}
    panels = {each.name for each in rulebook.inputs if each.panel}
    for result in (each for each in results.runs if each.stage is stage):
        start = cell_value(result.run_state, STARTED_AT)
        running = start and TIME not in result.entered and cell_value(result.run_state, STATUS) in (None, "finished")
        started_at = datetime.fromisoformat(start) if running else None
        overdue = started_at is not None and 0 < rulebook.limit_s < (timezone.now() - started_at).total_seconds()
        absent = list(_absent_judges(rulebook, result, judges))
        problems = [
            each for each in result.entered.problems if each != MEASURING and not (absent and each.field in panels)
        ]
        found.append(Unfinished(result, started_at, overdue, problems, absent))
    return found


def failed_jobs(track: Track, results: TrackResults | None) -> list[tuple[Text, Job]]:
    """Each with what it was for: all that the results call for, and any others of the last hour."""
    labels = {each.name: each.label for each in (*track.rules.inputs, *track.rules.files)}
    purposes: dict[str, Text] = {}
    for result in results.runs if results else ():
        for task in (*result.checks.values(), *result.measurements):
            purposes[task.work.key] = Text(" · ", " · ").join((result.label, labels[task.field]))
    if results and results.reference_check:
        purposes[results.reference_check.work.key] = Text("Check of the reference", "标准值检查")
    recently = timezone.now() - _OTHER_JOBS_LISTED_FOR
    return [
        (purposes.get(job.key) or _JOB_KINDS.get(job.kind, Text("Other work", "其他任务")), job)
        for job in track.jobs.filter(state=Job.State.FAILED).defer("spec", "result")
        if job.key in purposes or job.created_at > recently
    ]


def tablets_of(track: Track) -> list[tuple[Tablet, bool]]:
    """Each with whether it is silent. One that was put down with nothing unsent gives way to its judge's next."""
    tablets = list(track.tablets.select_related("person").order_by("heard_at"))
    latest = {tablet.person_id: tablet for tablet in tablets}
    now = timezone.now()
    listed = [
        (tablet, silent)
        for tablet in tablets
        if not (silent := now - tablet.heard_at > SILENT_AFTER) or tablet.waiting or latest[tablet.person_id] is tablet
    ]
    return sorted(listed, key=lambda pair: (not pair[1], pair[0].pk))


def _absent_judges(rulebook: Rulebook, result: TeamResult, judges: dict[int | None, str]) -> Iterator[Text]:
    if not is_ranked(rulebook, result.entered):
        return
    values = cell_values(rulebook, result.run_state)
    seats = {name: found for name, found in cells.declared(rulebook).items() if found[2] is not None}
    begun = {source for name, (source, _, _) in seats.items() if values[name] is not None}
    for name, (source, kind, seat) in seats.items():
        if (source.need is not Need.OPTIONAL or source in begun) and not cells.is_complete(kind, values[name]):
            label = cell_label(rulebook, name)
            yield Text(": ", "：").join((label, judges[seat])) if seat in judges else label
