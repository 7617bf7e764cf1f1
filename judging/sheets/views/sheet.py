"""One run's record or score sheet: read it, sign it, and look back at its revisions."""

from __future__ import annotations

import uuid
from base64 import b64encode
from collections.abc import Callable
from functools import wraps
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_http_methods, require_safe

from competition.access import Can, View, actor, allows, requires
from competition.language import current_language, say
from competition.models import Run
from competition.roster import locked
from judging.files.download import download
from judging.sheets import signing
from judging.sheets._queue import next_after, waiting
from judging.sheets._story import has_secrets
from judging.sheets._subjects import subject
from judging.sheets.content.source import Source
from judging.sheets.forms import DrawnForm, RefusalForm, ScanForm, cleaned
from judging.sheets.glyphs import font_file, glyph_report, missing_glyphs
from judging.sheets.kinds import PRINT_LANGUAGES, Paper, Signer
from judging.sheets.markup import paper_html
from judging.sheets.models import Revision
from judging.sheets.pictures import _PAD
from judging.sheets.printing import _current_copy, copy_of, letterhead
from judging.sheets.revisions import _has_sheet, draft_of, is_current, issue, why_unsignable
from judging.sheets.signatures import SCANNED, SIGNED, Signatures
from judging.standings.models import Board
from judging.standings.results import track_results
from scoring.evidence.lettering import lettered
from scoring.findings import Problem
from scoring.text import COMMA, Text

_REPLACED = Text(
    "This run no longer counts: it was replaced or its team removed.", "本次上场已不再计分：已安排重赛或该队已被移除。"
)


def _or_team_page(paper: Paper) -> Callable[[View], View]:
    """A team that opens one of its own sheets gets its own page, which keeps the secrets."""

    def decorate(view: View) -> View:
        @wraps(view)
        def sorted_by_role(request: HttpRequest, run_id: int) -> HttpResponseBase:
            run = Run.objects.select_related("team__track__event").filter(pk=run_id).first()
            is_own = run and allows(request.user, Can.CHECK_OWN, run) and not allows(request.user, paper.can, run)
            if run and is_own and request.method in ("GET", "HEAD"):
                return redirect(f"{reverse('team-page', args=[run.team_id])}#{paper.value}")
            return view(request, run_id=run_id)

        return sorted_by_role

    return decorate


@_or_team_page(Paper.RUN_RECORD)
@requires(Can.RECORD)
@require_http_methods(["GET", "HEAD", "POST"])
def run_record(request: HttpRequest, run: Run) -> HttpResponseBase:
    return _sheet(request, run, Paper.RUN_RECORD)


@_or_team_page(Paper.SCORE_SHEET)
@requires(Can.SIGN)
@require_http_methods(["GET", "HEAD", "POST"])
def score_sheet(request: HttpRequest, run: Run) -> HttpResponseBase:
    if run.round > 1 and request.method != "POST" and not run.team.removed:
        return redirect(Paper.SCORE_SHEET.value, run.team.run.pk)
    return _sheet(request, run, Paper.SCORE_SHEET)


@requires(Can.RECORD)
@require_safe
def scan(request: HttpRequest, run: Run, seq: int) -> HttpResponseBase:
    payload = get_object_or_404(run.records, action=SIGNED, seq=seq).payload
    if not allows(request.user, Paper(payload["paper"]).can, run):
        raise PermissionDenied
    if payload["method"] != SCANNED:
        raise Http404
    return download(request, payload["picture"]["sha256"], payload["picture"]["name"])


def _sheet(request: HttpRequest, run: Run, paper: Paper) -> HttpResponseBase:
    if request.method != "POST":
        return render(request, "sheets/sheet.html", _shown(request, run, paper))
    try:
        messages.success(request, say(_take_answer(request, run, paper)))
    except Problem as problem:
        messages.error(request, say(problem.message))
        return redirect(paper.value, run.pk)
    return _onward(request, run, paper) if "onward" in request.POST else redirect(paper.value, run.pk)


def _onward(request: HttpRequest, run: Run, paper: Paper) -> HttpResponseBase:
    track = run.track
    source = Source(track, track_results(track))
    queue = waiting(source, Signatures(track, source.results.state["seq"]), paper, actor(request))
    if following := next_after(queue, run):
        return redirect(paper.value, following.run_id)
    if queue:
        return redirect(paper.value, run.pk)
    messages.success(request, say(Text("No other sheet of this kind waits.", "此类单据已没有待签的。")))
    return redirect("sheets" if allows(request.user, Can.SIGN, track) else "entry", track.pk)


