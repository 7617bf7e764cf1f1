"""设施小番茄采摘机器人: robots that pick trusses of cherry tomatoes."""

from scoring.fields import TIME, FixedRuling, Ruling, tally
from scoring.formulas import declare
from scoring.formulas.declare import Value
from scoring.lines import Sheet
from scoring.pool import Pool
from scoring.rulebook import higher
from scoring.run import Run
from scoring.text import Text
from scoring.working import Term
from tracks.parts import check_ins
from tracks.parts.agriculture import SOURCE, clause, time_line

SOUND = tally(
    "sound",
    Text("Sound trusses", "成熟无损果串"),
    Text("In the basket, ripe and undamaged.", "已入筐、成熟且无损。"),
)
UNRIPE = tally(
    "unripe",
    Text("Unripe trusses", "未成熟果串"),
    Text("In the basket and undamaged, with a wholly green fruit.", "已入筐且无损，但含纯绿色果实。"),
)
DAMAGED = tally(
    "damaged",
    Text("Damaged trusses", "受损果串"),
    Text("In the basket and ripe, with a damaged fruit still on it.", "已入筐且成熟，但有果粒受损（未脱落）。"),
)
UNRIPE_AND_DAMAGED = tally(
    "unripe_and_damaged",
    Text("Unripe and damaged trusses", "未成熟且受损果串"),
    Text("Count such a truss here only.", "此类果串只计入本项，不重复计数。"),
)
INTERVENTIONS = tally(
    "interventions", Text("Interventions Z", "人工干预次数 Z"), Text("Repairs do not count.", "维修不计入。")
)
MISHAPS = tally(
    "mishaps",
    Text("Mishaps V", "作业失误次数 V"),
    Text("A collision, a damaged main stem or a truss knocked off.", "碰撞、损伤主茎或碰掉果串。"),
)
TRUSSES = (SOUND, UNRIPE, DAMAGED, UNRIPE_AND_DAMAGED)

TRUSS_COUNT = Ruling(
    "truss_count",
    Text("Which trusses X counts", "X 计入哪些果串"),
    {
        "all": Text(
            "Every truss in the basket: each starts at 4 points and can lose those 4.",
            "筐内全部果串：每串先得 4 分，最多扣完这 4 分。",
        ),
        "sound": Text(
            "Sound trusses only: a faulty truss earns nothing and still costs points.",
            "仅成熟无损的果串：问题果串不得分，且仍要扣分。",
        ),
    },
    Text(
        "The rules define X as sound trusses, but also let a faulty truss lose no more than its own 4 points.",
        "规则把 X 定义为成熟无损的果串，但又规定问题果串最多扣完本串的 4 分。",
    ),
)

VALUES = (
    Value(
        "every_truss_counts",
        Text("every truss counts", "全部果串均计入"),
        get=lambda run: run[TRUSS_COUNT] == "all",
        uses=(TRUSS_COUNT,),
    ),
    Value(
        "X",
        Text("trusses that earn points", "计分果串数"),
        "if(every_truss_counts, sound + unripe + damaged + unripe_and_damaged, sound)",
        symbol="X",
    ),
    Value(
        "Y",
        Text("faults of the trusses", "果串未成熟、受损的项次"),
        "unripe + damaged + 2 * unripe_and_damaged",
        symbol="Y",
    ),
)
A1 = declare.line(
    "A1",
    Text("Raw picking score", "采摘原始得分"),
    clause(4, 2),
    "4 * X - 2 * Y - 8 * interventions - 4 * mishaps",
    part_of="A",
    signed=True,
)
A = declare.line("A", Text("Picking", "采摘表现"), clause(4, 2), "if(A1 > 0, 100 * A1 / highest(A1), 0)", most=100)
B = time_line("B", Text("Efficiency", "作业效率"), clause(4, 3), points=50, base=50)
TOTAL = declare.total("90% × A + 10% × B", clause(4, 1), most=100)


RULEBOOK = declare.rulebook(
    id="tomato-picking",
    version=1,
    title=Text("Cherry tomato picking robots", "设施小番茄采摘机器人"),
    source=SOURCE,
    limit_s=1200,
    clock_pauses_for=Text("Container change", "更换容器"),
    inputs=(TIME, *TRUSSES, INTERVENTIONS, MISHAPS),
    values=VALUES,
    lines=(A1, A, B),
    total=TOTAL,
    ties=higher(A, B),
    check_in=check_ins.TOMATO_PICKING,
    rulings=(TRUSS_COUNT,),
    fixed_rulings=(
        FixedRuling(
            Text("Changing the container", "更换容器"),
            Text(
                "Pause the stopwatch while a container is changed. The time that is entered has that taken off.",
                "更换容器时暂停计时；录入的比赛用时已扣除更换时间。",
            ),
        ),
        FixedRuling(
            Text("Finishing", "完赛的认定"),
            Text(
                "A robot that has not reached the end of the row at the limit did not finish. It keeps its picking "
                "points, and its raw score can be the best.",
                "限时结束时未到达作物行终点的，记为未完赛；采摘表现照常计分，其原始得分也可作为最高分。",
            ),
        ),
        FixedRuling(
            Text("A raw score of 0 or less", "原始得分不大于 0"),
            Text(
                "A1 may be negative, but A is then 0. Dividing by a negative best would turn the order upside down.",
                "A1 可为负数，此时 A 记 0 分；否则最高分为负时，名次会颠倒。",
            ),
        ),
    ),
)


# Released names. Each gives what the formulas above give.


def score(run: Run, pool: Pool) -> Sheet:
    return RULEBOOK.score(run, pool)


def raw_score(run: Run) -> Term:
    return declare.term(A1, run, RULEBOOK)
