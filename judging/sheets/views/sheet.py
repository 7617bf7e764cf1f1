"""One run's record or score sheet: read it, sign it, and look back at its revisions."""

from __future__ import annotations

import uuid
from base64 import b64encode
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods, require_safe

from competition.access import Can, actor, allows, requires
from competition.language import current_language, say
from competition.models import Run
from judging.files.download import download
from judging.sheets import signing
from judging.sheets.content.source import Source
from judging.sheets.forms import DrawnForm, RefusalForm, ScanForm, cleaned
from judging.sheets.glyphs import font_file, glyph_report, missing_glyphs
from judging.sheets.kinds import PRINT_LANGUAGES, Paper, Signer
from judging.sheets.markup import paper_html
from judging.sheets.models import Revision
from judging.sheets.pictures import PAD_HEIGHT, PAD_WIDTH
from judging.sheets.printing import copy_of, letterhead
from judging.sheets.revisions import draft_of, is_current, issue, why_unsignable
from judging.sheets.signatures import SCANNED, SIGNED, Signatures
from judging.standings.results import track_results
from scoring.evidence.lettering import lettered
from scoring.findings import Problem
from scoring.text import Text

_REPLACED = Text(
    "This run no longer counts: it was replaced or its team removed.", "本次上场已不再计分：已安排重赛或该队已被移除。"
)


@requires(Can.RECORD)
@require_http_methods(["GET", "HEAD", "POST"])
def run_record(request: HttpRequest, run: Run) -> HttpResponseBase:
    return _sheet(request, run, Paper.RUN_RECORD)


@requires(Can.SIGN)
@require_http_methods(["GET", "HEAD", "POST"])
def score_sheet(request: HttpRequest, run: Run) -> HttpResponseBase:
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


def _take_answer(request: HttpRequest, run: Run, paper: Paper) -> Text:
    by = actor(request)
    if request.POST.get("answer") == "scan":
        sent = cleaned(ScanForm(request.POST, request.FILES))
        revision = _revision(run, paper, number=sent["revision"])
        signers = {signer: sent[signer] for signer in Signer if sent[signer]}
        upload = sent["scan"]
        signing.file_scan(revision=revision, signers=signers, name=upload.name, scan=upload, uid=sent["uid"], by=by)
        return Text("The signed paper is filed.", "已存档签字纸质单据。")
    refuses = request.POST.get("answer") == "refusal"
    sent = cleaned((RefusalForm if refuses else DrawnForm)(request.POST))
    revision = _revision(run, paper, content_hash=sent.pop("content"))
    if refuses:
        signing.record_refusal(revision=revision, by=by, **sent)
        return Text("The team's refusal is recorded.", "已记录该队拒绝签字。")
    signing.sign(revision=revision, by=by, **sent)
    return Text("The signature is recorded.", "签字已记录。")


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
    state, result = source.results.state, source.results.of_run(run.pk)
    hindrance = why_unsignable(source, paper, result) if result else _REPLACED
    exists = result is not None and not (hindrance and paper is Paper.RUN_RECORD)
    current = issue(track, draft_of(source, paper, result)) if result and exists else None
    revisions = list(run.revisions.filter(paper=paper))
    valid = [each for each in revisions if current and (each == current or is_current(source, each))]
    asked = next((each for each in revisions if str(each.number) == request.GET.get("revision")), None)
    shown = asked or current or (revisions[-1] if revisions else None)
    context = {
        "track": track,
        "run": run,
        "paper": paper,
        "hindrance": hindrance,
        "revisions": revisions,
        "current": current,
        "valid": valid,
        "shown": shown,
        "may_see_both": allows(request.user, Can.SIGN, run),
    }
    if shown is None:
        return context
    places = Signatures(track, state["seq"]).places(paper, run.pk, shown.content_hash)
    copy = copy_of(shown, places, settings.PUBLIC_URL or request.build_absolute_uri("/"))
    frame = {"language": current_language(), "letterhead": letterhead(track), "final": state["final"]}
    html = paper_html(copy, frame | {"superseded": shown not in valid}, _inline)
    person = actor(request)
    return context | {
        "html": html,
        "places": [
            place
            | {
                "uid": uuid.uuid4(),
                "may_draw": signing.may_draw(person, run, Signer(place["signer"])),
                "own_name": signing.signs_in_own_name(person, run, Signer(place["signer"])),
            }
            for place in copy["places"]
        ],
        "signable": shown in valid and not hindrance,
        "must_sign_again": [place.signer.label for place in places if place.lapsed] if shown in valid else [],
        "reveals": paper is Paper.SCORE_SHEET and not state["final"] and _has_secrets(source),
        "glyph_report": glyph_report(missing_glyphs([html])),
        "languages": PRINT_LANGUAGES,
        "pad": f"0 0 {PAD_WIDTH} {PAD_HEIGHT}",
        "refusal_uid": uuid.uuid4(),
        "scan_uid": uuid.uuid4(),
    }


def _has_secrets(source: Source) -> bool:
    return bool(source.rulebook.reference) or any(each.confidential for each in source.rulebook.inputs)


def _inline(svg: str) -> str:
    if "<text " in svg:
        svg = lettered(svg, font_file(400))
    return "data:image/svg+xml;base64," + b64encode(svg.encode()).decode()
