from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import get_language
from django.views.decorators.http import require_POST, require_safe

from competition.access import Can, requires
from competition.models import Track
from judging import broker
from judging.files.download import download
from judging.jobs.models import Job
from judging.jobs.queue import Work, ensure_jobs, retry
from judging.ledger.reader import current_state
from judging.standings.results import track_results
from scoring.jobs import methods_of
from tracks.geometry import has_geometry

_KIND = "geometry"


@require_POST
@requires(Can.REVIEW)
def order(request: HttpRequest, track: Track) -> HttpResponse:
    """While nothing has changed, asking again gives the same file."""
    if not has_geometry(track.rules):
        raise Http404
    results = track_results(track)
    spec = {
        "head": results.state["head"],
        "measured": [task.work.key for team in results.teams for task in team.measurements if task.outcome],
        "methods": methods_of(results.setup.rulebook),
        "language": "zh" if get_language().startswith("zh") else "en",
    }
    work = Work(_KIND, spec, broker.HEAVY)
    job = ensure_jobs(track, [work])[work.key]
    retry(job)
    return redirect("geometry", track.pk, job.pk)


@require_safe
@requires(Can.REVIEW)
def show(request: HttpRequest, track: Track, job_id: int) -> HttpResponse:
    job, state = get_object_or_404(track.jobs, pk=job_id, kind=_KIND), current_state(track)
    behind = job.state == Job.State.DONE and job.result["head"] != state["head"]
    return render(request, "geometry/export.html", {"track": track, "job": job, "state": state, "behind": behind})


@require_safe
@requires(Can.REVIEW)
def file(request: HttpRequest, track: Track, job_id: int) -> HttpResponseBase:
    job = get_object_or_404(track.jobs, pk=job_id, kind=_KIND, state=Job.State.DONE)
    name = f"{track.title.replace('/', '_')}.gpkg"
    return download(request, job.result["sha256"], name, "application/geopackage+sqlite3")
