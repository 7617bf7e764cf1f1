"""What both editions of the tillage track share: the ground, the paths, the tracking error and the depth readings."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from scoring.compounds import ListOf, LonLat
from scoring.fields import Control, FileForm, FileSlot, FixedRuling, Input, Measure, Need, ReferenceValue, Ruling
from scoring.kinds import Flag, Number
from scoring.lines import Line
from scoring.measuring import Given, Measured, Measurement
from scoring.run import Run
from scoring.text import Text
from scoring.working import Term, ceil, num, printed, total

if TYPE_CHECKING:
    from scoring.site import Site

LIMIT_S = 7200
SAMPLE_COUNT = 50
DEPTH_READINGS = 20
TOLERANCE_CM = num("2.5")

FIELD = ReferenceValue("field", Text("Corners of the field", "场地边界点"), ListOf(LonLat(), least=3))
WORK_AREA = ReferenceValue("work_area", Text("Corners of the work area", "作业区域边界点"), ListOf(LonLat(), least=3))
REFERENCE = (FIELD, WORK_AREA)

DEPTHS = Input(
    "depths_cm",
    Text("Tillage depths", "耕作深度"),
    ListOf(Number(most=100, unit="cm", usual=(4, 30)), length=DEPTH_READINGS),
    hint=Text("One reading at each of 20 points in the work area.", "在作业区域内取 20 个点，每点测量一次。"),
    control=Control.GRID,
)
FROM_MONITOR = Input(
    "scored_from_monitor",
    Text("Scored from the organiser's receiver", "按主办方监测路径计分"),
    Flag(),
    Need.OPTIONAL,
    hint=Text(
        "E is then measured on the path from the organiser's receiver, in place of the team's own.",
        "选择后，E 改用主办方监测路径计算，不再使用参赛队提交的实际作业路径。",
    ),
    by_referee=True,
)

_EVEN = {"even": Text("Evenly spaced by distance, from a random start.", "随机确定起点，按距离等间距抽取。")}
_STRATIFIED = {
    "stratified": Text("One random point in each fiftieth of the distance.", "按距离等分为 50 段，每段随机抽取一个点。")
}
DRAFT_SAMPLING = Ruling(
    "sampling",
    Text("How the 50 samples are drawn", "50 个采样点的抽取方式"),
    _EVEN | _STRATIFIED,
    Text(
        "The draft rules ask for random, evenly spaced points, and the edition with a figure for random points. Even "
        "spacing can fall in step with the lanes, and then meets each lane at the same place.",
        "征求意见稿要求“随机等间距抽取”，图形作业规则要求“随机抽取”。等间距可能与作业行的长度同步，"
        "使各采样点都落在每行的同一位置。",
    ),
    before="even",
)
PATTERN_SAMPLING = replace(DRAFT_SAMPLING, choices=_STRATIFIED | _EVEN)


def site_of(given: Given) -> Site:
    """The site, whose `area` is the field."""
    from scoring.site import Site

    with given.blaming(FIELD):
        return Site.around(given[FIELD])


def check_ground(given: Given) -> None:
    """The `check_reference` of the field and the work area."""
    from tracks.parts import tillage_paths

    tillage_paths.check_ground(given)


def _check_plan(given: Given) -> Text:
    from tracks.parts import tillage_paths

    return tillage_paths.describe_plan(given)


def _check_driven(given: Given) -> Text:
    from tracks.parts import tillage_paths

    return tillage_paths.describe_driven(given, ACTUAL_PATH if ACTUAL_PATH in given else MONITOR_PATH)


def _take_tracking(given: Given) -> Measured:
    from tracks.parts import tillage_paths

    return tillage_paths.take_tracking(given)


PATH = FileForm(
    "path",
    Text("GNSS path (YAML, JSON, NMEA or a table)", "路径文件（YAML、JSON、NMEA 或表格）"),
    (".yaml", ".yml", ".json", ".geojson", ".jsonl", ".txt", ".nmea", ".gga", ".log", ".csv", ".tsv", ".xlsx"),
)
PLANNED_PATH = FileSlot(
    "planned_path", Text("Planned path", "规划路径"), PATH, _check_plan, cues=("规划", "计划", "plan", "guihua")
)
ACTUAL_PATH = FileSlot(
    "actual_path", Text("Actual path", "实际作业路径"), PATH, _check_driven, cues=("实际", "实时", "actual", "shiji")
)
MONITOR_PATH = FileSlot(
    "monitor_path",
    Text("Path from the organiser's receiver", "主办方监测路径"),
    PATH,
    _check_driven,
    Need.OPTIONAL,
    cues=("监测", "监控", "monitor", "nmea", "gga"),
    from_organiser=True,
)
PATH_FILES = (PLANNED_PATH, ACTUAL_PATH, MONITOR_PATH)

TRACKING_ERROR = Measure("tracking_error_cm", Text("Mean absolute error E", "平均绝对误差 E"), Number(unit="cm"))
TRACKING_SAMPLES = Measure(
    "tracking_samples_cm",
    Text("Errors at the 50 samples", "50 个采样点的横向偏差"),
    ListOf(Number(unit="cm"), length=SAMPLE_COUNT),
    shown_only=True,
)
TRACKING = Measurement(
    "tracking",
    version=1,
    take=_take_tracking,
    yields=(TRACKING_ERROR, TRACKING_SAMPLES),
    needs=(PLANNED_PATH, ACTUAL_PATH),
    also=(MONITOR_PATH, *REFERENCE),
    seeded=True,
)


def tracking(sampling: Ruling) -> Measurement:
    """`TRACKING` for a rulebook that declares `sampling` and `FROM_MONITOR`."""
    return replace(TRACKING, also=(*TRACKING.also, FROM_MONITOR, sampling))


def accuracy_line(where: Text) -> Line:
    """The line that `accuracy` scores."""
    return Line(
        "S1",
        Text("Tillage accuracy", "农机耕作精度"),
        where,
        Text("100 − 5 × ⌈E − 2.5⌉; 100 if E ≤ 2.5", "100 − 5 × ⌈E − 2.5⌉；E ≤ 2.5 时为 100"),
        most=100,
        uses=(TRACKING_ERROR, TRACKING_SAMPLES),
    )


def accuracy(run: Run) -> Term:
    error = printed(run[TRACKING_ERROR])
    if error.value <= TOLERANCE_CM.value:
        within = Text("E = {error} cm is within the 2.5 cm allowed.", "E = {error} 厘米，在允许的 2.5 厘米以内。")
        return num(100).because(within.format(error=error.written))
    return 100 - 5 * ceil(error - TOLERANCE_CM)


def mean_depth(run: Run) -> Term:
    """h, as a step of its own."""
    summed = total(run[DEPTHS]).value
    return (num(summed) / DEPTH_READINGS).named("h", Text("mean depth, cm", "平均深度（厘米）"))


def full_depth_points(h: Term, why: Text) -> Term:
    """100 points, with the working of `h` kept for the sheet."""
    return replace(num(100), steps=h.steps).because(why)


PATH_RULINGS = (
    FixedRuling(
        Text("Straight working stretches", "直线作业段"),
        Text(
            "Lines are fitted to the plan's straight passes of 5 m or more. Only driving inside the work area along "
            "such a pass counts; turns, crossings and driving over 5 m from every such pass do not.",
            "对规划路径中长度不小于 5 米的直线段拟合直线。只计作业区域内沿这些直线段行驶的部分；"
            "转弯、横穿以及距各直线段均超过 5 米的行驶不计。",
        ),
    ),
    FixedRuling(
        Text("Which pass is being followed", "所跟踪直线段的认定"),
        Text(
            "The nearest pass planned in the same direction (within 15°, heading taken over 2 m), followed for 2 m or "
            "more. Drifting toward the next lane must not look like accuracy.",
            "取行驶方向相同（航向按 2 米计算，相差不超过 15°）且距离最近的直线段，并须连续跟踪 2 米以上，"
            "以免把偏向相邻作业行误判为精度高。",
        ),
    ),
    FixedRuling(
        Text("The 50 samples", "50 个采样点"),
        Text(
            "They are evenly spaced by distance, so standing still adds nothing. The random start depends only on the "
            "track's seed and the team, so handing in again cannot draw it anew. E is the mean of the printed errors.",
            "按行驶距离等间距抽取，停车不增加权重。随机起点只取决于赛道的随机种子和队伍，重新提交不会重新抽取。"
            "E 为所列 50 个偏差的平均值。",
        ),
    ),
    FixedRuling(
        Text("Leaving the field, or not returning", "超出场地或未返回起点"),
        Text(
            "The rules forbid both but set no penalty, so each is a warning for the referees and costs no points.",
            "规则对此有要求但未规定扣分，因此只向裁判提示，不扣分。",
        ),
    ),
)

PATH_WARNINGS = {
    "low_precision": Text(
        "Coordinates have fewer than 7 decimals. The rules allow 6, but that is an 11 cm grid under a 2.5 cm "
        "tolerance.",
        "坐标小数少于 7 位。规则允许 6 位，但其分辨率约为 11 厘米，而允许误差只有 2.5 厘米。",
    ),
    "axes_swapped": Text("Latitude came before longitude; this was corrected.", "纬度写在了经度之前，已自动纠正。"),
    "out_of_bounds": Text("The actual path leaves the field.", "实际作业路径超出比赛场地。"),
    "not_returned": Text("The actual path ends over 10 m from its start.", "实际作业路径的终点距起点超过 10 米。"),
    "plan_not_covered": Text("Under 90 % of the straight passes were driven.", "实际驶过的规划直线段不足 90%。"),
    "same_as_plan": Text("The actual file repeats the plan's coordinates.", "实际作业路径文件与规划路径的坐标相同。"),
    "monitor_mismatch": Text(
        "The actual path is on average over 0.5 m from the path of the organiser's receiver.",
        "实际作业路径与主办方监测路径的平均距离超过 0.5 米。",
    ),
    "points_reordered": Text(
        "The points were put in the order of their numbers or times.", "轨迹点已按序号或时间重新排序。"
    ),
    "numbers_repeat": Text(
        "Point numbers repeat, so the points were taken in the file's order.",
        "轨迹点序号重复，已按文件中的先后顺序读取。",
    ),
    "no_fix": Text("Points recorded without a position fix were left out.", "未定位时记录的点已略去。"),
    "stray_points": Text("Points over 5 km from the field were left out.", "距场地超过 5 千米的点已略去。"),
    "cut_short": Text(
        "The file breaks off; an unfinished last record was left out.", "文件末尾不完整，未写完的最后一条记录已略去。"
    ),
    "lines_skipped": Text(
        "Lines with no position, or NMEA sentences that are damaged, were left out.",
        "不含坐标的行或已损坏的 NMEA 语句已略去。",
    ),
    "gcj02_offset": Text(
        "Most of the path lies off the field, as if in GCJ-02; it was not shifted.",
        "路径大部分在场地之外，疑似 GCJ-02 坐标，未作平移。",
    ),
    "crs_assumed": Text(
        "The coordinates are metres, and were read in the one projection that puts them on the field.",
        "坐标以米为单位，已按唯一能使其落在场地上的投影读取。",
    ),
}
