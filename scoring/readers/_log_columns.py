"""The headings under which loggers, sound level meters, IMUs and phone apps write times and readings."""

from collections.abc import Sequence
from fractions import Fraction

from scoring.readers._choice import ACTUAL, INTENDED, Wording
from scoring.readers.headings import Column
from scoring.readers.numbers import CELSIUS, SECONDS, Units, units
from scoring.readers.times import NotATime, read_times
from scoring.text import Text

GRAVITY = Fraction("9.80665")

_ANY_VALUE = "value|values|reading|data|数值|值|读数|测量值|数据"
_IN_THE_CABIN = f"{ACTUAL}|cabin|舱内"
_CONDENSED = "max|maximum|min|minimum|peak|avg|average|mean|rms|hi|high|lo|low|最[大小高低]|峰值|平均|均值|有效值"
_NO_READING = (
    f"{INTENDED}|running|moving|rolling|cum|cumulative|overall|smooth|smoothed|filt|filtered|ewma|ema|sma"
    "|ma|settings?|setpt|demand|滑动|移动|累[计积]|滤波|平滑|控制|补偿"
)
_ACCELERATION = units(
    {
        "m/s² m/s/s mps2 ms2 ms-2 ms⁻² 米/秒² 米每二次方秒": 1,
        "g gs": GRAVITY,
        "mg": GRAVITY / 1000,
        "cm/s² gal": Fraction(1, 100),
        "mm/s²": Fraction(1, 1000),
    }
)
_ACCELERATIONS = ("m/s²", "g", "mg", "cm/s²", "mm/s²")
_SHAKING = "a|acc|accel|acceleration|linear acceleration|vib|vibration|加速度|振动|震动|振动加速度|震动加速度"
_SHAKING_STEM = "acceleration|accelerometer|accel|accl|acce|acc|vibration|vibe?|g ?force|加速度|振动|震动"
_NO_SHAKING = (
    f"{_NO_READING}|gravity|angular|gyro|velocity|vel|displacement|freq|frequency|time|timestamp|dt|integral|count"
    "|calibration|重力|角|速度|位移|频率|时间"
)


def _keep_step(one: Sequence[str], other: Sequence[str]) -> bool:
    """Whether two columns are the same times, whatever their units and their starts."""
    step = len(one) // 50 + 1
    try:
        lines = [read_times(each[::step]).seconds for each in (one, other)]
    except NotATime:
        return one == other
    spans = [line[-1] - line[0] for line in lines]
    shares = [[(at - line[0]) / span for at in line] for line, span in zip(lines, spans, strict=True) if span]
    return len(shares) == 2 and all(abs(a - b) < Fraction(1, 1000) for a, b in zip(*shares, strict=True))


TIME = Column(
    Text("time", "时间"),
    "time|date time|clock|logging time|时间|时刻|日期时间|采集时间|记录时间|采样时间|测量时间",
    SECONDS,
    optional=True,
    vague="t|ts|timestamp|epoch|unix time|elapsed|elapsed time|relative time|时间戳|经过时间|相对时间|用时|秒数"
    "|sample time|record time|log time|local time|utc time|system time|北京时间|系统时间|本地时间|运行时间|时间点",
    by_unit=True,
    wording=Wording(
        ("date ?time|timestamp|time|stamp|elapsed|epoch|millis|micros|seconds|created at|utc|时间|时刻",),
        other="interval|duration|period|latency|delay|dt|zone|weight|weighting|constant|nsecs?|nanosec|relative"
        "|间隔|时长|周期|延迟|时区|计权",
        weak=True,
    ),
    alike=_keep_step,
    key="time",
    unit_setting="time_unit",
    usual_units=("s", "ms", "µs", "ns", "min", "h"),
)
DATE = Column(
    Text("date", "日期"), "date|日期", optional=True, vague="start date|记录日期|采集日期|测量日期", key="date"
)


def _reading(
    label: Text, names: str, vague: str, known: Units, usual: tuple[str, ...], wording: Wording, key: str = "value"
) -> Column:
    vague = f"{_ANY_VALUE}|{vague}" if key == "value" else vague
    return Column(
        label, names, known, True, vague, by_unit=True, wording=wording, key=key, unit_setting="unit", usual_units=usual
    )


def _axis(letter: str) -> Column:
    axes = [letter + suffix for suffix in ("", "轴", "向", "方向", "轴向", " axis")]
    forms = [form for word in _SHAKING.split("|") for axis in axes for form in (word + axis, axis + word)]
    # PX4 numbers its axes from 0.
    forms += [f"gf{letter}", f"accelerometer_m_s2[{'xyz'.index(letter)}]"]
    wording = Wording((_SHAKING_STEM, letter), "", _CONDENSED, _NO_SHAKING)
    label = Text.of(letter.upper())
    return _reading(label, "|".join(forms), "|".join(axes), _ACCELERATION, _ACCELERATIONS, wording, letter)


TEMPERATURE = _reading(
    Text("temperature", "温度"),
    "temperature|temp|cabin temperature|cabin temp|温度|温度值|舱内温度|舱温",
    "t|pv",
    CELSIUS,
    ("°C", "°F", "K"),
    Wording(
        ("temperature|temp|tmp|celsius|fahrenheit|温度|气温|室温",),
        _IN_THE_CABIN,
        f"{_CONDENSED}|ambient|amb|room|环境|均温",
        f"{_NO_READING}|dew|dewpt|dewpoint|dp|wet|wb|wbgt|heat index|heatindex|feels?|apparent|chill|cpu|mcu|chip|board"
        "|battery|batt?|motor|junction|cj|body|outside|outdoor|露点|湿球|体感|体温|芯片|电池|电机|冷端|舱外|室外"
        "|dpt|td|tdew|tset|tsp|温差|温升",
    ),
)
NOISE = _reading(
    Text("noise", "噪声"),
    "noise|noise level|sound level|sound|spl|sound pressure level|噪声|噪音|噪声值|噪音值|舱内噪声|声级|声压级",
    "level|leq|laeq|laf|las|la|lpa|lp|laeq dt|瞬时值",
    units({"dB dB(A) A dB(C) dB(Z) dBSPL 分贝": 1}),
    ("dB",),
    # On a meter that writes both, LAeq_dt is the interval's level, and LAeq the mean since the start.
    Wording(
        ("noise|sound|spl|decibels?|dba?|d b|l ?a? ?eq|la[fs] ?(?:max|min)?|噪声|噪音|声级|声压级|分贝",),
        f"{_IN_THE_CABIN}|l ?a ?eq dt|instant|instantaneous|inst|瞬时",
        f"{_CONDENSED}|ambient|background|环境|背景",
        f"{_NO_READING}|dose|rssi|snr|gain|signal|dbfs|hz|freq|frequency|信号|频率",
    ),
)
ACCELERATION = _reading(
    Text("acceleration", "加速度"),
    f"{_SHAKING}|振动值|合加速度|magnitude|absolute acceleration|tgf|gftotal",
    "",
    _ACCELERATION,
    _ACCELERATIONS,
    Wording((_SHAKING_STEM,), _IN_THE_CABIN, _CONDENSED, _NO_SHAKING),
)
AXES = tuple(map(_axis, "xyz"))
