"""Puts a team's several runs together, for rules that have them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from scoring.admission import RawRun, Setup, unknown_key
from scoring.findings import Finding
from scoring.formulas._scope import round_label
from scoring.kinds import is_blank, typed
from scoring.rulebook import Rulebook
from scoring.run import ENTERED_STATUSES, Run, Status
from scoring.text import Text

_NOT_MADE = Finding("unconfirmed", Text("The run has not been made yet.", "该队尚未上场。"))
_TOO_MANY = Text(
    "The team has {count} runs, but the rules allow {most}.", "该队有 {count} 轮成绩，但规则只允许 {most} 轮。"
)
_NOT_IN_RUNS = Text(
    "These rules have several runs. List each under “runs”, with its inputs and files.",
    "本规则设有多轮比赛。请在“runs”下逐轮列出录入项和文件。",
)
_ONE_RUN = Text(
    "These rules have one run. Give its inputs and files without “runs”.",
    "本规则只有一轮。请直接填写录入项和文件，不要使用“runs”。",
)


def measured_team(setup: Setup, raw: RawRun, measured: Callable[[RawRun], Run]) -> Run:
    """A team as `rank_track` takes it. `measured` admits one run and adds its measures."""
    rulebook = setup.rulebook
    runs, faults = _written_runs(rulebook, raw)
    if not rulebook.has_rounds:
        run = None if faults else runs[0]
        return measured(run) if run else Run(setup.values, raw.team, raw.division, problems=faults or (_NOT_MADE,))
    rounds = [measured(each) if each else None for each in runs]
    team = team_of_rounds(setup, raw.team, raw.division, rounds, disqualified=_is_disqualified(raw))
    return replace(team, problems=(*faults, *team.problems))


def _written_runs(rulebook: Rulebook, raw: RawRun) -> tuple[list[RawRun | None], tuple[Finding, ...]]:
    """A team's runs by round, with None for one not yet made, and what is wrong with the way they are listed."""
    has_own = raw.inputs or raw.files or raw.overrides
    runs = [each and _of(raw, each) for each in raw.runs[: rulebook.runs]]
    if not rulebook.has_rounds:
        if not runs or (has_own or len(raw.runs) > 1):
            return [raw], (_fault(_ONE_RUN),) if runs else ()
        return [runs[0] if is_blank(raw.status) else replace(runs[0] or raw, status=raw.status)], ()
    faults = [_fault(_NOT_IN_RUNS)] if has_own else []
    if len(raw.runs) > rulebook.runs:
        faults.append(_fault(_TOO_MANY.format(count=len(raw.runs), most=rulebook.runs)))
    if not is_blank(raw.status) and typed(raw.status).lower() not in ENTERED_STATUSES:
        faults.append(unknown_key(raw.status, ENTERED_STATUSES).within("status", field="status").finding)
    return runs, tuple(faults)


def _is_disqualified(raw: RawRun) -> bool:
    return typed(raw.status).lower() == Status.DSQ


def team_of_rounds(
    setup: Setup, name: str, division: str | None, rounds: Sequence[Run | None], *, disqualified: bool = False
) -> Run:
    """A team with no run that counts did not start. One of whose runs has a problem is incomplete."""
    padded = (*rounds, *[None] * (setup.rulebook.runs - len(rounds)))
    team = Run(setup.values, name, division, rules=setup.rulebook, rounds=padded)
    if disqualified:
        return replace(team, status=Status.DSQ)
    made = [(round_label(index), run) for index, run in enumerate(padded) if run]
    return replace(
        team,
        status=Status.FINISHED if team.counting_rounds else Status.DNS,
        warnings=tuple(each.within(label) for label, run in made for each in run.warnings),
        problems=tuple(each.within(label) for label, run in made for each in run.problems),
    )


def _of(team: RawRun, run: RawRun) -> RawRun:
    return replace(run, team=team.team, division=team.division, sampled_as=team.sampled_as)


def _fault(message: Text) -> Finding:
    return Finding("runs", message, "runs")
