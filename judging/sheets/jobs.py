"""Makes a PDF, on a worker or for the command."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

from competition.models import Track
from judging import broker
from judging.files import store
from judging.jobs.models import Job
from judging.jobs.queue import Work
from judging.jobs.runner import report_progress
from judging.sheets.libraries import pango_advice
from judging.sheets.printing import JOB_KIND
from scoring.findings import Problem

if TYPE_CHECKING:
    from judging.sheets.pdf import Printed


def render(job: Job) -> dict[str, Any]:
    return _stored(print_pdf(job.spec, partial(report_progress, job)))


def keep_print(track: Track, spec: dict[str, Any], printed: Printed) -> None:
    """Keeps a PDF that no worker made as a finished job, so that `verify` holds the ledger against it too."""
    done = {"kind": JOB_KIND, "queue": broker.HEAVY, "spec": spec, "state": Job.State.DONE, "result": _stored(printed)}
    track.jobs.get_or_create(key=Work(JOB_KIND, spec).key, defaults=done)


def _stored(printed: Printed) -> dict[str, Any]:
    result = {"sha256": store.put_bytes(printed.pdf), "pages": printed.pages, "missing_glyphs": printed.missing_glyphs}
    return result | ({"zip": store.put_bytes(printed.zipped)} if printed.zipped else {})


def print_pdf(spec: Mapping[str, Any], progress: Callable[[int, int], None]) -> Printed:
    try:
        from judging.sheets.pdf import make_pdf
    except OSError:
        # WeasyPrint opens Pango as it is imported.
        raise Problem(pango_advice(), code="no_pango") from None
    return make_pdf(spec, progress)
