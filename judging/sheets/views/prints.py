"""A track's sheets at a glance, and the PDFs that are asked for."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from competition.access import Can, actor, allows, requires
from competition.models import Track
from competition.organiser.pages.officials import is_loopback
from judging import broker
from judging.files.download import download
from judging.jobs.models import Job
from judging.sheets._queue import waiting
from judging.sheets.content.score_sheet import status_of
from judging.sheets.content.source import Source
from judging.sheets.forms import PrintForm, cleaned
from judging.sheets.glyphs import glyph_report, missing_glyphs
from judging.sheets.kinds import PRINT_LANGUAGES, SIGNED_PAPERS, Paper
from judging.sheets.printing import JOB_KIND, Order, file_title, order_print
from judging.sheets.revisions import why_unsignable
from judging.sheets.signatures import Signatures
from judging.sheets.status import places_now
from judging.standings.results import TeamResult, track_results
from scoring.text import Text


@requires(Can.SIGN)
@require_safe
def sheets(request: HttpRequest, track: Track) -> HttpResponseBase:
    source = Source(track, track_results(track))
    state = source.results.state
    signatures = Signatures(track, state["seq"])
    rows = [
        {
            "result": result,
            "division": source.division(result.team["division"]),
            "sheets": [
                [_state_of(source, signatures, Paper.RUN_RECORD, each) for each in result.runs],
                [_state_of(source, signatures, Paper.SCORE_SHEET, result)],
            ],
        }
        for result in source.results.teams
    ]
    teams = state["teams"].values()
    names = [track.event.name, state["title"], *(team["name"] + team["organisation"] for team in teams)]
    context = {
        "track": track,
        "rows": rows,
        "queues": [(paper, waiting(source, signatures, paper, actor(request))) for paper in SIGNED_PAPERS],
        "may_notarise": allows(request.user, Can.NOTARISE, track),
        "final": state["final"],
        "key": track.event.seal_keys.first(),
        "languages": PRINT_LANGUAGES,
        "glyph_report": glyph_report(missing_glyphs(names)),
    }
    return render(request, "sheets/sheets.html", context)


@requires(Can.RECORD)
@require_POST
def ask_for_print(request: HttpRequest, track: Track) -> HttpResponseBase:
    return redirect("sheet-print", track.pk, _ordered(request, track).key)


@requires(Can.RECORD)
@require_safe
def print_progress(request: HttpRequest, track: Track, key: str) -> HttpResponseBase:
    return _progress(request, track, key, "sheet-print-file")


@requires(Can.RECORD)
@require_safe
def print_file(request: HttpRequest, track: Track, key: str) -> HttpResponseBase:
    return _file(request, track, key)


def _ordered(request: HttpRequest, track: Track) -> Job:
    sent = cleaned(PrintForm(request.POST))
    _admit(request, track, sent["paper"])
    address = settings.PUBLIC_URL or request.build_absolute_uri("/")
    order = Order(sent["paper"], sent["language"], address, sent["run"], sent["ranks"] or Order.ranks)
    if order.paper is Paper.CERTIFICATE:
        order = replace(order, each=sent["each"] or order.each, zipped=sent["zipped"], specimen=sent["specimen"])
    return order_print(track=track, order=order)


def _progress(request: HttpRequest, track: Track, key: str, file_route: str) -> HttpResponseBase:
    job = _job(request, track, key)
    context = {
        "track": track,
        "job": job,
        "file_route": file_route,
        "paper": Paper(job.spec["paper"]),
        "count": len(job.spec["copies"]),
        "local_qr": any(is_loopback(copy["check_url"]) for copy in job.spec["copies"][:1] if "check_url" in copy),
        "no_worker": job.is_open and not broker.workers_answer(),
        "glyph_report": glyph_report(job.result["missing_glyphs"]) if job.result else None,
    }
    return render(request, "sheets/print.html", context)


def _file(request: HttpRequest, track: Track, key: str) -> HttpResponseBase:
    job = _job(request, track, key)
    if job.state != Job.State.DONE:
        raise Http404
    name = file_title(job.spec).replace("/", "_").replace("\\", "_")
    if "zip" in request.GET and "zip" in job.result:
        return download(request, job.result["zip"], f"{name}.zip", "application/zip")
    return download(request, job.result["sha256"], f"{name}.pdf", "application/pdf")


def _state_of(source: Source, signatures: Signatures, paper: Paper, result: TeamResult) -> dict[str, Any]:
    waits = result.rounds and result.to_come
    return {
        "paper": paper,
        "result": result,
        "status": Text("Runs to come", "尚有轮次未赛") if waits else status_of(result),
        "ready": why_unsignable(source, paper, result) is None,
        "answered": [each for each in places_now(source, signatures, paper, result) if each.signature or each.lapsed],
    }


def _job(request: HttpRequest, track: Track, key: str) -> Job:
    job = get_object_or_404(track.jobs, kind=JOB_KIND, key=key)
    _admit(request, track, Paper(job.spec["paper"]))
    return job


def _admit(request: HttpRequest, track: Track, paper: Paper) -> None:
    if not allows(request.user, paper.can, track):
        raise PermissionDenied
