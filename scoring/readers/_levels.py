"""Puts a 16-bit or floating-point image on the scale of 0 to 255, which such a file does not state.

The ground sets the scale. A glint, a roof or a filler for missing data does not, or a dark crop would pass for black.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from scoring.site import Floats

# Cameras store 8 to 14 bits in 16, and on the full scale all of that would be black.
_WHITES = (1, 255, 1023, 4095, 16_383, 65_535)
_STEPS = sorted({*_WHITES, *(4.0**power for power in range(-8, 16) if not 4 <= power <= 8)})
_USUAL_FILLERS = (*_WHITES, 9999, 32_767, 65_534, 99_999)
_NO_LIGHT_BELOW, _NO_LIGHT_ABOVE = -999, 1e9
_DARK_LEVEL, _CLEAR_LEVEL = 16, 32
_WHITE_LEVEL = 243
_GLINT_RATIO = 4
_OVERSHOOT = 1.05


@dataclass(frozen=True)
class Levels:
    """`white` becomes 255. So does a pixel whose bands all hold one of `fillers`."""

    white: float
    fillers: tuple[float, ...] = ()

    def as_bytes(self, values: NDArray[Any]) -> NDArray[np.uint8]:
        """`values` is [band, row, column]. What is far brighter than white is bright ground, and no white collar."""
        if values.dtype == np.uint8 and self.white == 255:
            return values
        with np.errstate(over="ignore"):
            scaled = values.astype(np.float32)
            scaled *= 255 / self.white
        scaled += 0.5
        beyond = scaled > 255 * _OVERSHOOT
        levels = np.nan_to_num(scaled, copy=False).clip(0, 255, out=scaled).astype(np.uint8)
        if beyond.any():
            full = values[beyond] / np.float32(257) if values.dtype == np.uint16 else np.zeros(1)
            levels[beyond] = np.maximum(full.round(), _WHITE_LEVEL - 1)
        if self.fillers and (bright := values[0] >= min(self.fillers)).any():
            bright[bright] = _holds(values[:, bright], self.fillers)
            levels[:, bright] = 255
        return levels


def is_no_light(values: NDArray[Any]) -> NDArray[np.bool_]:
    """Which values can only stand for missing data: NaN, an infinity, −9999, 3.4e38 and the like."""
    return np.asarray(~((values > _NO_LIGHT_BELOW) & (values < _NO_LIGHT_ABOVE)))


def levels_of(sample: Floats, corners: Floats, *, floating: bool, white: float | None) -> Levels | None:
    """None if `sample`, which is [band, pixel] like the image's `corners`, holds no ground.

    `white` is given if the file states its depth.
    """
    # A grey that fills a corner is a collar, whatever its value.
    greys = [grey for grey in np.unique(corners) if _holds(corners, (grey,)).any()]
    fillers = (*_USUAL_FILLERS, *(grey for grey in greys if _holds(sample, (grey,)).sum() > sample.shape[1] / 200))
    sample = sample[:, sample.max(axis=0) > 0]
    ground = sample[:, ~_holds(sample, fillers)]
    if not ground.size:
        ground = sample[:, ~_holds(sample, _USUAL_FILLERS[1:])]
    if not ground.size:
        return None
    brightest = ground.max(axis=0)
    low, high, peak = np.percentile(brightest, (10, 75, 99), method="nearest")
    white = white or next((each for each in _WHITES if peak <= each * (2 if floating else 1)), float(peak))
    # Under a peak that far outshines the rest, even ground that is not quite black has its shadows lost.
    limit = white * (_CLEAR_LEVEL if peak > _GLINT_RATIO * high else _DARK_LEVEL) / 255
    if low <= limit and not _was_8_bit(ground, white) and _is_ground(ground[:, brightest <= limit]):
        white = max((step for step in _STEPS if low >= step * _CLEAR_LEVEL / 255), default=_STEPS[0])
    return Levels(white, tuple(float(filler) for filler in fillers if filler > 1.5 * high))


def _holds(pixels: NDArray[Any], values: tuple[float, ...]) -> NDArray[np.bool_]:
    return np.asarray(np.isin(pixels[0], values) & (pixels == pixels[0]).all(axis=0))


def _was_8_bit(ground: Floats, white: float) -> bool:
    """Such a picture was only widened, and is read as it would have been before."""
    levels = ground * 255 / white
    return white != 255 and bool((np.abs(levels - levels.round()) < 1e-3).mean() > 0.95)


def _is_ground(dark: Floats) -> bool:
    """Dark ground has a tint, or a texture that stays clear of zero. A collar is grey: even, or noise about zero."""
    means = dark.mean(axis=1)
    if means.max() > 1.25 * means.min():
        return True
    least, middle, most = np.percentile(dark, (5, 50, 95))
    return bool(most > least > middle / 3)
