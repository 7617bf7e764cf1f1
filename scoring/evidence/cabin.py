"""A sensor's curve over the run, with the time outside the cabin shaded."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from scoring.evidence.charts import Axis, Chart
from scoring.evidence.styles import DASHED, GREY, HATCH, SOLID, TRIANGLE
from scoring.exact import fixed
from scoring.measures.cabin import Stay, size
from scoring.text import Text

_MINUTES = Axis(Text("Minutes from the first reading", "自第一条记录起的时间（分）"))
_READINGS = Text("Readings", "读数")


def temperature_curve(language: str, title: Text, stay: Stay, band: tuple[int, int]) -> str:
    chart = Chart(language, _MINUTES, Axis(Text("Temperature (°C)", "温度（°C）")), title)
    chart.band(*band, GREY, Text("{low} to {high} °C", "{low}～{high} °C").format(low=band[0], high=band[1]))
    _hatch_outside(chart, stay)
    chart.line(_minutes(stay, stay.times), (reading[0] for reading in stay.readings), SOLID, _READINGS, held=True)
    note = Text("Within the band for {inside} s of {whole} s.", "共 {whole} 秒，其中 {inside} 秒在合格范围内。")
    chart.note(note.format(inside=_seconds(stay.seconds_between(*band)), whole=_seconds(stay.end - stay.start)))
    return chart.svg()


def level_curve(language: str, title: Text, stay: Stay, axis: Text, unit: str, mean: Fraction | None = None) -> str:
    """Marks the peak, or the energy `mean` if that is what counts."""
    chart = Chart(language, _MINUTES, Axis(axis), title)
    _hatch_outside(chart, stay)
    chart.line(_minutes(stay, stay.times), map(size, stay.readings), SOLID, _READINGS)
    if mean is None:
        at, peak = stay.peak()
        label = Text("Peak {value} {unit}", "峰值 {value} {unit}").format(value=fixed(peak), unit=unit)
        chart.markers(_minutes(stay, [stay.times[at]]), [peak], TRIANGLE, label)
    else:
        label = Text("Energy mean {value} {unit}", "能量平均值 {value} {unit}").format(value=fixed(mean), unit=unit)
        chart.level(float(mean), DASHED, label)
    chart.note(Text("{count:,} readings count.", "计入 {count:,} 个读数。").format(count=len(stay.taken)))
    return chart.svg()


def _hatch_outside(chart: Chart, stay: Stay) -> None:
    for ends in ((stay.times[0], stay.start), (stay.end, stay.times[-1])):
        if ends[0] < ends[1]:
            start, end = _minutes(stay, ends)
            chart.span(start, end, replace(HATCH, stroke="none"), Text("Not aboard", "伤员不在舱内"))


def _minutes(stay: Stay, times: Sequence[Fraction]) -> list[float]:
    first = float(stay.times[0])
    return [(float(time) - first) / 60 for time in times]


def _seconds(value: Fraction) -> str:
    return fixed(value, 3).rstrip("0").rstrip(".")
