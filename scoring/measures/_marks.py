"""Takes wheel marks out of an image. A tractor crosses the characters with its tiller raised, and leaves them."""

from __future__ import annotations

import numpy as np
from scipy import ndimage

from scoring.measures._patches import Colours
from scoring.measures.rectify import View

_ACROSS, _ALONG = 11, 31
_FAINTEST, _DEVIATIONS = 0.04, 5


def without_marks(view: View) -> View:
    """Thin lines along either side of the work area get the colour of the ground beside them."""
    colour = view.colour.copy()
    for lanes in (colour, colour.transpose(1, 0, 2)):
        brightness = np.log(lanes[..., 0] + lanes[..., 1] + lanes[..., 2] + 6)
        lines = np.abs(ndimage.uniform_filter1d(brightness - _median_down(brightness), _ALONG, axis=1))
        marks = lines > max(_FAINTEST, _DEVIATIONS * 1.5 * np.median(lines[::3, ::7]))
        marks = ndimage.maximum_filter(ndimage.grey_opening(marks, (1, _ALONG)), (3, _ACROSS))
        if marks.any():
            for band in range(3):
                lanes[..., band][marks] = _median_down(lanes[..., band])[marks]
    return View(colour, view.seen)


def _median_down(plane: Colours) -> Colours:
    """The columns are laid end to end, because the filter is far quicker on a line."""
    padded = np.pad(plane.T, ((0, 0), (_ACROSS, _ACROSS)), "edge")
    return np.asarray(ndimage.median_filter(padded.ravel(), _ACROSS).reshape(padded.shape)[:, _ACROSS:-_ACROSS].T)
