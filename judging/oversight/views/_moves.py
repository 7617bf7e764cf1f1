"""The forms that move a run or a hand-in, or withdraw a re-run. Each ends in a preview."""

from datetime import datetime
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.http import require_POST

from competition.access import Can, requires
from competition.errors import Refused
from competition.language import say
from competition.models import Run
from competition.roster import run_in_force
from judging.forms import ChoiceForm, ReasonForm, cleaned
from judging.ledger._moves import MOVES, concerns
from judging.ledger.facts import turns
from judging.ledger.reader import current_state
from judging.ledger.state import TrackState
from judging.oversight import _moving
from judging.oversight._obstacles import HAND_IN_IS_GONE, has_begun
from judging.oversight.preview import counts
from judging.oversight.proposals import propose
from judging.standings.results import labels_in
from scoring.findings import Problem
from scoring.text import Text

_CHOOSE = Text("Choose another team of this track.", "请选择本赛道的另一支队伍。")
_COUNTS = Text("This run counts already.", "本次上场已在计分。")


def offers(run: Run, state: TrackState) -> dict[str, Any]:
    """What the page of a run that counts needs for these forms."""
    labels = labels_in(state)
    others = [
        {
            "name": say(labels[turn.run_id]),
            "run_id": turn.run_id,
            "begun": has_begun(run.track.rules, turn.run),
            "hand_ins": [
                (each["seq"], datetime.fromisoformat(each["received_at"]))
                for each in turn.run["hand_ins"]
                if not each["void"]
            ],
        }
        # The likeliest first: the team's other rounds, then this round's other teams.
        for turn in sorted(
            turns(state), key=lambda it: (it.team_id != run.team_id, it.round != run.round, it.team["name"])
        )
        if turn.run_id != run.pk and not turn.team["withdrawn"]
    ]
    moves = [each for each in run.track.records.filter(action__in=MOVES) if concerns(each, run.pk)]
    undoable = moves and all(counts(state, each or 0) for each in (moves[-1].run_id, moves[-1].payload["to"]))
    ordered = run.records.filter(action="run.reopened").first()
    return {
        "other_teams": others,
        "begun": has_begun(run.track.rules, state["runs"][str(run.pk)]),
        "has_layouts": any(each.confidential for each in run.track.rules.inputs),
        "last_move": moves[-1] if undoable else None,
        "replaced_run": ordered and ordered.payload["replaces"],
    }


@require_POST
@requires(Can.DECIDE)
def move_run(request: HttpRequest, run: Run) -> HttpResponse:
    reason, state = cleaned(ReasonForm, request)["reason"], current_state(run.track)
    ticks = {name: name in request.POST for name in ("with_files", "layouts_stay")}
    record = _moving.run_move(run, _other_run(run, state, request.POST.get("to", "")), state, **ticks)
    return propose(request, track=run.track, records=[record], reason=reason)


@require_POST
@requires(Can.DECIDE)
def move_hand_in(request: HttpRequest, run: Run) -> HttpResponse:
    """`to` is a run, and after a colon the hand-in of its own that comes back in exchange."""
    form, state = cleaned(ChoiceForm, request), current_state(run.track)
    chosen, _, theirs = request.POST.get("to", "").partition(":")
    to = _other_run(run, state, chosen)
    wanted = {run.pk: str(form["seq"])} | ({to: theirs} if theirs else {})
    seqs = [
        each["seq"]
        for run_id, seq in wanted.items()
        for each in state["runs"][str(run_id)]["hand_ins"]
        if str(each["seq"]) == seq and not each["void"]
    ]
    if len(seqs) < len(wanted):
        raise Refused(HAND_IN_IS_GONE, code="moved_on")
    record = _moving.hand_in_move(run, to, state, seqs)
    return propose(request, track=run.track, records=[record], reason=form["reason"])


@require_POST
@requires(Can.DECIDE)
def undo_move(request: HttpRequest, run: Run) -> HttpResponse:
    form = cleaned(ChoiceForm, request)
    move = get_object_or_404(run.records, seq=form["seq"], action__in=MOVES)
    return propose(request, track=run.track, records=[(move.action, move.payload, run)], reason=form["reason"])


@require_POST
@requires(Can.DECIDE)
def restore(request: HttpRequest, run: Run) -> HttpResponse:
    reason = cleaned(ReasonForm, request)["reason"]
    if not run.replaced:
        raise Refused(_COUNTS, code="moved_on")
    return propose(request, track=run.track, records=[_moving.restoration(run, run_in_force(run))], reason=reason)


def _other_run(run: Run, state: TrackState, chosen: str) -> int:
    for turn in turns(state):
        if str(turn.run_id) == chosen and turn.run_id != run.pk:
            return turn.run_id
    raise Problem(_CHOOSE, field="to")
