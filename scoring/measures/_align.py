"""Lays the image from before the run over the one after it, by the fine texture of the ground that was left alone."""

from __future__ import annotations

import warnings

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy import fft, ndimage
from skimage.measure import ransac
from skimage.transform import AffineTransform, ProjectiveTransform, SimilarityTransform, warp

from scoring.measures.grid import cells
from scoring.measures.rectify import View
from scoring.site import Floats

MOST_SHIFT_M = 12

_TILE = 32
_MOST_TILES_A_SIDE = 24
_LEAST_MATCHES = 8
_LEAST_CORRELATION = 0.3

Plane = NDArray[np.float32]


def grain(view: View, scale: float = 1) -> Plane:
    """Fine texture at an even contrast, so that neither the light nor a strong edge outweighs the rest."""
    brightness = np.log(view.colour.mean(axis=-1) + 2)
    fine = ndimage.gaussian_filter(brightness, 0.8 * scale) - ndimage.uniform_filter(brightness, round(6 * scale) + 1)
    return np.asarray(view.seen * fine / (ndimage.uniform_filter(np.abs(fine), round(8 * scale) + 1) + 1e-3))


def align(after: View, before: View) -> View | None:
    """None if the two have too little texture in common."""
    here, there = _matches(grain(after, 2)[::2, ::2], grain(before, 2)[::2, ::2], cells(MOST_SHIFT_M) // 2)
    moved = _fitted(2 * here, 2 * there, SimilarityTransform, tolerance=5)
    wanted, found = grain(after), grain(before)
    for reach, model in ((12, AffineTransform), (4, ProjectiveTransform)):
        if moved is None:
            return None
        here, there = _matches(wanted, _warped(found, moved), reach)
        moved = _fitted(here, moved(there), model, tolerance=reach / 4)
    if moved is None:
        return None
    colour = np.dstack([_warped(before.colour[..., band], moved, "edge") for band in range(3)])
    return View(colour, _warped(before.seen.astype(np.float32), moved) > 0.99)


def _warped(plane: Plane, moved: ProjectiveTransform, mode: str = "constant") -> Plane:
    return np.asarray(warp(plane, moved.params, order=1, mode=mode, clip=False))


def _matches(one: Plane, other: Plane, reach: int) -> tuple[Floats, Floats]:
    """The middles [x, y] of tiles of `one`, and where each is found in `other`."""
    side, span = _TILE + 2 * reach, 2 * reach + 1
    stride = max(_TILE * 3 // 4, max(one.shape) // _MOST_TILES_A_SIDE)
    tiles = sliding_window_view(one, (_TILE, _TILE))[::stride, ::stride]
    fields = sliding_window_view(np.pad(other, reach), (side, side))[::stride, ::stride]
    size = (fft.next_fast_len(side, real=True),) * 2
    here, there = [], []
    for row, (some, around) in enumerate(zip(tiles, fields, strict=True)):
        products = fft.irfft2(fft.rfft2(around, size) * fft.rfft2(some, size).conj(), size)[:, :span, :span]
        for column, scores in enumerate(products):
            y, x = np.unravel_index(scores.argmax(), scores.shape)
            energy = (some[column] ** 2).sum() * (around[column, y : y + _TILE, x : x + _TILE] ** 2).sum()
            if min(x, y) > 0 and max(x, y) < span - 1 and scores[y, x] > _LEAST_CORRELATION * np.sqrt(energy) > 0:
                middle = np.array([column, row]) * stride + (_TILE - 1) / 2
                here.append(middle)
                peak = x + _vertex(*scores[y, x - 1 : x + 2]), y + _vertex(*scores[y - 1 : y + 2, x])
                there.append(middle + peak - reach)
    return np.reshape(here, (-1, 2)), np.reshape(there, (-1, 2))


def _vertex(left: float, top: float, right: float) -> float:
    return (right - left) / (2 * (2 * top - left - right) + 1e-9)


def _fitted(
    here: Floats, there: Floats, model: type[ProjectiveTransform], tolerance: float
) -> ProjectiveTransform | None:
    if len(here) < _LEAST_MATCHES:
        return None
    least = {SimilarityTransform: 2, AffineTransform: 3, ProjectiveTransform: 4}[model]
    with warnings.catch_warnings():
        # It warns where no model fits, which the count of matches tells too.
        warnings.simplefilter("ignore")
        moved, agree = ransac((here, there), model, least, tolerance, max_trials=1000, stop_probability=0.9999, rng=0)
    return moved if moved and agree.sum() >= _LEAST_MATCHES else None
