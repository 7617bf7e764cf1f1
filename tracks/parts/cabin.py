"""The cabin's temperature, noise and vibration, which the life-support qualifier and the final score alike."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from scoring.fields import FileSlot, FixedRuling, Input, Measure, Need, Ruling
from scoring.findings import Finding
from scoring.formulas import declare
from scoring.lines import Line, Points
from scoring.measuring import Given, Measured, Measurement
from scoring.pool import Pool
from scoring.run import Run
from scoring.text import Text
from scoring.working import total
from tracks.parts import cabin_logs as logs
from tracks.parts.tables import (
    BLANK_ROW,
    COLUMNS_ASSUMED,
    DESCRIPTION_ROW,
    SEVERAL_SENSORS,
    SUMMARY_ROW,
    WORKBOOK_WARNINGS,
)


@dataclass(frozen=True)
class _Figure:
    """Typed, or else taken from a log. Either way it is listed as the measure."""

    measure: Measure[Fraction]
    typed: Input[Fraction]
    log: FileSlot
    measurements: tuple[Measurement, ...]

    def of(self, run: Run) -> Fraction | None:
        return run.get(self.typed if self.typed in run else self.measure)


def _figure(measure: Measure[Fraction], log: FileSlot, take: Callable[[Given], Measured], *rulings: Ruling) -> _Figure:
    hint = Text(
        "Only if no log is to be used: this figure wins over one.", "仅在不采用传感器记录时填写；填写后以此为准。"
    )
    typed = Input(measure.name, measure.label, measure.kind, Need.OPTIONAL, hint=hint)
    measurements = (
        Measurement(log.name, 2, take, (measure,), needs=(log,), also=(logs.ABOARD, *rulings), unless=(typed,)),
        Measurement(typed.name, 1, lambda given: Measured({measure: given[typed]}), (measure,), needs=(typed,)),
    )
    return _Figure(measure, typed, log, measurements)


_TEMPERATURE = _figure(logs.TEMPERATURE_OK_PCT, logs.TEMPERATURE_LOG, logs.measure_temperature)
_NOISE = _figure(logs.NOISE_DB, logs.NOISE_LOG, logs.measure_noise, logs.NOISE)
_VIBRATION = _figure(logs.VIBRATION_PEAK, logs.VIBRATION_LOG, logs.measure_vibration)
_FIGURES = (_TEMPERATURE, _NOISE, _VIBRATION)

NOISE_RULING = logs.NOISE
INPUTS: tuple[Input[Any], ...] = (logs.ABOARD, *(figure.typed for figure in _FIGURES))
FILES = tuple(figure.log for figure in _FIGURES)
MEASUREMENTS = tuple(measurement for figure in _FIGURES for measurement in figure.measurements)
WARNINGS = {
    "log_gap": Text(
        "The temperature log has no reading for over {gap} s.", "温度记录中有超过 {gap} 秒没有读数。"
    ).format(gap=logs.LONG_GAP_S),
    "log_short": Text("A log does not cover the whole time aboard.", "传感器记录未覆盖伤员在舱内的全部时段。"),
    "rows_sorted": Text("A log's rows were put in order of time.", "传感器记录的时间顺序错乱，已按时间排序。"),
    "times_repeat": Text(
        "The temperature log has different readings at one time. The last of them holds.",
        "温度记录中同一时刻有不同的读数，以最后一个为准。",
    ),
    "clock_assumed": Text(
        "Times of five or six digits were read as hours, minutes and seconds.",
        "五位或六位数字的时间已按时、分、秒读取。",
    ),
    "cut_short": Text(
        "A log breaks off; its unfinished last row was left out.", "记录末尾不完整，未写完的最后一行未计入。"
    ),
    **COLUMNS_ASSUMED,
    **SEVERAL_SENSORS,
    **SUMMARY_ROW,
    **BLANK_ROW,
    **DESCRIPTION_ROW,
    **WORKBOOK_WARNINGS,
}
FIXED_RULINGS = (
    FixedRuling(
        Text("Temperature", "温度"),
        Text(
            "26 °C and 30 °C are within the band. Each reading holds until the next, so uneven logging favours nobody.",
            "26 °C 和 30 °C 均属合格。每个读数保持到下一个读数为止，因此采样间隔不均不影响结果。",
        ),
    ),
    FixedRuling(
        Text("Vibration", "振动"),
        Text(
            "The peak is the largest absolute value, or the longest vector of three axes, in m/s², as logged.",
            "极值取绝对值最大的读数，三轴记录取合成矢量的最大模，单位为 m/s²，不作其他处理。",
        ),
    ),
    FixedRuling(
        Text("What counts of the logs", "传感器记录的计入范围"),
        Text(
            "The time aboard, if it is entered, limits all three logs; time that a log does not cover counts neither "
            "way. A figure that a judge types wins over its log.",
            "录入了伤员在舱内时段的，三项记录均只计该时段，记录未覆盖的时间不计入。裁判手工录入的数值优先于传感器记录。",
        ),
    ),
    FixedRuling(
        Text("Cabin figures of a team that did not finish", "未完赛队伍的舱内环境数据"),
        Text(
            "The rules take only the time's points from such a team, so its noise and vibration are ranked with the "
            "others'. A figure that it lacks earns 0.",
            "规则仅规定未完赛队伍的用时得 0 分，因此其噪声和振动数值一并参与排名；缺少的数值得 0 分。",
        ),
    ),
)


@dataclass(frozen=True)
class Cabin:
    """Line `key` and its three parts: 10 points for the temperature, and `places` each for noise and vibration."""

    lines: tuple[Line, Line, Line, Line]
    places: int

    @classmethod
    def declare(cls, key: str, label: Text, where: Text, *, places: int) -> "Cabin":
        def part(n: int, name: Text, formula: str, most: int, figure: _Figure) -> Line:
            return declare.line(f"{key}{n}", name, where, formula, most, shows=(figure.measure,), part_of=key)

        lines = (
            part(1, Text("Temperature", "温度"), "temperature_ok_pct / 100 * 10", 10, _TEMPERATURE),
            part(2, Text("Noise", "噪声"), f"place_all(noise_db, {places})", places, _NOISE),
            part(3, Text("Vibration", "振动"), f"place_all(vibration_peak, {places})", places, _VIBRATION),
            declare.line(key, label, where, f"{key}1 + {key}2 + {key}3", 10 + 2 * places),
        )
        return cls(lines, places)

    def score(self, run: Run, pool: Pool) -> tuple[list[Points], Points]:
        """The three parts, and their sum, for a rulebook that does its arithmetic in Python."""
        temperature, noise, vibration, whole = self.lines
        parts = [
            temperature.of(
                declare.term(
                    temperature, run, [_TEMPERATURE.typed if _TEMPERATURE.typed in run else _TEMPERATURE.measure]
                )
            ),
            noise.of(pool.place(run, points=self.places, by=_NOISE.of, finishers_only=False)),
            vibration.of(pool.place(run, points=self.places, by=_VIBRATION.of, finishers_only=False)),
        ]
        return parts, whole.of(total(parts))


def check(run: Run) -> Iterator[Finding]:
    """A finisher needs each figure or its log."""
    message = Text("{log}: hand in the file, or enter “{figure}”.", "{log}：请提交文件，或录入“{figure}”。")
    for figure in _FIGURES:
        is_asked = run.rules is None or figure.log in run.rules.files
        if is_asked and run.finished and figure.typed not in run and figure.log not in run:
            yield Finding("missing", message.format(log=figure.log.label, figure=figure.typed.label), figure.log.name)
