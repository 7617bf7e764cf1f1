"""Tells the rows that are not as the queue wrote them. A job's key is the hash of what it was asked to do."""

from __future__ import annotations

import hashlib
import json

from django.db.models import QuerySet, TextField
from django.db.models.functions import Cast

from judging.jobs.models import Job
from judging.json_text import canonical


def damaged_jobs(jobs: QuerySet[Job]) -> list[int]:
    """Their ids. The columns are read as text, since a damaged one may be no JSON."""
    texts = [Cast(name, TextField()) for name in ("spec", "result", "error")]
    return [pk for pk, *row in jobs.values_list("pk", "key", "kind", "state", *texts) if not _is_intact(*row)]


def _is_intact(key: str, kind: str, state: str, spec: str, result: str | None, error: str | None) -> bool:
    try:
        # An inspection lists the files that it found.
        has_result = isinstance(json.loads(result or "null"), list if kind == "inspect" else dict)
        has_error = isinstance(json.loads(error or "null"), dict)
    except ValueError:
        return False
    ended_well = {Job.State.DONE.value: has_result, Job.State.FAILED.value: has_error}.get(state, True)
    asked = hashlib.sha256(f"[{canonical(kind)},{spec}]".encode()).hexdigest()
    return state in Job.State.values and ended_well and asked == key
