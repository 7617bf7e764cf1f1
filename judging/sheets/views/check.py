"""The public page behind a sheet's QR code. Only somebody who holds the paper knows its code."""

from __future__ import annotations

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_safe

from judging.sheets.content.source import Source
from judging.sheets.kinds import Paper
from judging.sheets.models import CODE_LENGTH, Revision
from judging.sheets.printing import sealed_prints
from judging.sheets.revisions import is_current
from judging.standings.models import Board
from judging.standings.results import track_results


@require_safe
def check(request: HttpRequest, code: str) -> HttpResponse:
    """It repeats the paper's figures, so that a true code on a false paper is seen, but none that is confidential."""
    known = Revision.objects.select_related("track__event").filter(content_hash__startswith=code.lower())
    revision = known.first() if len(code) == CODE_LENGTH else None
    if revision is None:
        return render(request, "sheets/check.html", status=404)
    track, paper = revision.track, Paper(revision.paper)
    timezone.activate(track.event.zone)
    source = Source(track, track_results(track))
    context = {
        "revision": revision,
        "content": revision.content,
        "paper": paper,
        "is_current": is_current(source, revision),
        "final": source.results.state["final"],
        "frozen": Board.objects.filter(track=track, frozen=True).exists(),
        "certificates": _certificates(revision) if paper is Paper.CERTIFICATE else (),
        "keys": track.event.seal_keys.all(),
    }
    return render(request, "sheets/check.html", context)


def _certificates(revision: Revision) -> list[dict[str, Any]]:
    """Those that were sealed with this code, each as it was last printed."""
    copies = (
        copy for job in sorted(sealed_prints(revision.track), key=lambda job: job.pk) for copy in job.spec["copies"]
    )
    faces = (copy["face"] for copy in copies if copy["content"] == revision.content_hash and "face" in copy)
    return list({face["serial"]: face for face in faces}.values())
