"""The tracks that are judged by eye and stopwatch, with no files."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from tracks.samples.sample import Dice, Performance, Sample


class LaserWeeding(Sample):
    def perform(self, dice: Dice, folder: Path, lots: Mapping[str, Any]) -> Performance:
        weeds = [dice.randint(10, 15) for _ in range(5)]
        width_m = dice.choice([2.1, 2.4, 3.0])
        return Performance(
            {
                "time_s": dice.between(2100, 900),
                "weeds_before": weeds,
                "weeds_cleared": [count - dice.slips(count) for count in weeds],
                "crops_total": round(width_m * 330) + dice.randint(-20, 20),
                "crops_burned": dice.slips(40),
                "crops_crushed": dice.slips(30),
                "width_m": width_m,
                "lasers": dice.choice([2, 2, 3, 4]),
                "autonomous": dice.skill > 0.45,
                "assists": dice.slips(2),
                "overruns": dice.slips(3),
            }
        )


class TomatoPicking(Sample):
    def perform(self, dice: Dice, folder: Path, lots: Mapping[str, Any]) -> Performance:
        faults = {"unripe": 6, "damaged": 6, "unripe_and_damaged": 2, "interventions": 2, "mishaps": 3}
        picked = {"time_s": dice.between(1180, 760), "sound": round(dice.between(10, 34))}
        return Performance(picked | {name: dice.slips(most) for name, most in faults.items()})


class PoultryInspection(Sample):
    def perform(self, dice: Dice, folder: Path, lots: Mapping[str, Any]) -> Performance:
        found = {cage: hens - dice.slips(hens) for cage, hens in lots["dead_layout"].items()}
        barren = [cage for cage in lots["barren_layout"] if not dice.slips(1)]
        mistaken = [cage for cage in lots["barren_layout"] if cage not in barren][: dice.slips(1)]
        return Performance(
            {
                **lots,
                "time_s": dice.between(860, 420),
                "dead_marked": {cage: hens for cage, hens in found.items() if hens} | dict.fromkeys(mistaken, 1),
                "barren_marked": barren,
                "collisions": dice.slips(3),
                "boundary_crossings": dice.slips(2),
                "data_fault": dice.skill < 0.4,
            }
        )


class DroneFormation(Sample):
    def perform(self, dice: Dice, folder: Path, lots: Mapping[str, Any]) -> Performance:
        def mark(worth: float) -> float:
            return min(10, max(0, round(2 * dice.gauss(worth, 0.5)) / 2))

        elements, bonus = [dice.between(3, 10) for _ in range(6)], dice.between(4, 9.5)
        inputs = {
            "time_s": dice.between(355, 270),
            "takeoff_mark": mark(dice.between(5, 10)),
            "takeoff_valid": True,
            "panel": [[mark(worth) for worth in elements] for _ in range(5)],
            "landing_mark": mark(dice.between(5, 10)),
            "landing_valid": dice.skill > 0.36,
            "bounces": [dice.slips(1) for _ in range(5)],
            "relaunches": [0, 0, dice.slips(1), 0, 0],
            "low_flights": dice.slips(4),
        }
        return Performance(inputs | ({"bonus_panel": [mark(bonus) for _ in range(5)]} if dice.skill > 0.6 else {}))
