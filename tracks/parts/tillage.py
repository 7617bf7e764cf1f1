"""What both editions of the tillage track share: the ground, the paths, the tracking error and the depth readings."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from scoring.compounds import ListOf, LonLat
from scoring.fields import Control, FileForm, FileSlot, FixedRuling, Input, Measure, Need, ReferenceValue, Ruling
from scoring.formulas import declare
from scoring.formulas.declare import Figure, Value
from scoring.kinds import Flag, Number
from scoring.lines import Line
from scoring.measuring import Given, Measured, Measurement
from scoring.run import Run
from scoring.text import Text
from scoring.working import Term, num, printed
from tracks.parts.tables import PATH_FORM_WARNINGS, PATH_READ_AS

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
    (
        ".yaml", ".yml", ".json", ".geojson", ".jsonl", ".txt", ".nmea", ".gga", ".log", ".csv", ".tsv", ".xlsx",
        ".pos", ".llh", ".ubx", ".kml", ".kmz", ".gpx", ".waypoints", ".plan", ".xls", ".ods",
    ),
    read_as=PATH_READ_AS,
)  # fmt: skip
PLANNED_PATH = FileSlot(
    "planned_path",
    Text("Planned path", "规划路径"),
    PATH,
    _check_plan,
    cues=("规划", "计划", "plan", "guihua"),
    late="late_plan",
)
ACTUAL_PATH = FileSlot(
    "actual_path",
    Text("Actual path", "实际作业路径"),
    PATH,
    _check_driven,
    cues=("实际", "实时", "actual", "shiji"),
    waived_by=FROM_MONITOR,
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
TRACKING_MEAN = Measure(
    "tracking_mean_cm",
    Text("Mean over the whole length (not scored)", "全程平均误差（不计分）"),
    Number(unit="cm"),
    shown_only=True,
)
TRACKING_SAMPLES = Measure(
    "tracking_samples_cm",
    Text("Errors at the 50 samples", "50 个采样点的横向偏差"),
    ListOf(Number(unit="cm"), length=SAMPLE_COUNT),
    shown_only=True,
)
TRACKING = Measurement(
    "tracking",
    version=2,
    take=_take_tracking,
    yields=(TRACKING_ERROR, TRACKING_MEAN, TRACKING_SAMPLES),
    needs=(PLANNED_PATH, ACTUAL_PATH),
    also=(MONITOR_PATH, *REFERENCE),
    seeded=True,
)


def tracking(sampling: Ruling) -> Measurement:
    """`TRACKING` for a rulebook that declares `sampling` and `FROM_MONITOR`."""
    return replace(TRACKING, also=(*TRACKING.also, FROM_MONITOR, sampling))


_FROM_MONITOR = Text(
    "By the head judge's ruling, E was measured on the path from the organiser's receiver.",
    "经裁判长裁定，E 按主办方监测路径计算。",
)


def _error(run: Run) -> Figure:
    is_overridden = any(each.measure == TRACKING_ERROR for each in run.overrides)
    return Figure(
        printed(run[TRACKING_ERROR]), note=_FROM_MONITOR if run.get(FROM_MONITOR) and not is_overridden else None
    )


ERROR = Value(
    "E", Text("mean absolute error, cm", "平均绝对误差（厘米）"), symbol="E", get=_error, uses=(TRACKING_ERROR,)
)
MEAN_DEPTH = Value("h", Text("mean depth, cm", "平均深度（厘米）"), "mean(depths_cm)", symbol="h")
VALUES = (ERROR, MEAN_DEPTH)


def accuracy_line(where: Text) -> Line:
    """Its rulebook declares `ERROR`."""
    formula = f"100 - 5 * ceil(at_least(E - {TOLERANCE_CM.written}, 0))"
    shown = (TRACKING_ERROR, TRACKING_MEAN, TRACKING_SAMPLES)
    return declare.line("S1", Text("Tillage accuracy", "农机耕作精度"), where, formula, most=100, shows=shown)


def accuracy(run: Run) -> Term:
    """By the published formula."""
    return declare.term(accuracy_line(Text.of("")), run, VALUES)


def mean_depth(run: Run) -> Term:
    """h, as a step of its own."""
    return declare.term("h", run, (DEPTHS, MEAN_DEPTH))


def full_depth_points(h: Term, why: Text) -> Term:
    """100 points, with the working of `h` kept for the sheet."""
    return replace(num(100), steps=h.steps).because(why)


PATH_RULINGS = (
    FixedRuling(
        Text("Straight working stretches", "直线作业段"),
        Text(
            "Lines are fitted to the plan's straight passes of 5 m or more; waypoints that keep turning gently one way "
            "are a curve. Only driving inside the work area along a pass counts; turns, crossings, gaps in the log "
            "over 10 m and driving over 5 m from every pass do not.",
            "对规划路径中长度不小于 5 米的直线段拟合直线，持续向同一侧缓慢转向的航点视为曲线。"
            "只计作业区域内沿直线段行驶的部分；转弯、横穿、超过 10 米的记录中断以及距各直线段均超过 5 米的行驶不计。",
        ),
    ),
    FixedRuling(
        Text("Which pass is being followed", "所跟踪直线段的认定"),
        Text(
            "The nearest pass planned in the same direction (within 15°, heading taken over 2 m), followed for 2 m or "
            "more: drifting toward the next lane must not look like accuracy. But a stretch within 0.2 m of a nearer "
            "pass planned the other way belongs to that one.",
            "取行驶方向相同（航向按 2 米计算，相差不超过 15°）且距离最近的直线段，并须连续跟踪 2 米以上，"
            "以免把偏向相邻作业行误判为精度高。但与更近的反向直线段相距不超过 0.2 米的，归属该反向直线段。",
        ),
    ),
    FixedRuling(
        Text("Each metre counts once", "每米只计一次"),
        Text(
            "It counts the first time that it is driven. Reversing, a second try and the way home add nothing.",
            "直线段的每一米以首次驶过为准，倒车、重新作业和返程均不再计入。",
        ),
    ),
    FixedRuling(
        Text("The 50 samples", "50 个采样点"),
        Text(
            "They are spread by distance, so standing still adds nothing. The chance in them depends only on the "
            "track's seed and the team, so handing in again cannot draw them anew. E is the mean of the printed "
            "errors.",
            "按行驶距离抽取，停车不增加权重。抽取结果只取决于赛道的随机种子和队伍，重新提交不会重新抽取。"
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
    "plan_not_covered": Text(
        "Under 90 % of the straight passes were driven. A gap in the log over 10 m is not driven, and one drive covers "
        "one pass, not its near copies.",
        "实际驶过的规划直线段不足 90%。超过 10 米的记录中断不算驶过；"
        "驶过一次只算完成一条直线段，不含与其几乎重合的其他直线段。",
    ),
    "same_as_plan": Text("The actual file repeats the plan's coordinates.", "实际作业路径文件与规划路径的坐标相同。"),
    "against_plan": Text(
        "A pass was driven against its planned direction. It counts all the same.",
        "有直线段的行驶方向与规划相反，仍照常计入。",
    ),
    "monitor_mismatch": Text(
        "With the antenna's offset removed (at most 0.5 m sideways and 3 m along), the actual path and the organiser's "
        "are over 5 cm apart on average along the passes (or three times what that receiver's precision explains), or "
        "over 10 % of either is missing from the other.",
        "扣除天线安装偏移（横向至多 0.5 米、纵向至多 3 米）后，实际作业路径与主办方监测路径在直线段上的平均距离"
        "超过 5 厘米（或监测设备自身误差的 3 倍），或任一路径有超过 10% 在另一路径中缺失。",
    ),
    "unlucky_sample": Text(
        "The mean over the whole length would change S1 by 10 points or more.",
        "若按全程平均误差计算，S1 将相差 10 分或以上。",
    ),
    "late_plan": Text(
        "The plan was handed in or replaced after the run began.", "规划路径在上场开始之后才提交或被替换。"
    ),
    "paths_swapped": Text(
        "The plan looks like a receiver's log and the actual path like a plan.",
        "规划路径像是实测记录，而实际作业路径像是规划结果，两个文件可能放反了。",
    ),
    "steady_offset": Text(
        "Nearly all of the error is one steady offset of 10 cm or more, as from another base station or antenna.",
        "误差几乎全部来自 10 厘米以上的固定偏移，可能是基准站或天线位置不一致。",
    ),
    "far_from_pass": Text(
        "Some of what counts is over 0.5 m from its pass, unlike the rest. It may not be working travel.",
        "计入的路段中有一部分偏离直线段超过 0.5 米，与其余路段明显不同，可能并非作业行驶。",
    ),
    "unplanned_passes": Text(
        "Much of the driving along the lanes is on no planned pass, and so is not measured.",
        "大量沿作业行方向的行驶不在任何规划直线段上，因而未参与计算。",
    ),
    "many_gaps": Text(
        "Over 40 % of what counts lies in gaps of the log, which were bridged by straight lines.",
        "计入的路段有超过 40% 处于记录中断处，已用直线连接。",
    ),
    "monitor_doubtful": Text(
        "The run is scored from the organiser's receiver, whose noise or antenna offset may be part of E.",
        "本次上场按主办方监测路径计分，监测设备的噪声或天线安装偏移可能被计入了 E。",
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
    **PATH_FORM_WARNINGS,
}
