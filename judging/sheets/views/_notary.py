"""The notary's pages: the register of decisions, and signing a track's sheets in one act."""

from __future__ import annotations

import uuid
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods, require_safe

from competition.access import Can, actor, requires
from competition.language import current_language, say
from competition.models import Track
from judging.sheets import signing
from judging.sheets._queue import signable
from judging.sheets.content._register import register
from judging.sheets.content.source import Source
from judging.sheets.forms import _AllSheetsForm, cleaned
from judging.sheets.kinds import PRINT_LANGUAGES, Paper, Signer
from judging.sheets.markup import paper_html
from judging.sheets.pictures import _PAD
from judging.sheets.printing import letterhead
from judging.sheets.revisions import draft_of, issue
from judging.sheets.signatures import Signatures
from judging.sheets.status import places_now
from judging.standings.results import track_results
from scoring.findings import Problem
from scoring.text import Text


@requires(Can.SIGN)
@require_safe
def show_register(request: HttpRequest, track: Track) -> HttpResponseBase:
    source = Source(track, track_results(track))
    frame = {"language": current_language(), "letterhead": letterhead(track), "final": source.results.state["final"]}
    html = paper_html({"content": register(source).store(), "places": []}, frame, str)
    context = {"track": track, "paper": Paper.REGISTER, "html": html, "languages": PRINT_LANGUAGES}
    return render(request, "sheets/register.html", context)


@requires(Can.NOTARISE)
@require_http_methods(["GET", "HEAD", "POST"])
def sign_all(request: HttpRequest, track: Track) -> HttpResponseBase:
    if request.method != "POST":
        return render(request, "sheets/sign_all.html", _listed(request, track))
    try:
        sent = cleaned(_AllSheetsForm(request.POST))
        shown = list(track.revisions.filter(content_hash__in=request.POST.getlist("contents")).exclude(run=None))
        records = signing._notarise(track=track, revisions=shown, by=actor(request), **sent)
    except Problem as problem:
        messages.error(request, say(problem.message))
        return redirect("sheets-sign-all", track.pk)
    done = Text("Your signature is recorded. Sheets signed: {n}.", "签字已记录，共 {n} 份单据。")
    messages.success(request, say(done.format(n=len(records))))
    return redirect("sheets", track.pk)


def _listed(request: HttpRequest, track: Track) -> dict[str, Any]:
    source = Source(track, track_results(track))
    signatures = Signatures(track, source.results.state["seq"])
    groups = []
    for paper in (Paper.SCORE_SHEET, Paper.RUN_RECORD):
        rows = []
        for result in signable(source, paper):
            places = {each.signer: each for each in places_now(source, signatures, paper, result)}
            if places.pop(Signer.NOTARY).signature is None:
                revision = issue(track, draft_of(source, paper, result))
                rows.append({"result": result, "revision": revision, "places": list(places.values())})
        if rows:
            groups.append({"paper": paper, "rows": rows})
    return {
        "track": track,
        "groups": groups,
        "decisions": len(source._story.decisions),
        "to_come": [each.team["name"] for each in source.results.teams if each.row.run.problems or each.to_come],
        "own_name": not actor(request).is_owner,
        "pad": _PAD,
        "uid": uuid.uuid4(),
    }
