"""The cabin's three sensor logs, and the figures that are taken from them."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from itertools import pairwise
from typing import TYPE_CHECKING

from scoring.compounds import ListOf
from scoring.exact import fixed, half_up
from scoring.fields import FileForm, FileSlot, Input, Measure, Need, Ruling
from scoring.findings import Finding, Problem
from scoring.kinds import Number, Words
from scoring.measuring import Evidence, Given, Measured
from scoring.text import Text, excerpt
from tracks.parts.tables import NOISE_TABLE, TEMPERATURE_TABLE, VIBRATION_TABLE

if TYPE_CHECKING:
    from scoring.measures.cabin import Stay
    from scoring.readers.sensor_log import Log

BAND_C = (26, 30)
LONG_GAP_S = 300
_UNCOVERED_S = 60
_HOTTEST_CABIN_C = 60

ABOARD = Input(
    "aboard",
    Text("Casualty in the cabin", "伤员在舱内的时段"),
    ListOf(Words(most=60), length=2, labels=(Text("from", "开始"), Text("to", "结束"))),
    Need.OPTIONAL,
    hint=Text(
        "Written as the logs write their times. Blank: the whole logs count.",
        "写法与传感器记录中的时间一致；留空则计入全部记录。",
    ),
)
NOISE = Ruling(
    "noise",
    Text("The noise figure", "噪声数值的取法"),
    {
        "leq": Text("The energy mean of the readings, weighted equally.", "取各读数的能量平均值（等权）。"),
        "max": Text("The highest reading.", "取最大读数。"),
    },
    Text(
        "The rules ask for the peak of the vibration, but not which figure of the noise.",
        "规则规定振动取极值，但未说明噪声取何种数值。",
    ),
)
TEMPERATURE_OK_PCT = Measure(
    "temperature_ok_pct", Text("Share of the time at 26 to 30 °C", "26～30 °C 时长占比"), Number(most=100, unit="%")
)
NOISE_DB = Measure("noise_db", Text("Noise", "噪声"), Number(most=200, unit="dB", usual=(40, 130)))
VIBRATION_PEAK = Measure(
    "vibration_peak", Text("Peak vibration", "振动加速度极值"), Number(most=20_000, unit="m/s²", usual=(0, 100))
)


def _slot(name: str, label: Text, form: FileForm, cues: tuple[str, ...]) -> FileSlot:
    def check(given: Given) -> Text:
        seconds = _log(given, slot).times.seconds
        summary = Text("{count:,} readings over {minutes} min", "{count:,} 个读数，历时 {minutes} 分钟")
        return summary.format(count=len(seconds), minutes=fixed((seconds[-1] - seconds[0]) / 60, 1))

    slot = FileSlot(name, label, form, check, Need.OPTIONAL, cues, from_organiser=True)
    return slot


TEMPERATURE_LOG = _slot("temperature_log", Text("Temperature log", "温度记录"), TEMPERATURE_TABLE, ("temp", "温度"))
NOISE_LOG = _slot("noise_log", Text("Noise log", "噪声记录"), NOISE_TABLE, ("noise", "sound", "噪声", "噪音"))
VIBRATION_LOG = _slot(
    "vibration_log", Text("Vibration log", "振动记录"), VIBRATION_TABLE, ("vib", "accel", "振动", "震动", "加速度")
)


def measure_temperature(given: Given) -> Measured:
    stay = _stay(given, TEMPERATURE_LOG)
    with given.reading(TEMPERATURE_LOG) as path:
        if stay.start >= stay.end:
            raise _too_short(path.name)
        holds = stay.holds()
        gap_s = max(until - since for since, until, _ in holds)
        if gap_s > LONG_GAP_S:
            message = Text(
                "{file} has no reading for {gap} s. The one before the gap counts for all of it.",
                "{file} 中有 {gap} 秒没有读数，这段时间按此前的读数计。",
            )
            given.warn(Finding("log_gap", message.format(file=path.name, gap=fixed(gap_s, 0))))
        if any(
            stay.times[a] == stay.times[b] and stay.readings[a] != stay.readings[b] for a, b in pairwise(stay.taken)
        ):
            message = Text(
                "{file} has different readings at one time, and the last of them holds. Check that its times have "
                "their seconds, and that it is from one sensor.",
                "{file} 中同一时刻有不同的读数，以最后一个为准。请确认时间精确到秒，且数据来自同一个传感器。",
            )
            given.warn(Finding("times_repeat", message.format(file=path.name)))
        if all(value > _HOTTEST_CABIN_C for _, _, value in holds):
            message = Text(
                "Every reading in {file} is over {most} °C. If they are in °F, say so in the heading.",
                "{file} 中的读数都高于 {most} °C。若单位是 °F，请在表头中注明。",
            )
            raise Problem(message.format(file=path.name, most=_HOTTEST_CABIN_C))

    def draw(language: str, title: Text) -> str:
        from scoring.evidence.cabin import temperature_curve

        return temperature_curve(language, title, stay, BAND_C)

    share = half_up(100 * stay.seconds_between(*BAND_C) / (stay.end - stay.start))
    return _measured(TEMPERATURE_OK_PCT, share, "temperature", Text("Cabin temperature", "舱内温度"), draw)


def measure_noise(given: Given) -> Measured:
    stay = _stay_with_readings(given, NOISE_LOG)
    mean = stay.energy_mean_db() if given[NOISE] == "leq" else None

    def draw(language: str, title: Text) -> str:
        from scoring.evidence.cabin import level_curve

        return level_curve(language, title, stay, Text("Noise (dB)", "噪声（dB）"), "dB", mean)

    return _measured(NOISE_DB, stay.peak()[1] if mean is None else mean, "noise", Text("Cabin noise", "舱内噪声"), draw)


def measure_vibration(given: Given) -> Measured:
    stay = _stay_with_readings(given, VIBRATION_LOG)

    def draw(language: str, title: Text) -> str:
        from scoring.evidence.cabin import level_curve

        return level_curve(language, title, stay, Text("Size of the acceleration (m/s²)", "加速度大小（m/s²）"), "m/s²")

    return _measured(VIBRATION_PEAK, stay.peak()[1], "vibration", Text("Cabin vibration", "舱内振动"), draw)


def _measured(
    measure: Measure[Fraction], value: Fraction, name: str, title: Text, draw: Callable[[str, Text], str]
) -> Measured:
    return Measured({measure: value}, [Evidence(name, title, lambda language: draw(language, title))])


def _log(given: Given, slot: FileSlot) -> Log:
    from scoring.readers import sensor_log

    quantities = {
        TEMPERATURE_LOG: sensor_log.TEMPERATURE,
        NOISE_LOG: sensor_log.NOISE,
        VIBRATION_LOG: sensor_log.VIBRATION,
    }
    with given.reading(slot) as path:
        return sensor_log.read_log(path, quantities[slot], given.warn, given.read_as(slot), given.show)


def _stay(given: Given, slot: FileSlot) -> Stay:
    from scoring.measures.cabin import Stay

    log = _log(given, slot)
    with given.blaming(ABOARD):
        aboard = _aboard(given, log, given[slot].name) if ABOARD in given else None
    return Stay.within(log.times.seconds, log.readings, aboard)


def _stay_with_readings(given: Given, slot: FileSlot) -> Stay:
    stay = _stay(given, slot)
    if not stay.taken:
        with given.reading(slot) as path:
            raise _too_short(path.name)
    return stay


def _aboard(given: Given, log: Log, file: str) -> list[Fraction]:
    ends = []
    for text in given[ABOARD]:
        if (end := log.times.locate(text)) is None:
            message = Text(
                "“{text}” is not a time as {file} writes them. Enter the time aboard in the log's notation.",
                "“{text}”与 {file} 中的时间写法不符。请按记录中的写法填写伤员在舱内的时段。",
            )
            raise Problem(message.format(text=excerpt(text), file=file))
        ends.append(end)
    first, last = log.times.seconds[0], log.times.seconds[-1]
    if ends[0] >= ends[1]:
        raise Problem(
            Text(
                "The time aboard must end after it starts. Correct it.",
                "伤员在舱内时段的结束时间须晚于开始时间。请改正。",
            )
        )
    if ends[1] < first or ends[0] > last:
        message = Text(
            "The time aboard lies wholly outside {file}. Enter it by the logger's clock, or check the file.",
            "伤员在舱内的时段完全不在 {file} 的记录范围内。请按记录仪的时钟填写，或检查文件。",
        )
        raise Problem(message.format(file=file))
    uncovered_s = max(first - ends[0], Fraction(0)) + max(ends[1] - last, Fraction(0))
    if uncovered_s > _UNCOVERED_S:
        message = Text(
            "{file} lacks {gap} s of the time aboard. Only the part that it covers counts.",
            "{file} 未覆盖伤员在舱内时段中的 {gap} 秒，仅计入有记录的部分。",
        )
        given.warn(Finding("log_short", message.format(file=file, gap=fixed(uncovered_s, 0))))
    return ends


def _too_short(file: str) -> Problem:
    message = Text(
        "{file} has too few readings from the time aboard. Export the whole log, or enter the figure by hand.",
        "{file} 在伤员在舱内的时段中读数太少。请导出完整记录，或手工录入该项数值。",
    )
    return Problem(message.format(file=file))
