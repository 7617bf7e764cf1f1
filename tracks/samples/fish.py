"""The fish survey: three species in the first pool, and counts and sizes in the other two."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from tracks.samples.sample import Dice, Performance, Sample, write_table

_SIZES = ("体长（厘米）", "体宽（厘米）", "体重（克）")
_SPECIES = {"草鱼": (12, 34), "加州鲈": (9, 26), "花鲈": (7, 30)}
_POOLS = {2: (40, 29), 3: (100, 22)}
"""Each with its number of fish and their usual length in cm."""


class FishSurvey(Sample):
    def reference(self, folder: Path) -> dict[str, Any]:
        return self._tables(folder, self.truth(), error=0)

    def perform(self, dice: Dice, folder: Path, lots: Mapping[str, Any]) -> Performance:
        inputs = {"time_s": dice.between(5000, 2700), "interventions": dice.slips(4)}
        return Performance(inputs, self._tables(folder, dice, error=dice.between(0.16, 0.01, 3)))

    def _tables(self, folder: Path, dice: Dice, error: float) -> dict[str, Path]:
        """`error` is the deviation of the device's bias, as a share."""
        truth = self.truth()

        def shoal(count: int, usual_cm: int) -> list[list[float]]:
            lengths = [truth.gauss(usual_cm, 2.2) for _ in range(count)]
            fish = [(cm, cm * truth.gauss(0.2, 0.01), cm**3 * truth.gauss(0.017, 0.001)) for cm in lengths]
            biases = [dice.gauss(1, error) for _ in _SIZES]
            return [
                [round(size * bias * dice.gauss(1, error / 3), 1) for size, bias in zip(each, biases, strict=True)]
                for each in fish
            ]

        species = [[name, *fish] for name, stock in _SPECIES.items() for fish in shoal(*stock)]
        sizes = [[pool, n, *fish] for pool, (_, cm) in _POOLS.items() for n, fish in enumerate(shoal(20, cm), 1)]
        counts = [[pool, round(count * dice.gauss(1, error))] for pool, (count, _) in _POOLS.items()]
        return {
            "species": write_table(folder / "鱼种.csv", ["鱼种", *_SIZES], species),
            "counts": write_table(folder / "计数.csv", ["养殖池", "数量"], counts),
            "sizes": write_table(folder / "体尺.csv", ["养殖池", "编号", *_SIZES], sizes),
        }
