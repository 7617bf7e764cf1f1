"""What every sample is made of."""

from __future__ import annotations

import csv
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from random import Random
from typing import Any

import numpy as np


class Dice(Random):
    """One team's luck. `skill` runs from 0, a poor team, to 1, a flawless one."""

    def __init__(self, seed: str, skill: float = 1) -> None:
        super().__init__(seed)
        self.skill = skill
        self.arrays = np.random.default_rng(self.getrandbits(64))

    def between(self, poor: float, good: float, decimals: int = 1) -> float:
        """Mostly by skill, and partly by luck."""
        return round(poor + (good - poor) * (0.75 * self.skill + 0.25 * self.random()), decimals)

    def slips(self, most: int) -> int:
        """How many of `most` chances of a mistake were taken."""
        return sum(self.random() < 0.7 * (1 - self.skill) for _ in range(most))


@dataclass(frozen=True)
class Performance:
    """`files` are by slot. Their sidecars lie beside them."""

    inputs: dict[str, Any]
    files: dict[str, Path] = field(default_factory=dict)


class Sample:
    """One track's ground truth, which follows from `seed`, and what teams make of it."""

    def __init__(self, seed: int) -> None:
        self.seed = seed

    def truth(self) -> Dice:
        return Dice(f"truth {self.seed}")

    def reference(self, folder: Path) -> dict[str, Any]:
        """A `Path` is a file, written into `folder`."""
        return {}

    def perform(self, dice: Dice, folder: Path, lots: Mapping[str, Any]) -> Performance:
        """`lots` are the rulebook's fresh inputs for this run."""
        raise NotImplementedError


def write_table(path: Path, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> Path:
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows([headings, *rows])
    return path
