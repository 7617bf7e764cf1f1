"""Scores a track folder in this process: the same jobs and the same ranking as the server's."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from scoring.admission import RawRun, admit
from scoring.findings import Finding, Problem
from scoring.jobs import Job, Outcome, excused, measure_jobs, perform, reference_check_job, with_outcomes
from scoring.measuring import Evidence
from scoring.rounds import measured_team
from scoring.run import Run
from scoring.standings import Row, rank_track
from tracks.folder.layout import TrackFolder


@dataclass(frozen=True)
class ScoredFolder:
    rows: Sequence[Row]
    evidence: Mapping[str, Sequence[Evidence]]
    reference_warnings: Sequence[Finding]


def check_reference(folder: TrackFolder) -> Sequence[Finding]:
    """The reference's warnings. Raises `Problem` if it is unfit to score against."""
    outcome = perform(folder.setup.rulebook, reference_check_job(folder.setup), folder.locate)
    _refuse_broken_reference(outcome)
    return outcome.warnings


def score_folder(folder: TrackFolder, *, with_evidence: bool = False) -> ScoredFolder:
    """Raises `Problem` for a broken reference. A team's problems are in its row."""
    setup, rulebook = folder.setup, folder.setup.rulebook
    reference_warnings = check_reference(folder)
    done: dict[str, Outcome] = {}

    def outcome_of(job: Job) -> Outcome:
        key = json.dumps(job, sort_keys=True)
        if key not in done:
            outcome = perform(rulebook, job, folder.locate)
            _refuse_broken_reference(outcome)
            # An undrawn picture holds on to its whole path or image.
            done[key] = outcome if with_evidence else Outcome.load(outcome.dump())
        return done[key]

    evidence: dict[str, list[Evidence]] = {raw.team: [] for raw in folder.runs}

    def measured(raw: RawRun) -> Run:
        run = admit(setup, raw)
        outcomes = [excused(rulebook, run, job, outcome_of(job)) for job in measure_jobs(setup, run)]
        for picture in (picture for outcome in outcomes for picture in outcome.evidence):
            # A team's later runs have pictures of the same names.
            again = sum(each.title == picture.title for each in evidence[run.team]) if rulebook.has_rounds else 0
            evidence[run.team].append(replace(picture, name=f"{picture.name}-{again + 1}") if again else picture)
        return with_outcomes(rulebook, run, outcomes)

    rows = rank_track(rulebook, [measured_team(setup, raw, measured) for raw in folder.runs])
    for row in rows:
        if with_evidence and row.sheet and rulebook.illustrate and not rulebook.has_rounds:
            evidence[row.run.team] += rulebook.illustrate(row.run)
    return ScoredFolder(rows, evidence, reference_warnings)


def _refuse_broken_reference(outcome: Outcome) -> None:
    if outcome.problem and outcome.problem.about_reference:
        field = str(outcome.problem.field).rstrip(".")
        raise Problem(outcome.problem.message, field=field).within(field)
