"""智能农机作业控制: autonomous tillage, in the edition that leaves a figure standing in relief."""

from fractions import Fraction

from scoring.compounds import ListOf
from scoring.fields import TIME, Control, FixedRuling, Input, Measure
from scoring.kinds import Duration
from scoring.lines import Line, Points, Sheet, total_line
from scoring.pool import Pool
from scoring.rulebook import Rulebook, higher
from scoring.run import Run
from scoring.text import Text
from scoring.working import Term, ceil, floor, printed, total, weighted
from tracks.parts import check_ins, figure, reference_maps, tillage
from tracks.parts.agriculture import time_line
from tracks.parts.figure import BOX_IOU, MATCH_IOU, PATTERN, SHAPE_IOU, TILLED

ENTRIES = Input(
    "entry_s",
    Text("Times that team members spent in the field", "参赛人员每次进入场地的时长"),
    ListOf(Duration(most=86_400)),
    default=(),
    hint=Text("One value for each entry; they are added up.", "每进入一次记一项，按累计时间扣分。"),
    control=Control.TIMER,
)


def section(part: int) -> Text:
    return Text(f"4({part})", f"四（{'一二三四五六'[part - 1]}）")


def figure_line(key: str, label: Text, most: int, iou: Measure[Fraction]) -> Line:
    formula = Text.of("{most} × t × {iou}").format(most=most, iou=iou.label)
    return Line(key, label, section(3), formula, most, uses=(TILLED, iou, PATTERN), part_of="S2")


S1 = tillage.accuracy_line(section(2))
PSIM = figure_line("Psim", Text("Similarity of the characters", "字符相似度"), 30, SHAPE_IOU)
PPOS = figure_line("Ppos", Text("Proportion and position", "字符比例与位置"), 30, BOX_IOU)
PMAT = figure_line("Pmat", Text("Pixel match", "像素匹配程度"), 40, MATCH_IOU)
S2 = Line("S2", Text("The figure", "图案完成效果"), section(3), Text.of("Psim + Ppos + Pmat"), most=100)
S3 = Line(
    "S3",
    Text("Autonomy", "农机自主化程度"),
    section(4),
    Text("100 − 10 × ⌈seconds in the field ÷ 600⌉", "100 − 10 × ⌈人员进场累计秒数 ÷ 600⌉"),
    most=100,
    uses=(ENTRIES,),
)
S4 = Line(
    "S4",
    Text("Tillage quality (depth)", "农机耕作质量（深度）"),
    section(5),
    Text("100 − 10 × ⌊10 − h⌋; 100 if h ≥ 10", "100 − 10 × ⌊10 − h⌋；h ≥ 10 时为 100"),
    most=100,
    uses=(tillage.DEPTHS,),
)
S5 = time_line("S5", Text("Efficiency (time)", "农机耕作效率（时间）"), section(6), points=100)
TOTAL = total_line("25% × S1 + 25% × S2 + 20% × S3 + 20% × S4 + 10% × S5", section(1), most=100)

OUR_METHOD = Text(
    "The rules name no method; this one is FieldJudge's own.", "规则未规定算法，本项采用 FieldJudge 自行制定的方法。"
)
_BY_REFEREE = Text(
    "From a referee's mask of the tilled ground. The rules name no method; this one is FieldJudge's own.",
    "以裁判标注的已耕区域为准。规则未规定算法，本项采用 FieldJudge 自行制定的方法。",
)
OUTSIDE_EVALUATOR = Text("As entered from an outside evaluator.", "采用外部图案评估系统的得分。")


def figure_part(run: Run, line: Line, points: int, iou: Measure[Fraction], entered: str) -> Points:
    if PATTERN in run:
        return line.of(run[PATTERN][entered], OUTSIDE_EVALUATOR)
    note = _BY_REFEREE if figure.TILLED_MASK in run else OUR_METHOD
    return line.of(points * printed(run[TILLED]) / 100 * printed(run[iou]) / 100, note)


def figure_points(run: Run) -> list[Points]:
    """S2 and its three parts. They need nothing else of the run, which may be incomplete."""
    psim = figure_part(run, PSIM, 30, SHAPE_IOU, "sim")
    ppos = figure_part(run, PPOS, 30, BOX_IOU, "pos")
    pmat = figure_part(run, PMAT, 40, MATCH_IOU, "mat")
    return [S2.of(psim + ppos + pmat), psim, ppos, pmat]


def depth(run: Run) -> Term:
    h = tillage.mean_depth(run)
    if h.value < 10:
        return 100 - 10 * floor(10 - h)
    return tillage.full_depth_points(h, Text("h is 10 cm or more.", "h 不小于 10 厘米。"))


def score(run: Run, pool: Pool) -> Sheet:
    s1 = S1.of(tillage.accuracy(run))
    s2, psim, ppos, pmat = figure_points(run)
    s3 = S3.of(100 - 10 * ceil(total(run[ENTRIES]) / 600))
    s4 = S4.of(depth(run))
    s5 = S5.of(pool.span(run, points=100))
    overall = TOTAL.of(weighted((25, s1), (25, s2), (20, s3), (20, s4), (10, s5)))
    return Sheet([s1, psim, ppos, pmat, s2, s3, s4, s5], overall)


RULEBOOK = Rulebook(
    id="tillage-pattern",
    version=1,
    title=Text("Autonomous tillage (with a figure)", "智能农机作业控制（图形作业）"),
    source=Text("Rules of the autonomous tillage contest", "智能农机作业控制比赛规则"),
    limit_s=tillage.LIMIT_S,
    inputs=(TIME, tillage.DEPTHS, ENTRIES, figure.IMAGE_CORNERS, PATTERN, tillage.FROM_MONITOR),
    files=(*tillage.PATH_FILES, figure.BEFORE_IMAGE, figure.AFTER_IMAGE, figure.TILLED_MASK),
    reference=(*tillage.REFERENCE, figure.FIGURE),
    rulings=(tillage.PATTERN_SAMPLING,),
    measurements=(tillage.tracking(tillage.PATTERN_SAMPLING), figure.MEASUREMENT),
    lines=(S1, PSIM, PPOS, PMAT, S2, S3, S4, S5),
    total=TOTAL,
    ties=higher(S1, S2, S3, S4, S5),
    score=score,
    check_in=check_ins.TILLAGE_PATTERN,
    draw_reference=reference_maps.tillage_map,
    check=figure.check,
    check_reference=figure.check_reference,
    hand_in_stops_clock=True,
    warnings={**figure.WARNINGS, **tillage.PATH_WARNINGS},
    fixed_rulings=(
        *tillage.PATH_RULINGS,
        *figure.RULINGS,
        FixedRuling(
            Text("Rounding the depth", "深度的取整"),
            Text(
                "The mean depth h is not rounded; only its shortfall from 10 cm is rounded down. So a mean less than "
                "1 cm too shallow costs nothing.",
                "平均深度 h 不取整，只对其低于 10 厘米的差值向下取整，因此差值不足 1 厘米不扣分。",
            ),
        ),
    ),
)
