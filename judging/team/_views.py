from __future__ import annotations

import uuid
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST, require_safe

from competition.access import Can, actor, requires
from competition.forms import page
from competition.language import current_language, say
from competition.models import Team
from judging.appeals.cases import appeals_of
from judging.appeals.forms import attachments_of
from judging.desk.arrivals import slots_for
from judging.desk.receipts import receipts_of
from judging.forms import cleaned
from judging.ledger.reader import current_state
from judging.sheets import signing
from judging.sheets.content.run_record import run_record
from judging.sheets.content.source import Source
from judging.sheets.kinds import Paper, Signer
from judging.sheets.pictures import _PAD
from judging.sheets.revisions import draft_of, issue, why_unsignable
from judging.sheets.signatures import Signatures
from judging.standings.results import TeamResult, track_results
from judging.team._appealing import MINUTES_TO_APPEAL, lodge, window_of
from judging.team._forms import AppealForm, SignatureForm
from judging.team._sight import Sight
from scoring.findings import Problem
from scoring.run import Status
from scoring.text import Text

_FROZEN = Text(
    "The board is frozen, so nothing was recorded. Sign the score sheet once it is unfrozen.",
    "已封榜，本次未作记录。请在解除封榜后签署成绩单。",
)
_CHANGED = Text(
    "The sheet has changed since it was shown, so nothing was recorded. Check it again and sign.",
    "单据已与刚才显示的不同，本次未作记录。请重新核对后签字。",
)


@require_safe
@requires(Can.CHECK_OWN)
def show(request: HttpRequest, team: Team) -> HttpResponse:
    return _page(request, team, AppealForm(team.track.rules))


@require_POST
@requires(Can.CHECK_OWN)
def sign(request: HttpRequest, team: Team) -> HttpResponse:
    try:
        sent = cleaned(SignatureForm, request)
        paper = sent.pop("paper")
        if paper is Paper.SCORE_SHEET and team.track.board.frozen:
            raise Problem(_FROZEN)
        # Each run numbers its revisions from 1, a re-run too.
        run = next((each for each in team.runs.filter(replaced=False) if str(each.pk) == request.POST.get("run")), None)
        revision = run.revisions.filter(paper=paper, number=sent.pop("revision")).first() if run else None
        if revision is None:
            raise Problem(_CHANGED)
        signatures = Signatures(team.track, current_state(team.track)["seq"])
        [place] = signatures.places(paper, revision.run_id, revision.content_hash, [Signer.TEAM])
        if place._is_open:
            signing.sign(revision=revision, signer=Signer.TEAM, by=actor(request), **sent)
        messages.success(request, say(Text("Your signature is recorded.", "签字已记录。")))
    except Problem as problem:
        # Why a sheet cannot be signed may be a fault of the reference.
        messages.error(
            request, say(_CHANGED if problem.finding.code in ("superseded", "not_ready") else problem.message)
        )
    return redirect("team-page", team.pk)


@require_POST
@requires(Can.CHECK_OWN)
def appeal(request: HttpRequest, team: Team) -> HttpResponse:
    form = AppealForm(team.track.rules, request.POST)
    if form.is_valid() and not team.removed:
        with form.showing_problems():
            number = lodge(team=team, attachments=attachments_of(request), by=actor(request), **form.cleaned_data)
            lodged = Text(
                "Appeal {n} is lodged. The decision will appear on this page.",
                "第 {n} 号申诉已提交，裁决结果将显示在本页。",
            )
            messages.success(request, say(lodged.format(n=number)))
            return redirect("team-page", team.pk)
    return _page(request, team, form)


def _page(request: HttpRequest, team: Team, form: AppealForm) -> HttpResponse:
    track = team.track
    source = Source(track, track_results(track))
    state = source.results.state
    result = source.results.of_team(team.pk)
    if result is None:
        raise Http404
    # Read after the results, so that none from after a freeze is shown as if from before it.
    track.board.refresh_from_db(fields=["frozen"])
    sight, signatures = Sight(source.results, result, track.board.frozen), Signatures(track, state["seq"])
    runs = team.runs.in_bulk()
    records: list[dict[str, Any]] = [
        _record(source, signatures, each) | {"receipts": receipts_of(runs[each.run_id], request.user)}
        for each in result.runs
    ]
    on_sheet = None if sight.frozen else _place(source, signatures, Paper.SCORE_SHEET, result)
    context = {
        "track": track,
        "team": team,
        "language": current_language(),
        "frozen": sight.frozen,
        "final": state["final"] and not sight.frozen,
        "keeps_secrets": sight.keeps_secrets,
        "score": sight.dump(),
        "records": records,
        # A ruling that was changed during a freeze is part of what the freeze hides.
        "story": source._story.of_team(team.pk, secrets=not sight.keeps_secrets, track=not sight.frozen),
        "on_sheet": on_sheet,
        "to_sign": [place for place in (*(each["place"] for each in records), on_sheet) if place and place["open"]],
        "others_to_come": not sight.frozen
        and any(each.row.run.problems or each.to_come for each in source.results.teams),
        "last_name": signatures._last_name_for_team(result.run_id),
        "pad": _PAD,
        "hands_in": bool(slots_for(track, team)),
        "window": window_of(track, state),
        "minutes": MINUTES_TO_APPEAL,
        "appeals": [each for each in appeals_of(track) if each.run.team_id == team.pk],
        "form": form,
        "uploads": request.POST.getlist("uploads"),
    }
    return page(request, "team/page.html", context)


def _record(source: Source, signatures: Signatures, result: TeamResult) -> dict[str, Any]:
    no_record = why_unsignable(source, Paper.RUN_RECORD, result)
    return {
        "run_id": result.run_id,
        "anchor": _anchor(Paper.RUN_RECORD, result),
        "round": result.round_label,
        "content": None if no_record else run_record(source, result).content,
        "why_not": no_record,
        "place": _place(source, signatures, Paper.RUN_RECORD, result),
    }


def _anchor(paper: Paper, result: TeamResult) -> str:
    return f"{paper.value}-{result.round}" if result.round else paper.value


def _place(source: Source, signatures: Signatures, paper: Paper, result: TeamResult) -> dict[str, Any] | None:
    """The team's place to sign, with no hash. None if the sheet cannot be signed."""
    if result.entered.status is Status.DNS or why_unsignable(source, paper, result):
        return None
    revision = issue(source.track, draft_of(source, paper, result))
    [place] = signatures.places(paper, result.run_id, revision.content_hash, [Signer.TEAM])
    where = {"run_id": result.run_id, "round": result.round_label, "anchor": _anchor(paper, result)}
    return (
        place.dump()
        | where
        | {"paper": paper, "revision": revision.number, "open": place._is_open, "uid": uuid.uuid4()}
    )
