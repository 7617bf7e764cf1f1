"""The head judge's live page, and its buttons that change no score."""

from collections import Counter

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from competition.access import Can, actor, requires
from competition.models import Track
from judging.appeals.cases import appeals_of
from judging.forms import NoteForm, cleaned
from judging.jobs.queue import retry
from judging.ledger.actions import ACTIONS
from judging.ledger.reader import current_state
from judging.oversight import reviews, watch
from judging.oversight.comparison import UNSCORABLE, results_or_none, standings_of
from judging.oversight.history import account_of
from judging.oversight.models import Proposal
from judging.oversight.preview import counts
from judging.standings.models import Board
from judging.standings.results import Stage


@require_safe
@requires(Can.DECIDE)
def overview(request: HttpRequest, track: Track) -> HttpResponse:
    state = current_state(track)
    results = results_or_none(track, state)
    stages = Counter(result.stage for result in results.teams) if results else {}
    proposals = track.proposals.filter(state=Proposal.State.OPEN).select_related("proposed_by")
    context = {
        "track": track,
        "state": state,
        "results": results,
        "standings": standings_of(results),
        "unscorable": UNSCORABLE if results is None or Board.objects.filter(track=track, stale=True).exists() else None,
        "stages": [(stage, stages.get(stage, 0)) for stage in Stage],
        "conflicts": watch.conflicts_of(track, state),
        "refusals": [
            (account_of(track.rules, state, record), counts(state, record.run_id or 0))
            for record in reviews.unreviewed_refusals(track)
        ],
        "failed": watch.failed_jobs(track, results),
        "tablets": watch.tablets_of(track),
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
