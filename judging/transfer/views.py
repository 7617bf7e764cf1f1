import uuid

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods, require_safe

from competition.access import Can, actor, requires
from competition.models import Track
from judging import broker
from judging.files.download import streamed
from judging.jobs.queue import Work, ensure_jobs
from judging.ledger.reader import current_state
from judging.standings.results import track_results
from judging.transfer import spreadsheets
from judging.transfer.exporter import export_of, zipped
from judging.transfer.sheet_check import fingerprints_of
from judging.uploads.service import finished_part
from scoring.findings import Problem
from scoring.text import Text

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
        context = {"track": track, "state": current_state(track), "fingerprints": fingerprints_of(track.event)}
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
    return render(request, "transfer/verification.html", {"track": track, "job": job})


@require_safe
@requires(Can.REVIEW)
def export_zip(request: HttpRequest, track: Track) -> HttpResponseBase:
    return streamed(request, zipped(export_of(track)), _file_name(track, "zip"), "application/zip")


@require_safe
@requires(Can.REVIEW)
def spreadsheet(request: HttpRequest, track: Track, form: str) -> HttpResponseBase:
    write, content_type = _SPREADSHEETS[form]
    return streamed(request, iter([write(track_results(track))]), _file_name(track, form), content_type)


def _file_name(track: Track, suffix: str) -> str:
    return f"{track.title.replace('/', '_')}.{suffix}"