def _take_answer(request: HttpRequest, run: Run, paper: Paper) -> Text:
    by = actor(request)
    if request.POST.get("answer") == "scan":
        sent = cleaned(ScanForm(request.POST, request.FILES))
        revision = _revision(run, paper, number=sent["revision"])
        signers = {signer: sent[signer] for signer in Signer if sent[signer]}
        upload = sent["scan"]
        signing.file_scan(revision=revision, signers=signers, name=upload.name, scan=upload, uid=sent["uid"], by=by)
        return Text("The signed paper is filed.", "已存档签字纸质单据。")
    if request.POST.get("answer") == "refusal":
        sent = cleaned(RefusalForm(request.POST))
        signing.record_refusal(revision=_revision(run, paper, content_hash=sent.pop("content")), by=by, **sent)
        return Text("The team's refusal is recorded.", "已记录该队拒绝签字。")
    # A page has a pad for each signer, under that prefix. All that were drawn are taken, or none.
    drawn: list[str | None] = [each.value for each in Signer if request.POST.get(f"{each}-strokes")]
    answers = [cleaned(DrawnForm(request.POST, prefix=prefix)) for prefix in drawn or [None]]
    with locked(run.track):
        for sent in answers:
            signing.sign(revision=_revision(run, paper, content_hash=sent.pop("content")), by=by, **sent)
    recorded = Text("{team}: the signature is recorded ({signers}).", "{team}：签字已记录（{signers}）。")
    return recorded.format(team=run.team.name, signers=COMMA.join(sent["signer"].label for sent in answers))


def _revision(run: Run, paper: Paper, **which: Any) -> Revision:
    revision = run.revisions.filter(paper=paper, **which).first()
    if revision is None:
        message = Text(
            "This sheet has no such revision, so nothing was recorded. Check the team and the revision on the paper.",
            "本单据没有该版次，本次未作记录。请核对纸质单据上的队伍和版次。",
        )
        raise Problem(message, code="no_revision")
    return revision


def _shown(request: HttpRequest, run: Run, paper: Paper) -> dict[str, Any]:
    track = run.track
    source = Source(track, track_results(track))
    state, result = source.results.state, subject(source.results, paper, run.pk)
    hindrance = why_unsignable(source, paper, result) if result else _REPLACED
    current = issue(track, draft_of(source, paper, result)) if result and _has_sheet(source, paper, result) else None
    revisions = list(run.revisions.filter(paper=paper))
    valid = [each for each in revisions if current and (each == current or is_current(source, each))]
    asked = next((each for each in revisions if str(each.number) == request.GET.get("revision")), None)
    shown = asked or current or (revisions[-1] if revisions else None)
    context = {
        "track": track,
        "run": run,
        "paper": paper,
        "round_label": result and result.round_label,
        "hindrance": hindrance,
        "revisions": revisions,
        "current": current,
        "valid": valid,
        "shown": shown,
        "may_see_both": allows(request.user, Can.SIGN, run),
    }
    if shown is None:
        return context
    signatures, address = Signatures(track, state["seq"]), settings.PUBLIC_URL or request.build_absolute_uri("/")
    places = signatures.places(paper, run.pk, shown.content_hash)
    copy = _current_copy(source, shown, places, address) if shown in valid else copy_of(shown, places, address)
    frame = {"language": current_language(), "letterhead": letterhead(track), "final": state["final"]}
    html = paper_html(copy, frame | {"superseded": shown not in valid}, _inline)
    person = actor(request)
    queue = waiting(source, signatures, paper, person)
    return context | {
        "html": html,
        "waiting": len(queue),
        "following": next_after(queue, run),
        "to_draw": any(signing.may_draw(person, run, each.signer) and each._is_open for each in places),
        "frozen": paper is Paper.SCORE_SHEET and Board.objects.filter(track=track, frozen=True).exists(),
        "places": [
            place
            | {
                "uid": uuid.uuid4(),
                "last_name": signatures._last_name_for_team(run.pk) if place["signer"] == Signer.TEAM else "",
                "may_draw": signing.may_draw(person, run, Signer(place["signer"])),
                "own_name": signing.signs_in_own_name(person, run, Signer(place["signer"])),
            }
            for place in copy["places"]
        ],
        "signable": shown in valid and not hindrance,
        "must_sign_again": [place.signer.label for place in places if place.lapsed] if shown in valid else [],
        "reveals": paper is Paper.SCORE_SHEET and not state["final"] and has_secrets(source.rulebook),
        "glyph_report": glyph_report(missing_glyphs([html])),
        "languages": PRINT_LANGUAGES,
        "pad": _PAD,
        "refusal_uid": uuid.uuid4(),
        "scan_uid": uuid.uuid4(),
    }


def _inline(svg: str) -> str:
    if "<text " in svg:
        svg = lettered(svg, font_file(400))
    return "data:image/svg+xml;base64," + b64encode(svg.encode()).decode()
