import uuid

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from competition.access import Can, actor, allows, requires
from competition.errors import Refused
from competition.language import say
from competition.models import Track
from judging import broker
from judging.files.download import streamed
from judging.jobs.queue import Work, ensure_jobs
from judging.sheets._trust import is_final
from judging.standings._audit.case import WayOut
from judging.standings.results import track_results
from judging.transfer import spreadsheets
from judging.transfer._rebuilding import rebuild_track
from judging.transfer.exporter import export_of, zipped
from judging.transfer.sheet_check import fingerprints_of
from judging.uploads.service import finished_part
from scoring.findings import Problem
from scoring.text import SENTENCES, Text

_NO_FILES = Text(
    "No file arrived, so nothing was verified. Go back and choose the files again.",
    "未收到任何文件，未作核验。请返回并重新选择文件。",
)
_SPREADSHEETS = {
    "xlsx": (spreadsheets.as_xlsx, "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
    "csv": (spreadsheets.as_csv, "text/csv; charset=utf-8"),
}


@require_http_methods(["GET", "HEAD", "POST"])
@requires(Can.REVIEW)
def export(request: HttpRequest, track: Track) -> HttpResponse:
    if request.method != "POST":
        context = {
            "track": track,
            "state": _last_word(track),
            "fingerprints": fingerprints_of(track.event),
            "may_rebuild": allows(request.user, Can.DECIDE, track),
        }
        return render(request, "transfer/export.html", context)
    files = [finished_part(upload, by=actor(request)) for upload in request.POST.getlist("upload")]
    if not files and "stored" not in request.POST:
        # The verdict on the server's own copy must never be taken for one on files that did not arrive.
        raise Problem(_NO_FILES, code="no_file")
    # The same question may have another answer later, so each asking is a job of its own.
    work = Work("verify", {"files": files, "asking": str(uuid.uuid4())}, broker.HEAVY)
    return redirect("verification", track.pk, ensure_jobs(track, [work])[work.key].pk)


@require_safe
@requires(Can.REVIEW)
def verification(request: HttpRequest, track: Track, job_id: int) -> HttpResponse:
    job = get_object_or_404(track.jobs, pk=job_id, kind="verify")
    helps = any(WayOut.REBUILD.value.en in each["en"] for each in (job.result or {}).get("ways_out", ()))
    context = {"track": track, "job": job, "may_rebuild": helps and allows(request.user, Can.DECIDE, track)}
    return render(request, "transfer/verification.html", context)


@require_POST
@requires(Can.DECIDE)
def _rebuild(request: HttpRequest, track: Track) -> HttpResponse:
    try:
        done, left = rebuild_track(track)
    except Refused as refusal:
        done, left = [], [refusal.message]
    for level, lines in ((messages.SUCCESS, done), (messages.ERROR, left)):
        if lines:
            messages.add_message(request, level, say(SENTENCES.join(lines)))
    return redirect("export", track.pk)


@require_safe
@requires(Can.REVIEW)
def export_zip(request: HttpRequest, track: Track) -> HttpResponseBase:
    return streamed(request, zipped(export_of(track)), _file_name(track, "zip"), "application/zip")


@require_safe
@requires(Can.REVIEW)
def spreadsheet(request: HttpRequest, track: Track, form: str) -> HttpResponseBase:
    write, content_type = _SPREADSHEETS[form]
    return streamed(request, iter([write(track_results(track))]), _file_name(track, form), content_type)


def _last_word(track: Track) -> dict[str, object]:
    """Not from the stored state: this page is the way out when that is damaged."""
    seq, head = track.records.values_list("seq", "hash").last() or (0, "")
    return {"seq": seq, "head": head, "final": is_final(track)}


def _file_name(track: Track, suffix: str) -> str:
    return f"{track.title.replace('/', '_')}.{suffix}"
