"""Casualty evacuation: reported positions, and the logs of a cabin's sensors."""

from __future__ import annotations

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from tracks.samples import ground
from tracks.samples.sample import Dice, Performance, Sample, write_table

_CASUALTIES = 5
_ABOARD_S = 900


class EvacSearch(Sample):
    def _targets(self) -> list[tuple[float, float]]:
        """The casualties, then the decoys."""
        dice = self.truth()
        squares = dice.sample([(x, y) for x in range(0, 240, 48) for y in range(0, 160, 40)], 2 * _CASUALTIES)
        return [(x + dice.uniform(0, 16), y + dice.uniform(0, 14)) for x, y in squares]

    def reference(self, folder: Path) -> dict[str, Any]:
        places = ground.degrees(self._targets()).tolist()
        return {"casualties": places[:_CASUALTIES], "decoys": places[_CASUALTIES:]}

    def perform(self, dice: Dice, folder: Path, lots: Mapping[str, Any]) -> Performance:
        targets, error_m = self._targets(), dice.between(7, 1)
        seen = targets[dice.slips(1) : _CASUALTIES + dice.slips(3)]
        reports = ground.degrees([(dice.gauss(x, error_m), dice.gauss(y, error_m)) for x, y in seen]).tolist()
        rows = [[n, *place] for n, place in enumerate(reports, 1)]
        return Performance(
            {"time_s": dice.between(3300, 1300), "interventions_s": _interventions_s(dice)},
            {"reports": write_table(folder / "伤员坐标.csv", ["序号", "经度", "纬度"], rows)},
        )


class EvacLifeSupport(Sample):
    def perform(self, dice: Dice, folder: Path, lots: Mapping[str, Any]) -> Performance:
        start_c, noise_db, shake = dice.between(19, 26.5), dice.between(92, 68), dice.between(1.2, 0.25, 2)
        settling_s = dice.between(330, 90)
        moments = range(0, _ABOARD_S + 1, 3)

        def log(name: str, heading: str, readings: list[float]) -> Path:
            rows = [(t, round(reading, 2)) for t, reading in zip(moments, readings, strict=True)]
            return write_table(folder / name, ["时间(s)", heading], rows)

        warmth = [28 + (start_c - 28) * math.exp(-t / settling_s) + 0.7 * math.sin(t / 45) for t in moments]
        # The rotors are loudest at take-off and landing.
        effort = [1 + math.exp(-t / 60) + math.exp((t - _ABOARD_S) / 60) for t in moments]
        inputs = {
            "time_s": dice.between(3200, 1900),
            "ecg_checks": [True, True, dice.skill > 0.45],
            "ventilation_delay_s": dice.between(260, 30),
            "stretchers": round(dice.between(0.6, 3.4)),
        }
        files = {
            "temperature_log": log("温度.csv", "温度(℃)", [dice.gauss(each, 0.08) for each in warmth]),
            "noise_log": log("噪声.csv", "噪声(dB)", [dice.gauss(noise_db + 6 * (each - 1), 1.2) for each in effort]),
            "vibration_log": log("振动.csv", "加速度(m/s²)", [dice.gauss(0, shake * each) for each in effort]),
        }
        return Performance(inputs, files)


class EvacElite(EvacLifeSupport):
    def perform(self, dice: Dice, folder: Path, lots: Mapping[str, Any]) -> Performance:
        flight = super().perform(dice, folder, lots)
        search = {
            "time_s": dice.between(6400, 3300),
            "reports_until_found": 1 + dice.slips(4),
            "interventions_s": _interventions_s(dice),
        }
        return Performance(flight.inputs | search, flight.files)


def _interventions_s(dice: Dice) -> list[int]:
    return [dice.randint(30, 220) for _ in range(dice.slips(2))]
