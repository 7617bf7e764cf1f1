"""家禽巡检机器人: robots that find dead and non-laying hens in a rack of cages."""

from collections.abc import Iterator

from scoring.compounds import ListOf
from scoring.fields import TIME, FixedRuling, Input, tally
from scoring.findings import Finding
from scoring.formulas import declare
from scoring.formulas.declare import Value
from scoring.kinds import Flag, Words
from scoring.lines import Sheet
from scoring.pool import Pool
from scoring.rulebook import higher
from scoring.run import Run
from scoring.text import Text
from scoring.working import Term, total
from tracks.parts import check_ins
from tracks.parts.agriculture import SOURCE, clause, time_line
from tracks.parts.cage_rack import cage_rack
from tracks.parts.cages import (
    BARREN_LAYOUT,
    BARREN_MARKED,
    DEAD_LAYOUT,
    DEAD_MARKED,
    TIERS,
    Search,
    barren_hens,
    check_layout,
    dead_hens,
    fresh_layout,
    in_tier,
)

COLLISIONS = tally(
    "collisions",
    Text("Collisions", "碰撞次数"),
    Text("With the rack, the water line, the trough or the like.", "碰到笼架、水线、料槽等设施。"),
)
CROSSINGS = tally(
    "boundary_crossings", Text("Boundary crossings", "越界次数"), Text("Leaving the aisle.", "驶出巡检通道。")
)
DATA_FAULT = Input(
    "data_fault",
    Text("Data fault", "作业数据异常"),
    Flag(),
    default=False,
    hint=Text("The run's data cannot be exported, is altered or has gaps.", "数据无法导出、被篡改或缺失关键信息。"),
)
FAULTS = Input(
    "faults",
    Text("Breakdowns", "故障记录"),
    ListOf(Words(100), most=100),
    default=(),
    hint=Text("The type of each breakdown. They cost no points.", "逐次记录故障类型，不扣分。"),
)

VALUES = (
    Value(
        "dead_found",
        Text("dead hens rightly marked", "正确标记的死鸡只数"),
        get=lambda run: hens_found(dead_hens(run)),
        uses=(DEAD_LAYOUT, DEAD_MARKED),
    ),
    Value(
        "barren_found",
        Text("non-laying hens rightly marked", "正确标记的绝产鸡只数"),
        get=lambda run: hens_found(barren_hens(run)),
        uses=(BARREN_LAYOUT, BARREN_MARKED),
    ),
)
A = declare.line("A", Text("Dead hens located", "死鸡识别定位"), clause(5, 2), "3 * dead_found", most=54)
B = declare.line("B", Text("Non-laying hens located", "绝产鸡识别定位"), clause(5, 3), "3 * barren_found", most=27)
C = time_line("C", Text("Time", "作业时长"), clause(5, 4), points=5, base=4)
D = declare.line(
    "D",
    Text("Stability", "作业稳定性"),
    clause(5, 5),
    "10 - 2 * collisions - 2 * boundary_crossings - 5 * data_fault",
    most=10,
    shows=(FAULTS,),
)
TOTAL = declare.total("A + B + C + D", clause(5, 1), most=100)


def hens_found(search: Search) -> Term:
    by_tier = total(sum(map(search.found, in_tier(tier, search.present))) for tier in TIERS)
    return by_tier.named("n", Text("hens found on tiers 1, 2 and 3", "第 1、2、3 层正确标记的只数"))


def false_marks(dead: Search, barren: Search) -> Iterator[Finding]:
    """Spectators read this warning, so it names no cage."""
    of_dead, of_barren = (sum(map(search.false, search.marked)) for search in (dead, barren))
    if of_dead or of_barren:
        message = Text(
            "False marks: {dead} for dead hens, {barren} for non-laying hens. They cost no points.",
            "误标死鸡 {dead} 只、绝产鸡 {barren} 只，不扣分。",
        )
        yield Finding("false_marks", message.format(dead=of_dead, barren=of_barren))


REPEATED_MARK = Text(
    "A cage is listed twice among the non-laying hens marked, and counts once. Check that no other cage was meant.",
    "已标记的绝产鸡中有笼位重复，只计一次。请核对是否把其他笼位录错。",
)


def repeated_marks(run: Run) -> Iterator[Finding]:
    if len(set(run[BARREN_MARKED])) < len(run[BARREN_MARKED]):
        yield Finding("repeated_mark", REPEATED_MARK, BARREN_MARKED.name)


RULEBOOK = declare.rulebook(
    id="poultry-inspection",
    version=1,
    title=Text("Poultry inspection robots", "家禽巡检机器人"),
    source=SOURCE,
    limit_s=900,
    inputs=(TIME, DEAD_LAYOUT, BARREN_LAYOUT, DEAD_MARKED, BARREN_MARKED, COLLISIONS, CROSSINGS, DATA_FAULT, FAULTS),
    values=VALUES,
    warn=lambda run: [*false_marks(dead_hens(run), barren_hens(run)), *repeated_marks(run)],
    lines=(A, B, C, D),
    total=TOTAL,
    ties=higher(A, B),
    check_in=check_ins.POULTRY_INSPECTION,
    check=check_layout,
    fresh_inputs=fresh_layout,
    illustrate=cage_rack,
    warnings={
        "false_marks": Text(
            "The robot marked hens that were not there. Marking every cage would earn full points, so the referees "
            "should look.",
            "机器人标记了并不存在的目标鸡只。把所有笼位都标上也能得满分，请裁判组核查。",
        ),
        "repeated_mark": REPEATED_MARK,
    },
    fixed_rulings=(
        FixedRuling(
            Text("Cages with two dead hens", "有两只死鸡的笼位"),
            Text(
                "Points are for hens, not cages: a cage earns for as many as were marked, up to as many as it holds.",
                "按只计分而非按笼计分：每笼按标记只数得分，但不超过实有只数。",
            ),
        ),
        FixedRuling(
            Text("False marks", "误标"),
            Text(
                "The rules deduct nothing for a false mark, so it only gives a warning.",
                "规则未规定误标扣分，因此只给出警告。",
            ),
        ),
        FixedRuling(
            Text("Breakdowns", "故障"),
            Text(
                "The rules have breakdowns recorded but give no formula for them. They are printed and cost no points.",
                "规则要求记录故障，但没有给出计分公式；故障记录只打印，不扣分。",
            ),
        ),
    ),
)


# Released names. Each gives what the formulas above give.


def score(run: Run, pool: Pool) -> Sheet:
    return RULEBOOK.score(run, pool)
