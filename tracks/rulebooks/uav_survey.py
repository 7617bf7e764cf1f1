"""无人机巡田解决方案: drone field survey."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import Any

from scoring.compounds import Record
from scoring.exact import plain
from scoring.fields import TIME, Control, Field, FileSlot, FixedRuling, Input, Measure, Need
from scoring.findings import Finding
from scoring.formulas import declare
from scoring.kinds import Duration, Number
from scoring.lines import Line, Points, Sheet
from scoring.pool import Pool
from scoring.rulebook import higher, over_limit
from scoring.run import Run
from scoring.steps import PARTIAL_STEP, steps
from scoring.text import COMMA, Text
from scoring.working import printed
from tracks.parts import check_ins, reference_maps
from tracks.parts.agriculture import SOURCE, clause, time_line
from tracks.parts.layers import (
    CABBAGE_AREA,
    DUPLICATE_POINTS,
    LAYER,
    TARGET_AREA,
    TOLERANCE,
    AreaLayer,
    PointLayer,
    SurveyLayer,
    _alike,
    check_truths,
)
from tracks.parts.mosaic import COVERAGE, COVERAGE_RULING, ORTHOMOSAIC

LIMIT_S = 7200
FLIGHT_LIMIT_S = 1200

_FIELD = ("field", "parcel", "plot", "tiankuai", "田块", "地块")
_RICE = ("rice", "paddy", "shuidao", "水稻", "种植")
_LODGING = ("lodg", "daofu", "倒伏")
_GAPS = ("gap", "missing", "quemiao", "缺苗", "缺株")
_WEEDS = ("weed", "zacao", "杂草")
# What else a classified image has classes for.
_LAND = ("road", "water", "pond", "ditch", "build", "tree", "道路", "水体", "水域", "沟", "渠", "建筑", "树")
_BARE = ("soil", "bare", "ridge", "bund", "裸", "土壤", "田埂")
_SOUND = ("normal", "healthy", "standing", "upright", "正常", "健康", "直立")
_CROP = ("crop", "cabbage", "作物", "甘蓝")

# The rules themselves say 水稻田块 and 水稻倒伏, so the word for rice decides only where it stands alone.
FIELD = AreaLayer(
    "field",
    Text("Field", "田块"),
    _FIELD,
    unless=(*_LODGING, *_GAPS, *_WEEDS),
    includes=(*_RICE, *_LODGING),
    excludes=_LAND,
)
RICE = AreaLayer(
    "rice",
    Text("Rice", "水稻种植"),
    _RICE,
    unless=(*_FIELD, *_LODGING, *_GAPS, *_WEEDS),
    includes=_LODGING,
    excludes=(*_FIELD, *_LAND, *_BARE, "cabbage", "甘蓝"),
)
LODGING = AreaLayer(
    "lodging",
    Text("Lodging", "水稻倒伏"),
    _LODGING,
    unless=(*_GAPS, *_WEEDS),
    excludes=(*_FIELD, *_RICE, *_LAND, *_BARE, *_SOUND, *_CROP),
)
GAPS = PointLayer(
    "gaps", Text("Missing seedlings", "缺苗"), _GAPS, unless=(*_LODGING, *_WEEDS), excludes=(*_WEEDS, *_SOUND, *_CROP)
)
WEEDS = PointLayer(
    "weeds", Text("Weeds", "杂草"), _WEEDS, unless=(*_LODGING, *_GAPS), excludes=(*_GAPS, *_SOUND, *_CROP)
)
_alike(FIELD, RICE, LODGING)
_alike(GAPS, WEEDS)
LAYERS = (FIELD, RICE, LODGING, GAPS, WEEDS)
FILES = (ORTHOMOSAIC, *(layer.file for layer in LAYERS))

FLIGHT = Input(
    "flight_s",
    Text("Flight time", "飞行时间"),
    Duration(most=86_400, usual=(60, 1800)),
    hint=Text("From leaving the pad until back on it.", "从无人机离开起降点到返回起降点。"),
    control=Control.TIMER,
)
STATED_MU = Input(
    "stated_mu",
    Text("Areas that the team states", "队伍申报面积"),
    Record({layer.name: (layer.label, Number(most=100_000, unit="mu")) for layer in (FIELD, RICE, LODGING)}, True),
    Need.OPTIONAL,
    hint=Text("Shown beside the measured areas; they earn no points.", "仅与测得面积并列显示，不参与计分。"),
)


def _task(key: str, label: Text, item: int, formula: str, most: int, shows: Sequence[Field[Any]]) -> Line:
    return declare.line(key, label, clause(2, 2, item), formula, most, shows=shows, part_of="A")


def _layer_task(layer: SurveyLayer, label: Text, item: int, formula: str, most: int) -> Line:
    shows = (*layer.measurement.yields, *[STATED_MU] * isinstance(layer, AreaLayer))
    return _task(layer.name, label, item, formula, most, shows)


COVERAGE_LINE = _task(
    "coverage", Text("Completeness of the data", "数据完整性"), 1, "10 - steps(100 - coverage_pct)", 10, ()
)
FIELD_LINE = _layer_task(FIELD, Text("Field area", "田块面积测量准确性"), 2, "10 - steps(98 - field_iou_pct)", 10)
RICE_LINE = _layer_task(RICE, Text("Planted area", "种植面积计算准确性"), 3, "20 - steps(98 - rice_iou_pct)", 20)
LODGING_LINE = _layer_task(
    LODGING, Text("Lodged area", "倒伏面积计算准确性"), 4, "20 - steps(98 - lodging_iou_pct)", 20
)
GAPS_LINE = _layer_task(GAPS, Text("Missing seedlings", "缺苗识别分析准确性"), 5, "20 - steps(98 - gaps_f1_pct)", 20)
WEEDS_LINE = _layer_task(WEEDS, Text("Weeds", "杂草识别分析准确性"), 6, "20 - steps(98 - weeds_f1_pct)", 20)
A = declare.line(
    "A",
    Text("Recognition accuracy", "识别准确性"),
    clause(2, 2, 7),
    "coverage + field + rice + lodging + gaps + weeds",
    most=100,
    shows=(FLIGHT,),
)
B = time_line("B", Text("Efficiency", "作业效率"), clause(2, 3), points=50, base=50)
LINES = (COVERAGE_LINE, FIELD_LINE, RICE_LINE, LODGING_LINE, GAPS_LINE, WEEDS_LINE, A, B)
TOTAL = declare.total("70% × A + 30% × B", clause(2, 1), most=100)


def _missing_layers(run: Run) -> list[Finding]:
    missing = Text("{file}: not handed in, so its line scores 0.", "{file}：未提交，该项得 0 分。")
    return [Finding("missing_layer", missing.format(file=file.label), file.name) for file in not_handed_in(run)]


def flight_too_long(run: Run) -> Text | None:
    if (flight_s := run.get(FLIGHT) or 0) <= FLIGHT_LIMIT_S:
        return None
    return Text(
        "The flight of {time} s is over the limit of {limit} s, so nothing is scored.",
        "飞行 {time} 秒，超过限时 {limit} 秒，各项任务不予计分。",
    ).format(time=plain(flight_s), limit=FLIGHT_LIMIT_S)


def not_handed_in(run: Run) -> list[FileSlot]:
    return [
        file
        for file in (run.rules.files if run.rules else FILES)
        if file not in run and file.form in (LAYER, ORTHOMOSAIC.form)
    ]


def not_finished(run: Run) -> Text | None:
    absent = COMMA.join(file.label for file in not_handed_in(run))
    unfinished = Text("Not handed in: {files}.", "未提交：{files}。").format(files=absent) if absent.en else None
    return flight_too_long(run) or over_limit(run, run.limit_s(LIMIT_S)) or unfinished


def check(run: Run) -> Iterator[Finding]:
    if run.finished and run[TIME] < run[FLIGHT]:
        message = Text(
            "The time of {time} s is shorter than the flight of {flight} s, which is part of it. Check both.",
            "比赛用时 {time} 秒短于其中包含的飞行时间 {flight} 秒。请核对这两项。",
        )
        yield Finding("impossible", message.format(time=plain(run[TIME]), flight=plain(run[FLIGHT])), TIME.name)


FIXED_RULINGS = (
    COVERAGE_RULING,
    FixedRuling(
        Text("The error of an area", "面积误差"),
        Text(
            "The rules allow an error of 2 % “based on IoU”, so the error is 100 % − IoU. Both layers are repaired, "
            "merged and clipped to the target area first. The areas that a team states earn no points.",
            "规则允许“基于 IoU”的误差为 2%，因此误差取 100% − IoU。计算前先修复、合并两个图层，并裁剪到目标区域。"
            "队伍申报的面积数值不参与计分。",
        ),
    ),
    FixedRuling(
        Text("A layer of several classes", "含多个类别的图层"),
        Text(
            "Features that a layer's own attributes plainly mark as background, or as something else, are left out, "
            "with a warning. The team may name the class that counts when it hands the layer in.",
            "图层属性明确标为背景或其他地物的要素不计入，并给出警告。队伍可在提交时指定计入的类别。",
        ),
    ),
    FixedRuling(
        Text("Which points count", "计入的识别点"),
        Text(
            "Points outside the cabbage area are ignored, since nothing there was surveyed; unless the referees mark "
            "one, it is the target area. A point on a circle is in it. F1 is rounded to 0.01 % like any measure.",
            "甘蓝监测区以外没有实测数据，落在区外的点不计；裁判未另行划定时，该区即目标区域。恰在圆周上的点算在圆内。"
            "F1 与其他测量值一样四舍五入到 0.01%。",
        ),
    ),
    FixedRuling(
        Text("A file that is not handed in", "未提交的成果"),
        Text(
            "Its line scores 0 and the team has not finished: the clock is for completing all tasks, and an empty "
            "hand-in must not set the fastest time. The other lines still count.",
            "该项得 0 分，且该队记为未完赛：计时针对完成全部任务，不能让空白提交成为最短用时。其余各项照常计分。",
        ),
    ),
    FixedRuling(
        Text("A flight of over 20 minutes", "飞行超过 20 分钟"),
        Text(
            "The rules score none of the later tasks. Every result is made after the flight, so every line is 0 and "
            "the team has not finished.",
            "规则规定后续任务不予计分。全部成果都在飞行之后产生，因此各项均为 0 分，该队记为未完赛。",
        ),
    ),
)

RULEBOOK = declare.rulebook(
    id="uav-survey",
    version=1,
    title=Text("Drone field survey", "无人机巡田解决方案"),
    source=SOURCE,
    limit_s=LIMIT_S,
    inputs=(TIME, FLIGHT, STATED_MU),
    files=FILES,
    reference=(TARGET_AREA, CABBAGE_AREA, TOLERANCE, *(layer.truth for layer in LAYERS)),
    rulings=(PARTIAL_STEP, DUPLICATE_POINTS),
    fixed_rulings=FIXED_RULINGS,
    measurements=(COVERAGE, *(layer.measurement for layer in LAYERS)),
    warn=_missing_layers,
    voided=flight_too_long,
    lines=LINES,
    total=TOTAL,
    ties=higher(A, B),
    check_in=check_ins.UAV_SURVEY,
    draw_reference=partial(reference_maps.survey_map, LAYERS),
    not_finished=not_finished,
    check=check,
    check_reference=partial(check_truths, LAYERS),
    hand_in_stops_clock=True,
    warnings={
        "missing_layer": Text(
            "A file was not handed in. Its line scores 0 and the team has not finished.",
            "有成果文件未提交。该项得 0 分，该队记为未完赛。",
        ),
        "nothing_inside": Text(
            "A layer is at the site, but wholly outside the area that is scored.",
            "图层位于场地附近，但内容全部在计分区域之外。",
        ),
        "background_left_out": Text(
            "A layer's attributes mark some features as background or as something else. They were left out.",
            "图层属性表明部分要素是背景或其他地物，这些要素未予计入。",
        ),
        "several_classes": Text(
            "A layer holds several classes, and does not say which is meant. All were counted.",
            "图层含有多个类别，且未表明应计入哪一类，已全部计入。",
        ),
        "looks_swapped": Text(
            "A layer fits another task far better than its own.", "图层与另一项任务的吻合程度远高于本项。"
        ),
        "looks_inverted": Text("A layer outlines the ground around what is asked for.", "图层圈出的是目标以外的区域。"),
        "looks_unfiltered": Text(
            "A layer seems to hold its background, or every plant.", "图层像是包含了背景或全部植株。"
        ),
        "looks_shifted": Text(
            "A layer would fit far better if it were moved as a whole.", "图层整体平移后吻合程度会大幅提高。"
        ),
        "looks_repeated": Text(
            "Most of a layer's false alarms are further points in circles that are already hit.",
            "图层的误报大多是已命中容差圆内的重复点。",
        ),
        "dark_mosaic": Text(
            "Much of what was lost as a black or white collar has a tint, so it may be badly exposed ground.",
            "按黑边或白边计为丢失的区域大多带有色彩，可能是曝光不当的地面。",
        ),
    },
)


# Released names. Each gives what the formulas above give.


def score(run: Run, pool: Pool) -> Sheet:
    return RULEBOOK.score(run, pool)


def task(run: Run, line: Line, file: FileSlot, measure: Measure[Fraction], *, points: int, from_pct: int) -> Points:
    """Full points from `from_pct` up, and one less for each 1 % below it."""
    if late := flight_too_long(run):
        return line.of(0, late)
    if file not in run:
        return line.of(0, Text("No file was handed in.", "未提交文件。"))
    return line.of(points - steps(run, from_pct - printed(run[measure])))
