"""激光除草机器人: laser weeding robots."""

from collections.abc import Iterator

from scoring.compounds import ListOf
from scoring.fields import TIME, FixedRuling, Input, tally
from scoring.findings import Finding
from scoring.formulas import declare
from scoring.formulas.declare import Value
from scoring.kinds import Count, Flag, Number
from scoring.lines import Sheet
from scoring.pool import Pool
from scoring.rulebook import higher
from scoring.run import Run
from scoring.text import Text
from scoring.working import Term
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

V = Value("V", Text("laser seconds for each m²", "单位面积激光头用时"), "time_s / (width_m * 100) * lasers", symbol="V")
A = declare.line(
    "A",
    Text("Weeding accuracy", "除草精准性"),
    clause(3, 2),
    "70 * sum(weeds_cleared) / sum(weeds_before) + 30 * (1 - (crops_burned + crops_crushed) / crops_total)",
    most=100,
)
B = declare.line("B", Text("Efficiency", "作业效率"), clause(3, 3), "span(V, 50, 50)", most=100)
C = declare.line(
    "C",
    Text("Autonomy bonus", "自主导航运行额外加分"),
    clause(3, 4),
    "if(finished and autonomous, 10 - 5 * assists, 0)",
    most=10,
)
TOTAL = declare.total("50% × A + 50% × B + C", clause(3, 1), most=110)


def check(run: Run) -> Iterator[Finding]:
    if not any(run[WEEDS_BEFORE]):
        message = Text(
            "No quadrat had any weeds. Enter the counts from before the run.",
            "所有样方的杂草数都为 0。请录入赛前数量。",
        )
        yield Finding("impossible", message, WEEDS_BEFORE.name)
    for n, (before, cleared) in enumerate(zip(run[WEEDS_BEFORE], run[WEEDS_CLEARED], strict=False), 1):
        if cleared > before:
            message = Text(
                "Quadrat {n}: {cleared} weeds were cleared, but it held only {before}. Count again.",
                "样方 {n}：清除 {cleared} 株，但初始只有 {before} 株。请重新清点。",
            )
            yield Finding("impossible", message.format(n=n, cleared=cleared, before=before), WEEDS_CLEARED.name)
    if run[CROPS_BURNED] + run[CROPS_CRUSHED] > run[CROPS_TOTAL]:
        message = Text(
            "More crops were damaged than were planted. Count again.", "损伤作物数超过作物总株数。请重新清点。"
        )
        yield Finding("impossible", message, CROPS_TOTAL.name)


RULEBOOK = declare.rulebook(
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
    values=(V,),
    lines=(A, B, C),
    total=TOTAL,
    ties=higher(A, B),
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


# Released names. Each gives what the formulas above give.


def score(run: Run, pool: Pool) -> Sheet:
    return RULEBOOK.score(run, pool)


def laser_seconds_per_m2(run: Run) -> Term:
    return declare.term("V", run, RULEBOOK)
