"""A grid of small numbers as the page sends and receives it: value, length, value, length, … row by row."""

from __future__ import annotations

import json
from typing import Any

import numpy as np
from numpy.typing import NDArray

from scoring.findings import Problem
from scoring.text import Text

_DAMAGED = Text(
    "The painting did not arrive whole. Reload the page: it is kept on this device.",
    "标注内容未完整送达。请刷新页面，标注仍保存在本设备上。",
)


def runs_of(grid: NDArray[Any]) -> list[int]:
    flat = grid.ravel().astype(np.int64)
    starts = np.flatnonzero(np.diff(flat, prepend=-1))
    return [int(each) for each in np.column_stack([flat[starts], np.diff(starts, append=flat.size)]).ravel()]


def grid_of(runs: list[int], shape: tuple[int, int]) -> NDArray[np.int32]:
    return np.repeat(np.array(runs[::2], np.int32), runs[1::2]).reshape(shape)


def sent_grid(written: str, shape: tuple[int, int], most: int) -> NDArray[np.int32]:
    """Raises `Problem` unless the runs fill `shape` exactly, with values from 0 to `most`."""
    try:
        runs = json.loads(written)
    except (ValueError, RecursionError):
        raise Problem(_DAMAGED) from None
    whole = isinstance(runs, list) and len(runs) % 2 == 0 and all(type(each) is int and each >= 0 for each in runs)
    if not whole or sum(runs[1::2]) != shape[0] * shape[1] or max(runs[::2]) > most:
        raise Problem(_DAMAGED)
    return grid_of(runs, shape)
