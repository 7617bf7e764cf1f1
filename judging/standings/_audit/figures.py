"""The table of jobs, and the results with which the track was finalised.

A track from before the ledger held measures has them only in that table. There a doubtful figure cannot be put back,
so its row is dropped and the file is measured again: at once if the track is open, and otherwise when it is reopened.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from functools import partial
from typing import Any

from judging.jobs._intact import damaged_jobs
from judging.jobs.models import Job
from judging.ledger.facts import setup_of
from judging.standings._audit.case import MALFORMED, Case, Fault, WayOut, about
from judging.standings._figures import is_scoring
from judging.standings.results import Task
from judging.standings.trust import departures_from_final, final_standings
from scoring.findings import Problem
from scoring.jobs import Outcome
from scoring.text import COMMA, Text

_JOB_DAMAGED = Text("The stored copy of a measure or of other work is damaged.", "测量值或其他任务的缓存已损坏。")
_MEASURE_DIFFERS = Text("A stored measure differs from ledger record {n}.", "已存的测量值与台账第 {n} 条记录不符。")
_UNSCORABLE = Text("It is final, but can no longer be scored.", "本赛道已定榜，但现已无法计分。")


def job_faults(case: Case) -> Iterator[Fault]:
    jobs, measured = case.track.jobs, case.state["measured"]
    damaged = damaged_jobs(jobs.all())
    for job in jobs.filter(kind="measure", state=Job.State.DONE).exclude(pk__in=damaged):
        if seq := measured.get(job.key):
            recorded = case.records[seq - 1].payload["result"]
            if job.result != recorded:
                mend = partial(jobs.filter(pk=job.pk).update, result=recorded)
                yield Fault(about(_teams_of(case, job.key), _MEASURE_DIFFERS.format(n=seq)), mend)
        elif not _is_usable(case, job):
            damaged.append(job.pk)
    for pk, key, kind in jobs.filter(pk__in=damaged).values_list("pk", "key", "kind"):
        way_out = _way_out(case) if kind == "measure" else WayOut.REBUILD
        yield Fault(about(_teams_of(case, key), _JOB_DAMAGED), jobs.filter(pk=pk).only("pk").delete, way_out)


def final_faults(case: Case) -> Iterator[Fault]:
    if not (finalised := case.state["finalised"]):
        return
    if case.results is None:
        yield Fault(_UNSCORABLE, way_out=WayOut.REOPEN)
    elif departures := departures_from_final(case.track, case.results):
        then = {row["team"]: row["total"] for row in case.records[finalised - 1].payload["standings"]}
        teams = [row["team"] for row in final_standings(case.results) if row["total"] != then.get(row["team"])]
        yield from (Fault(each, partial(_drop_figures, case, teams), WayOut.REOPEN) for each in departures)


def doubtful_figures(case: Case, team: str, message: Text) -> Fault:
    return Fault(about(team, message), partial(_drop_figures, case, [team]), _way_out(case))


def put_back_rows(case: Case) -> None:
    """A row that is absent changes no figure, so it is no fault. Pages find a measure's pictures by it."""
    for task in _tasks(case):
        if task.job and task.job.pk is None and task.job.state == Job.State.DONE:
            work = task.work
            done = {"kind": work.kind, "queue": work.queue, "spec": work.spec, "state": Job.State.DONE}
            case.track.jobs.get_or_create(key=work.key, defaults=done | {"result": task.job.result})


def _way_out(case: Case) -> WayOut:
    return WayOut.REOPEN if case.state["final"] and not case.state["keeps_measures"] else WayOut.REBUILD


def _tasks(case: Case, teams: Collection[str] | None = None) -> list[Task]:
    results = case.results.teams if case.results else ()
    return [task for each in results if teams is None or each.team["name"] in teams for task in each.measurements]


def _drop_figures(case: Case, teams: Collection[str]) -> None:
    if not case.state["keeps_measures"]:
        case.track.jobs.filter(key__in=[task.work.key for task in _tasks(case, teams)]).only("pk").delete()


def _teams_of(case: Case, key: str) -> Text | None:
    results = case.results.teams if case.results else ()
    names = [each.team["name"] for each in results if any(task.work.key == key for task in each.measurements)]
    return COMMA.join(names) if names else None


def _is_usable(case: Case, job: Job) -> bool:
    try:
        figures = Outcome.load(job.result["outcome"]).figures
        kinds: dict[str, Any] = {each.name: each.kind for each in setup_of(case.state).rulebook.measures}
        for name, stored in figures.items() if is_scoring(job.spec) else ():
            kinds[name].parse(stored)
    except (*MALFORMED, Problem):
        return False
    return True
