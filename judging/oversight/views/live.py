"""The head judge's live page, and its buttons that change no score."""

from collections import Counter
from collections.abc import Iterator

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from competition.access import Can, actor, requires
from competition.language import say
from competition.models import Run, Track
from judging.appeals.cases import appeals_of
from judging.forms import NoteForm, cleaned
from judging.jobs.queue import retry
from judging.ledger.actions import ACTIONS
from judging.ledger.reader import current_state
from judging.ledger.state import TrackState
from judging.oversight import reviews, watch
from judging.oversight.comparison import UNSCORABLE, results_or_none, standings_of
from judging.oversight.history import Account, account_of
from judging.oversight.models import Proposal
from judging.oversight.preview import counts
from judging.standings.models import Board
from judging.standings.results import Stage, labels_in


@require_safe
@requires(Can.DECIDE)
def overview(request: HttpRequest, track: Track) -> HttpResponse:
    state = current_state(track)
    results = results_or_none(track, state)
    stages = Counter(result.stage for result in results.runs) if results else {}
    proposals = track.proposals.filter(state=Proposal.State.OPEN).select_related("proposed_by")
    teams = {run_id: say(label) for run_id, label in labels_in(state).items()}
    context = {
        "track": track,
        "state": state,
        "results": results,
        "runs": teams.items(),
        "standings": standings_of(results),
        "unscorable": UNSCORABLE if results is None or Board.objects.filter(track=track, stale=True).exists() else None,
        "stages": [(stage, stages.get(stage, 0)) for stage in Stage],
        "conflicts": watch.conflicts_of(track, state),
        "refusals": list(_refusals(track, state))[::-1],
        "failed": watch.failed_jobs(track, results),
        "tablets": [(tablet, silent, teams.get(tablet.on_run or 0)) for tablet, silent in watch.tablets_of(track)],
        "proposals": [(each, ACTIONS[each.records[0][0]].label) for each in proposals],
        "appeals": [appeal for appeal in appeals_of(track) if appeal.is_open],
    }
    if results:
        context |= {
            "under_way": watch.unfinished_runs(track, results, Stage.RUNNING),
            "lacking": watch.unfinished_runs(track, results, Stage.BLOCKED),
            "warnings": [each for each in reviews.warnings_of(track, results) if each.review is None],
        }
    return render(request, "oversight/overview.html", context)


def _refusals(track: Track, state: TrackState) -> Iterator[tuple[Account, bool, Run | None]]:
    """Each with whether its run counts, and if it missed a move, the other run to which it may belong."""
    waiting = reviews.unreviewed_refusals(track)
    while waiting:
        batch = reviews._sent_with(waiting[-1], waiting)
        waiting = [each for each in waiting if each not in batch]
        record = reviews._as_one(batch)
        moved = state["runs"][str(record.run_id)].get("moved") if reviews._missed_a_move(record) else None
        other = Run.objects.get(pk=moved["other"]) if moved and counts(state, moved["other"]) else None
        yield account_of(track.rules, state, record), counts(state, record.run_id or 0), other


@require_POST
@requires(Can.DECIDE)
def review_warning(request: HttpRequest, track: Track) -> HttpResponse:
    note = cleaned(NoteForm, request)["note"]
    reviews.review_warning(track=track, key=request.POST.get("key", ""), note=note, by=actor(request))
    return redirect("oversight", track.pk)


@require_POST
@requires(Can.DECIDE)
def review_refusal(request: HttpRequest, track: Track, seq: int) -> HttpResponse:
    refused = get_object_or_404(track.records, seq=seq, action__in=reviews.REFUSALS)
    reviews.review_refusal(refused=refused, note=cleaned(NoteForm, request)["note"], by=actor(request))
    return redirect("oversight", track.pk)


@require_POST
@requires(Can.DECIDE)
def retry_job(request: HttpRequest, track: Track, job_id: int) -> HttpResponse:
    retry(get_object_or_404(track.jobs, pk=job_id))
    return redirect("oversight", track.pk)
