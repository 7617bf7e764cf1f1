"""智能农机作业控制: autonomous tillage, in the edition that leaves a figure standing in relief."""

from fractions import Fraction

from scoring.compounds import ListOf
from scoring.fields import TIME, Control, FixedRuling, Input, Measure
from scoring.formulas import declare
from scoring.formulas.declare import Figure, Value
from scoring.kinds import Duration
from scoring.lines import Line, Points, Sheet
from scoring.pool import Pool
from scoring.rulebook import higher
from scoring.run import Run
from scoring.text import Text
from scoring.working import Term, printed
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


OUR_METHOD = Text(
    "The rules name no method; this one is FieldJudge's own.", "规则未规定算法，本项采用 FieldJudge 自行制定的方法。"
)
_BY_REFEREE = Text(
    "From a referee's mask of the tilled ground. The rules name no method; this one is FieldJudge's own.",
    "以裁判标注的已耕区域为准。规则未规定算法，本项采用 FieldJudge 自行制定的方法。",
)
OUTSIDE_EVALUATOR = Text("As entered from an outside evaluator.", "采用外部图案评估系统的得分。")


def _tilled(run: Run) -> Figure:
    return Figure(printed(run[TILLED]) / 100, note=_BY_REFEREE if figure.TILLED_MASK in run else OUR_METHOD)


def _outside(part: str, label: Text) -> Value:
    def get(run: Run) -> Figure | None:
        return Figure(run[PATTERN][part], note=OUTSIDE_EVALUATOR) if PATTERN in run else None

    words = Text("{label}, from an outside evaluator", "外部评估的{label}").format(label=label)
    return Value(f"outside_{part}", words, get=get, uses=(PATTERN,))


def figure_line(key: str, label: Text, most: int, iou: Measure[Fraction]) -> Line:
    outside = f"outside_{key[1:]}"
    formula = f"if(given({outside}), {outside}, {most} * t * {iou.name} / 100)"
    return declare.line(key, label, section(3), formula, most, shows=(TILLED, iou), part_of="S2")


S1 = tillage.accuracy_line(section(2))
PSIM = figure_line("Psim", Text("Similarity of the characters", "字符相似度"), 30, SHAPE_IOU)
PPOS = figure_line("Ppos", Text("Proportion and position", "字符比例与位置"), 30, BOX_IOU)
PMAT = figure_line("Pmat", Text("Pixel match", "像素匹配程度"), 40, MATCH_IOU)
VALUES = (
    *tillage.VALUES,
    Value("t", Text("tilled share of the background", "背景已耕比例"), symbol="t", get=_tilled, uses=(TILLED,)),
    *(_outside(line.key[1:], line.label) for line in (PSIM, PPOS, PMAT)),
)
S2 = declare.line("S2", Text("The figure", "图案完成效果"), section(3), "Psim + Ppos + Pmat", most=100)
S3 = declare.line("S3", Text("Autonomy", "农机自主化程度"), section(4), "100 - 10 * ceil(sum(entry_s) / 600)", most=100)
S4 = declare.line(
    "S4",
    Text("Tillage quality (depth)", "农机耕作质量（深度）"),
    section(5),
    "100 - 10 * floor(at_least(10 - h, 0))",
    most=100,
)
S5 = time_line("S5", Text("Efficiency (time)", "农机耕作效率（时间）"), section(6), points=100)
TOTAL = declare.total("25% × S1 + 25% × S2 + 20% × S3 + 20% × S4 + 10% × S5", section(1), most=100)

RULEBOOK = declare.rulebook(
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
    values=VALUES,
    lines=(S1, PSIM, PPOS, PMAT, S2, S3, S4, S5),
    total=TOTAL,
    ties=higher(S1, S2, S3, S4, S5),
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


# Released names. Each gives what the formulas above give.


def score(run: Run, pool: Pool) -> Sheet:
    return RULEBOOK.score(run, pool)


def depth(run: Run) -> Term:
    return declare.term(S4, run, RULEBOOK)


def figure_part(run: Run, line: Line, points: int, iou: Measure[Fraction], entered: str) -> Points:
    return line.of(declare.term(figure_line(f"P{entered}", line.label, points, iou), run, RULEBOOK))
