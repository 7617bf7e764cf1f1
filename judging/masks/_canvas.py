"""A worker's job: the photos on the grid, the target, and the ground as the machine classes it."""

from __future__ import annotations

import io
import json
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from judging.files import store
from judging.files.bundles import lay_out
from judging.jobs.models import Job
from judging.masks._runs import grid_of, runs_of
from scoring.findings import Problem
from scoring.jobs import given_for
from tracks.parts.figure_images import canvas
from tracks.rule_files.build import rulebook_of_job


def prepare(job: Job) -> dict[str, Any]:
    """The hashes of the photos and of the grids, or a `problem`. `samples` in its spec is the hash of their runs."""
    measure, samples = job.spec["measure"], None
    if job.spec["samples"]:
        samples = grid_of(**json.loads(store.read_bytes(job.spec["samples"]))).astype(np.uint8)
    rulebook = rulebook_of_job(measure)
    try:
        with store.scratch_folder() as scratch:
            made = canvas(given_for(rulebook, measure, partial(lay_out, scratch=scratch)), samples)
    except Problem as problem:
        return {"problem": problem.message.dump()}
    grids = {name: runs_of(getattr(made, name)) for name in ("tilled", "unsure", "target", "inside")}
    return {
        "shape": list(made.inside.shape),
        "grids": store.put_bytes(json.dumps(grids).encode()),
        "after": _stored(made.after),
        "before": None if made.before is None else _stored(made.before),
    }


def _stored(photo: NDArray[np.uint8]) -> str:
    encoded = io.BytesIO()
    Image.fromarray(photo).save(encoded, "JPEG", quality=92, subsampling=0)
    return store.put_bytes(encoded.getvalue())
