"""The page on which a track is finalised and reopened."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from competition.access import Can, actor, allows, requires
from competition.errors import Refused
from competition.language import say
from competition.models import Run, Track
from judging.forms import OnceForm, ReasonForm, ReasonOnceForm, cleaned
from judging.ledger.facts import Turn, turns
from judging.ledger.reader import current_state
from judging.ledger.state import STATUS, TrackState
from judging.oversight import finalising
from judging.oversight._obstacles import has_begun
from judging.oversight.blockers import blockers_of, cautions_of
from judging.oversight.comparison import results_or_none, standings_of
from judging.oversight.corrections import correction
from judging.oversight.proposals import propose
from judging.oversight.reviews import _doubted
from judging.oversight.sensitivity import other_readings
from judging.sheets.status import lapsed_signatures
from scoring.admission import set_up
from scoring.findings import Problem
from scoring.run import Status
from scoring.text import Text

_BLOCKED = Text("Nothing was finalised: something new stands in the way.", "未定榜：出现了新的待处理事项。")


@require_safe
@requires(Can.REVIEW)
def show(request: HttpRequest, track: Track) -> HttpResponse:
    state = current_state(track)
    results = results_or_none(track, state)
    context = {
        "track": track,
        "state": state,
        "results": results,
        "standings": standings_of(results),
        "lapsed": lapsed_signatures(track, results) if results else [],
        "may_decide": allows(request.user, Can.DECIDE, track),
        "turns": track.records.filter(action__in=("track.finalised", "track.reopened")).reverse(),
        "form": ReasonOnceForm() if state["final"] else OnceForm(),
    }
    if not state["final"]:
        readings = other_readings(track, results) if results else []
        context |= {
            "blockers": blockers_of(track, results),
            "not_begun": len(_not_begun(track, state)) if track.rules.has_rounds else 0,
            "cautions": cautions_of(track),
            "queried": [each for each in _doubted(track, results) if each.review] if results else [],
            "readings": readings,
            "upset": any(each.upsets for each in readings),
            "unsure": any(each.waiting or each.unknown for each in readings),
            "shown": results and finalising.standings_fingerprint(results),
        }
    return render(request, "oversight/finalise.html", context)


@require_POST
@requires(Can.DECIDE)
def lock(request: HttpRequest, track: Track) -> HttpResponse:
    uid = cleaned(OnceForm, request)["uid"]
    try:
        finalising.finalise(track=track, by=actor(request), shown=request.POST.get("shown", ""), uid=uid)
    except Refused as refusal:
        messages.error(request, say(_BLOCKED if isinstance(refusal, finalising.Blocked) else refusal.message))
    return redirect("finalise", track.pk)


@require_POST
@requires(Can.DECIDE)
def reopen(request: HttpRequest, track: Track) -> HttpResponse:
    finalising.reopen(track=track, by=actor(request), **cleaned(ReasonOnceForm, request))
    return redirect("finalise", track.pk)


@require_POST
@requires(Can.DECIDE)
def mark_not_started(request: HttpRequest, track: Track) -> HttpResponse:
    """Every run that has not begun, in one change: a team that leaves early leaves several."""
    reason, state = cleaned(ReasonForm, request)["reason"], current_state(track)
    idle = _not_begun(track, state)
    if not idle:
        raise Problem(Text("Every run has begun. Look again.", "所有上场均已开始。请重新查看。"), code="no_change")
    runs = Run.objects.in_bulk([each.run_id for each in idle])
    records = [correction(runs[each.run_id], each.run, {STATUS: Status.DNS.value}, confirm=True) for each in idle]
    return propose(request, track=track, records=records, reason=reason)


def _not_begun(track: Track, state: TrackState) -> list[Turn]:
    racing = [each for each in turns(state) if not (each.team["withdrawn"] or "disqualified" in each.team)]
    return [each for each in racing if not has_begun(track.rules, each.run)]


@require_POST
@requires(Can.DECIDE)
def adopt_reading(request: HttpRequest, track: Track) -> HttpResponse:
    reason = cleaned(ReasonForm, request)["reason"]
    sent = {
        each: request.POST[f"ruling:{each.name}"]
        for each in track.rules.rulings
        if f"ruling:{each.name}" in request.POST
    }
    if not sent:
        raise Problem(Text("Choose a reading.", "请选择一种裁定口径。"))
    setup = set_up(track.rules, 0, {ruling.name: choice for ruling, choice in sent.items()}, {})
    rulings = {ruling.name: setup[ruling] for ruling in sent}
    return propose(request, track=track, records=[("rulings.set", {"rulings": rulings}, None)], reason=reason)
