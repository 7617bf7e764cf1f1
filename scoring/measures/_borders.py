"""Places the border of the tilled ground to the cell, by the colours on its two sides there."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from scoring.measures._patches import Colours, whitening
from scoring.measures.grid import Mask
from scoring.site import Floats

_BAND = 4
# The cells to average over, those that a strip is narrower than, and how far it must stand out from the soil's noise.
# Lanes mostly run along a side of the work area, where a mean along them shows a fainter strip.
_STRIP_SEARCHES = (((3, 3), (11, 11), 8), ((1, 21), (11, 1), 3.5), ((21, 1), (1, 11), 3.5))
_LUMA = np.array([0.299, 0.587, 0.114])
_BLEED = 0.12


def soil_share(colour: Colours, tilled: Mask) -> Colours:
    """How much of each cell is soil. Away from the borders of `tilled`, that is 0 or 1."""
    share = tilled.astype(np.float32)
    band = ndimage.maximum_filter(tilled, 2 * _BAND + 1) & ~ndimage.minimum_filter(tilled, 2 * _BAND + 1)
    if not band.any():
        return share
    soil, cover = (_Side.of(colour, each, band) for each in (tilled, ~tilled))
    step = soil.mean - cover.mean
    toward = _toward(step, (soil.noise + cover.noise) / 2 + 4 * np.eye(3))
    squared = (toward * step).sum(axis=1)
    mixed = (toward * (colour[band] - cover.mean)).sum(axis=1) / (squared + 1e-6)
    trust = squared / (squared + 2) * soil.known * cover.known
    share[band] = trust * mixed.clip(-0.25, 1.25) + (1 - trust) * ndimage.uniform_filter(share, 5)[band]
    return np.asarray(ndimage.gaussian_filter(share, 1.2))


@dataclass(frozen=True)
class _Side:
    """One class's colour near each cell of a band, whether it has any cell there, and its covariance."""

    mean: Colours
    known: Mask
    noise: Floats

    @classmethod
    def of(cls, colour: Colours, own: Mask, band: Mask) -> _Side:
        # The deeper a cell lies, the less of the other class is mixed into it.
        weight = ndimage.minimum_filter(own, 5) + np.float32(0.03) * ndimage.minimum_filter(own, 3)
        sums = np.dstack([colour * weight[..., None], weight])
        sums = ndimage.uniform_filter(ndimage.uniform_filter(sums, (7, 7, 1)), (9, 9, 1))[band]
        mean, core = sums[:, :3] / np.maximum(sums[:, 3:], 1e-6), weight[band] > 1
        residual = (colour[band] - mean)[core].astype(float)
        return cls(mean, sums[:, 3] > 1e-4, residual.T @ residual / max(1, len(residual)))


def _toward(step: NDArray[np.floating], noise: NDArray[np.floating]) -> Floats:
    """Fisher's weights for each `step`. Cameras blur hue more than brightness, so a share of its step is noise too."""
    bleed, inverse = _BLEED * (step - (step @ _LUMA)[:, None]), np.linalg.inv(noise)
    plain, against = step @ inverse, bleed @ inverse
    return np.asarray(plain - against * ((plain * bleed).sum(axis=1) / (1 + (against * bleed).sum(axis=1)))[:, None])


def missed_strips(colour: Colours, tilled: Mask, cover: Mask) -> Mask:
    """Strips of cover too narrow to be patches. They are looked for only where soil never comes near their colour."""
    found, soil, cover = np.zeros_like(tilled), ndimage.minimum_filter(tilled, 5), ndimage.minimum_filter(cover, 5)
    if not soil.any() or not cover.any():
        return found
    step = np.median(colour[cover][::7], axis=0) - np.median(colour[soil][::7], axis=0)
    for length, width, deviations in _STRIP_SEARCHES:
        smooth = ndimage.uniform_filter(colour, (*length, 1))
        detail = (smooth - ndimage.uniform_filter(smooth, (*width, 1)))[soil][::7].astype(float)
        white = whitening(detail / 128) / 128
        toward = _toward(step[None], np.linalg.inv(white @ white.T))[0]
        half = step @ toward / 2
        if half > deviations * 1.5 * np.median(np.abs(detail @ toward)):
            ridges = ndimage.white_tophat(smooth @ toward.astype(np.float32), width)
            ridges -= np.median(ridges[soil][::7])
            strips = ridges > np.maximum(half, ndimage.maximum_filter(ridges, 5) / 2)
            found |= strips if length[0] == length[1] else ndimage.grey_opening(strips, np.multiply(length, 2) - 1)
    return np.asarray(found & ndimage.minimum_filter(tilled, 3))
