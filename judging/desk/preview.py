"""A worker's picture of an aerial photo, small enough for a tablet and turned as the measurement will see it."""

from __future__ import annotations

import io
from typing import Any

import numpy as np
from PIL import Image as Pillow

from judging.files import store
from judging.files.bundles import lay_out
from judging.jobs.models import Job
from scoring.findings import Problem
from scoring.readers.georeference import is_georeferenced
from scoring.readers.image import Image, open_image

_MOST_SIDE = 3000


def preview(job: Job) -> dict[str, Any]:
    """`size` is the whole photo's. There is no `sha256` for a georeferenced image, nor beside a `problem`."""
    try:
        with store.scratch_folder() as scratch, open_image(lay_out(job.spec["bundle"], scratch)) as image:
            if is_georeferenced(image):
                return {"georeferenced": True}
            return {"size": image.shown_size, "sha256": store.put_bytes(_jpeg(image))}
    except Problem as problem:
        return {"problem": problem.message.dump()}


def _jpeg(image: Image) -> bytes:
    scale = min(1, _MOST_SIDE / max(image.width, image.height))
    rows, columns = (_middles(side, scale) for side in (image.height, image.width))
    sampled = np.zeros((len(rows), len(columns), 3), np.uint8)
    for band, stretches in image.windows():
        down = slice(*np.searchsorted(rows, (band.start, band.stop)))
        for stretch in stretches:
            across = slice(*np.searchsorted(columns, (stretch.start, stretch.stop)))
            colour = np.moveaxis(image.read(band, stretch).colour, 0, -1)
            sampled[down, across] = colour[np.ix_(rows[down] - band.start, columns[across] - stretch.start)]
    # The same turns as `Image.from_shown`, the other way.
    sampled = sampled[:, ::-1] if image.orientation in (2, 3, 7, 8) else sampled
    sampled = sampled[::-1] if image.orientation in (3, 4, 6, 7) else sampled
    encoded = io.BytesIO()
    Pillow.fromarray(sampled.swapaxes(0, 1) if image.orientation >= 5 else sampled).save(encoded, "JPEG", quality=85)
    return encoded.getvalue()


def _middles(side: int, scale: float) -> np.typing.NDArray[np.int64]:
    count = max(1, round(side * scale))
    return ((np.arange(count) + 0.5) * side / count).astype(np.int64)
