"""A scoring job on a worker: lays out the stored files, measures them, and stores the pictures."""

import logging
from dataclasses import replace
from functools import partial
from typing import Any

from celery.exceptions import SoftTimeLimitExceeded

from judging.files import store
from judging.files.bundles import lay_out
from judging.jobs.models import Job
from judging.standings._figures import is_scoring
from scoring.findings import Problem
from scoring.jobs import method_of, methods_of, perform
from scoring.measuring import Evidence
from scoring.readers._memo import remembering
from scoring.text import LANGUAGES, Text
from tracks.rule_files.build import rulebook_of_job

logger = logging.getLogger(__name__)

MACHINE_FAULTS = (SoftTimeLimitExceeded, MemoryError)
_OTHER_METHOD = Text(
    "Another release of FieldJudge asked for this work, by a method that this one does not have.",
    "此任务由其他版本的 FieldJudge 发起，本版本没有其所用的测量方法。",
)


def measure(job: Job) -> dict[str, Any]:
    rulebook = rulebook_of_job(job.spec)
    if is_scoring(job.spec) and methods_of(rulebook).get(job.spec["name"], 1) != method_of(job.spec):
        raise Problem(_OTHER_METHOD)
    with store.scratch_folder() as scratch, remembering(store.parses_folder()):
        outcome = perform(rulebook, job.spec, partial(lay_out, scratch=scratch), machine_faults=MACHINE_FAULTS)
        pictures = [stored for picture in outcome.evidence if (stored := _store(picture))]
    # Every save loads these results, and the desk has its readings from its own inspection.
    return {"outcome": replace(outcome, reading=None).dump(), "evidence": pictures}


def _store(picture: Evidence) -> dict[str, Any] | None:
    try:
        drawings = {language: picture.draw(language).encode() for language in LANGUAGES}
    except MACHINE_FAULTS:
        raise
    except Exception:
        logger.exception("The picture %s could not be drawn; the measure stands without it", picture.name)
        return None
    files = {language: store.put_bytes(svg) for language, svg in drawings.items()}
    return {"name": picture.name, "title": picture.title.dump(), "files": files}
