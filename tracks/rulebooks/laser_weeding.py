"""激光除草机器人: laser weeding robots."""

from collections.abc import Iterator

from scoring.compounds import ListOf
from scoring.fields import TIME, FixedRuling, Input, tally
from scoring.findings import Finding
from scoring.kinds import Count, Flag, Number
from scoring.lines import Line, Sheet, total_line
from scoring.pool import Pool
from scoring.rulebook import Rulebook, higher
from scoring.run import Run
from scoring.text import Text
from scoring.working import Term, num, total, weighted
from tracks.parts import check_ins
from tracks.parts.agriculture import SOURCE, clause

QUADRATS = [Text("Quadrat {n}", "样方 {n}").format(n=n) for n in range(1, 6)]

WEEDS_BEFORE = Input(
    "weeds_before",
    Text("Weeds before the run", "杂草初始数量"),
    ListOf(Count(most=1000, usual=(10, 15)), length=5, labels=QUADRATS),
    photo=Text("Photo before", "赛前照片"),
)
WEEDS_CLEARED = Input(
    "weeds_cleared",
    Text("Weeds cleared", "有效清除杂草数量"),
    ListOf(Count(most=1000), length=5, labels=QUADRATS),
    hint=Text("Burnt to ash, or with a dead stem tip.", "烧灼成灰或茎尖坏死。"),
    photo=Text("Photo after", "赛后照片"),
)
CROPS_TOTAL = Input("crops_total", Text("Crops in the work area", "作物总株数"), Count(least=1, usual=(200, 3000)))
CROPS_BURNED = tally("crops_burned", Text("Crops burned", "激光误伤作物数"))
CROPS_CRUSHED = tally("crops_crushed", Text("Crops crushed", "碾压作物数"))
WIDTH = Input(
    "width_m",
    Text("Working width W", "作业区宽度 W"),
    Number(above=0, most=100, unit="m", usual=(1, 8)),
    hint=Text("Twice the distance between the wheels' inner sides.", "机器人轮距内侧的 2 倍。"),
)
LASERS = Input("lasers", Text("Lasers switched on N", "开启的激光头数量 N"), Count(least=1, most=1000, usual=(1, 32)))
AUTONOMOUS = Input("autonomous", Text("Autonomous navigation", "全自主导航"), Flag(), default=False)
ASSISTS = tally("assists", Text("Human assists", "人工辅助次数"))

A = Line(
    "A",
    Text("Weeding accuracy", "除草精准性"),
    clause(3, 2),
    Text(
        "70 × cleared ÷ before + 30 × (1 − (burned + crushed) ÷ crops)",
        "70 × 清除数 ÷ 初始数 + 30 × (1 − (误伤数 + 碾压数) ÷ 作物总株数)",
    ),
    most=100,
    uses=(WEEDS_BEFORE, WEEDS_CLEARED, CROPS_TOTAL, CROPS_BURNED, CROPS_CRUSHED),
)
B = Line(
    "B",
    Text("Efficiency", "作业效率"),
    clause(3, 3),
    Text.of("(Vmax − V) ÷ (Vmax − Vmin) × 50 + 50; V = T ÷ (W × 100) × N"),
    most=100,
    uses=(TIME, WIDTH, LASERS),
)
C = Line(
    "C",
    Text("Autonomy bonus", "自主导航运行额外加分"),
    clause(3, 4),
    Text("10 − 5 × assists, for an autonomous finisher", "10 − 5 × 人工辅助次数（限全自主完赛）"),
    most=10,
    uses=(AUTONOMOUS, ASSISTS),
)
TOTAL = total_line("50% × A + 50% × B + C", clause(3, 1), most=110)


def laser_seconds_per_m2(run: Run) -> Term:
    return run[TIME] / (num(run[WIDTH]) * 100) * run[LASERS]


def score(run: Run, pool: Pool) -> Sheet:
    cleared = total(run[WEEDS_CLEARED]) / total(run[WEEDS_BEFORE])
    damaged = (num(run[CROPS_BURNED]) + run[CROPS_CRUSHED]) / run[CROPS_TOTAL]
    accuracy = A.of(70 * cleared + 30 * (1 - damaged))
    efficiency = B.of(pool.span(run, by=laser_seconds_per_m2, symbol="V", points=50, base=50))
    if run.finished and run[AUTONOMOUS]:
        bonus = C.of(10 - 5 * num(run[ASSISTS]))
    else:
        bonus = C.of(0, Text("Only for finishing with autonomous navigation.", "仅全自主导航完赛的队伍可得此项加分。"))
    return Sheet([accuracy, efficiency, bonus], TOTAL.of(weighted((50, accuracy), (50, efficiency)) + bonus))


def check(run: Run) -> Iterator[Finding]:
    if not any(run[WEEDS_BEFORE]):
        message = Text(
            "No quadrat had any weeds. Enter the counts from before the run.",
            "所有样方的杂草数都为 0。请录入赛前数量。",
        )
        yield Finding("impossible", message, WEEDS_BEFORE.name)
    for quadrat, before, cleared in zip(QUADRATS, run[WEEDS_BEFORE], run[WEEDS_CLEARED], strict=True):
        if cleared > before:
            message = Text(
                "{quadrat}: {cleared} weeds were cleared, but it held only {before}. Count again.",
                "{quadrat}：清除 {cleared} 株，但初始只有 {before} 株。请重新清点。",
            )
            yield Finding(
                "impossible", message.format(quadrat=quadrat, cleared=cleared, before=before), WEEDS_CLEARED.name
            )
    if run[CROPS_BURNED] + run[CROPS_CRUSHED] > run[CROPS_TOTAL]:
        message = Text(
            "More crops were damaged than were planted. Count again.", "损伤作物数超过作物总株数。请重新清点。"
        )
        yield Finding("impossible", message, CROPS_TOTAL.name)


RULEBOOK = Rulebook(
    id="laser-weeding",
    version=1,
    title=Text("Laser weeding robots", "激光除草机器人"),
    source=SOURCE,
    limit_s=2400,
    inputs=(
        TIME,
        WEEDS_BEFORE,
        WEEDS_CLEARED,
        CROPS_TOTAL,
        CROPS_BURNED,
        CROPS_CRUSHED,
        WIDTH,
        LASERS,
        AUTONOMOUS,
        ASSISTS,
    ),
    lines=(A, B, C),
    total=TOTAL,
    ties=higher(A, B),
    score=score,
    check_in=check_ins.LASER_WEEDING,
    check=check,
    fixed_rulings=(
        FixedRuling(
            Text("The bonus", "额外加分"),
            Text(
                "Only a finisher earns the bonus, since it is for completing the work. It can take the total past 100.",
                "加分针对完成全部作业的机器人，因此仅完赛队伍可得；加分后总分可超过 100 分。",
            ),
        ),
    ),
)
