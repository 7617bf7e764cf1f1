"""Makes a PDF, on a worker or for the command."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

from judging.files import store
from judging.jobs.models import Job
from judging.jobs.runner import report_progress
from judging.sheets.libraries import pango_advice
from scoring.findings import Problem

if TYPE_CHECKING:
    from judging.sheets.pdf import Printed


def render(job: Job) -> dict[str, Any]:
    printed = print_pdf(job.spec, partial(report_progress, job))
    return {"sha256": store.put_bytes(printed.pdf), "pages": printed.pages, "missing_glyphs": printed.missing_glyphs}


def print_pdf(spec: Mapping[str, Any], progress: Callable[[int, int], None]) -> Printed:
    try:
        from judging.sheets.pdf import make_pdf
    except OSError:
        # WeasyPrint opens Pango as it is imported.
        raise Problem(pango_advice(), code="no_pango") from None
    return make_pdf(spec, progress)
