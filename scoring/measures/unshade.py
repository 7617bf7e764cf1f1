"""Takes the light out of an image of a field.

Cloud shadow, vignetting and uneven growth change over metres; tilled ground begins within a hand's width. So only the
sharp steps are kept, and the image is rebuilt from them.
"""

from __future__ import annotations

import numpy as np
from scipy import fft, ndimage

from scoring.measures.grid import Mask
from scoring.site import Floats

_SLOPE_WINDOW = 7
_LEAST_STEP = 0.02
_STEP_OVER_NOISE = 4
_STEP_OVER_SLOPE = 1.5


def unshade(image: Floats, seen: Mask) -> Floats:
    """`image` ([row, column, band], logarithms) as flat patches with its sharp steps between them, and a mean of 0."""
    slopes = np.array([np.diff(image, axis=axis, append=image.take([-1], axis)) for axis in (0, 1)])
    gentle = ndimage.median_filter(slopes, (1, _SLOPE_WINDOW, _SLOPE_WINDOW, 1))
    steps = slopes - gentle
    strength = _size(steps)
    least = max(_LEAST_STEP, _STEP_OVER_NOISE * float(np.median(strength[seen])))
    # The steepest part of a shadow's edge also stands out from the slope around it, but not by so much.
    edges = strength > np.maximum(least, _STEP_OVER_SLOPE * _size(gentle))
    kept = (ndimage.binary_dilation(edges) & seen)[..., None]
    down, across = steps[0] * kept, steps[1] * kept
    down[-1], across[:, -1] = 0, 0
    return _integrate(np.diff(down, axis=0, prepend=0) + np.diff(across, axis=1, prepend=0))


def _size(slopes: Floats) -> Floats:
    return np.asarray(np.sqrt((slopes**2).sum(axis=(0, -1))))


def _integrate(divergence: Floats) -> Floats:
    """Solves Poisson's equation with free edges, which the cosine transform makes a division."""
    rows, columns = (2 * np.cos(np.pi * np.arange(size) / size) - 2 for size in divergence.shape[:2])
    eigenvalues = np.add.outer(rows, columns)
    eigenvalues[0, 0] = np.inf
    return np.asarray(fft.idctn(fft.dctn(divergence, axes=(0, 1)) / eigenvalues[..., None], axes=(0, 1)))
