"""One run: what stands, and how it came to."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.views.decorators.http import require_safe

from competition.access import Can, allows, requires
from competition.models import Run
from competition.roster import run_in_force
from judging.appeals.cases import appeals_of
from judging.files.download import download
from judging.ledger._moves import MOVES, holder_of
from judging.ledger.facts import cell_value, files_of, lapsed_overrides
from judging.ledger.reader import current_state
from judging.ledger.state import STARTED_AT, STATUS, RunState
from judging.oversight.comparison import Standing, results_or_none
from judging.oversight.history import files_in, history_of
from judging.oversight.preview import counts
from judging.oversight.reviews import warnings_of
from judging.oversight.values import cell_label, cell_values, measure_words, show_cell
from judging.oversight.views._moves import offers
from judging.oversight.watch import conflicts_of
from judging.standings.results import Stage, TeamResult, TrackResults
from scoring.overrides import overridable
from scoring.rulebook import Rulebook
from scoring.run import Status


@require_safe
@requires(Can.REVIEW)
def show(request: HttpRequest, run: Run) -> HttpResponse:
    track, rulebook, state = run.track, run.track.rules, current_state(run.track)
    facts, counted = state["runs"][str(run.pk)], counts(state, run.pk)
    unset = {each.name for each in rulebook.inputs if each.by_referee and not cell_value(facts, each.name)}
    values = {name: value for name, value in cell_values(rulebook, facts).items() if name not in unset}
    if started_at := cell_value(facts, STARTED_AT):
        values[STARTED_AT] = started_at
    if facts["confirmed"] is None and values[STATUS] == Status.FINISHED:
        del values[STATUS]
    files, team = files_of(facts), state["teams"].get(str(run.team_id))
    may_decide = not state["final"] and allows(request.user, Can.DECIDE, run)
    context = {
        "track": track,
        "run": run,
        "counted": counted,
        "final": state["final"],
        "may_change": counted and may_decide,
        "may_restore": may_decide and run.replaced and not run.team.removed,
        "is_withdrawn": run.attempt > run_in_force(run).attempt,
        "unconfirmed": facts["confirmed"] is None,
        "may_sign": counted and allows(request.user, Can.SIGN, run),
        "attempts": run.team.runs.filter(round=run.round),
        "disqualified": team and team.get("disqualified"),
        "facts": [(cell_label(rulebook, name), show_cell(rulebook, name, raw)) for name, raw in values.items()],
        "files": [(slot, files.get(slot.name)) for slot in rulebook.files if not slot.by_referee],
        "hand_ins": [(each, datetime.fromisoformat(each["received_at"])) for each in facts["hand_ins"]],
        "overrides": list(_overrides(rulebook, facts)),
        "conflicts": [each for each in conflicts_of(track, state) if each.run_id == run.pk],
        "appeals": [each for each in appeals_of(track) if each.run.team_id == run.team_id],
        "history": history_of(run),
    }
    if context["may_change"]:
        context |= offers(run, state)
    results = results_or_none(track, state)
    if results and (result := results.of_run(run.pk)):
        context |= _scored(run, results, result)
    return render(request, "oversight/run.html", context)


@require_safe
@requires(Can.REVIEW)
def stored_file(request: HttpRequest, run: Run, sha256: str) -> HttpResponseBase:
    """A file that one of the run's records names: a hand-in, a photo or an appeal's attachment."""
    moves = list(run.track.records.filter(action__in=MOVES))
    for record in (run.track.records if moves else run.records).all():
        for part in files_in(record):
            if part["sha256"] == sha256 and run.pk in (record.run_id, holder_of(record, moves)):
                return download(request, sha256, part["name"])
    raise Http404


def _scored(run: Run, results: TrackResults, result: TeamResult) -> dict[str, Any]:
    rulebook, entered = results.setup.rulebook, result.entered
    due = {task.work.spec["name"] for task in result.measurements}
    measured = {each.measure: each.measured for each in result.overrides}
    team = results.of_team(result.team_id) or result
    return {
        "result": result,
        "team_result": team,
        "team_problems": [
            each
            for each in (team.row.run.problems if team.stage is Stage.BLOCKED else ())
            if not (entered.problems and result.stage is Stage.BLOCKED) and each not in entered.problems
        ],
        "standing": Standing.of(team),
        "warnings": [each for each in warnings_of(run.track, results) if each.result is result or each.result is team],
        "measures": [
            (
                each.label,
                each.kind.show(entered[each]),
                None if measured.get(each) is None else each.kind.show(measured[each]),
            )
            for each in rulebook.measures
            if each in entered
        ],
        "measurements": [(each.name, each.label) for each in overridable(rulebook, entered) if each.name in due],
        "pictures": results.evidence(result),
    }


def _overrides(rulebook: Rulebook, facts: RunState) -> Iterator[dict[str, Any]]:
    """One for each record that made any."""
    lapsed = lapsed_overrides(rulebook, facts)
    for seq in sorted({each["seq"] for each in facts["overrides"].values()}):
        made = {name: each for name, each in facts["overrides"].items() if each["seq"] == seq}
        yield {
            "seq": seq,
            "figures": [measure_words(rulebook, name, each["value"]) for name, each in made.items()],
            "reason": next(iter(made.values()))["reason"],
            "lapsed": any(name in lapsed for name in made),
        }
