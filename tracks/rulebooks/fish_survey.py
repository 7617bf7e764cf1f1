"""鱼群智能检测设备: devices that identify, count and measure fish."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import Any

from scoring.compounds import ListOf
from scoring.exact import plain
from scoring.fields import TIME, Control, FixedRuling, Input, Measure, Need, tally
from scoring.findings import Finding
from scoring.formulas import declare
from scoring.formulas.declare import Figure, Value
from scoring.kinds import Duration
from scoring.lines import Line, Points, Sheet
from scoring.pool import Pool
from scoring.rulebook import higher, over_limit
from scoring.run import Run
from scoring.steps import PARTIAL_STEP, steps
from scoring.text import Text
from scoring.working import Term, num
from tracks.parts import check_ins, fish
from tracks.parts.agriculture import SOURCE, clause, time_line
from tracks.parts.tables import BLANK_ROW, SUMMARY_ROW, WORKBOOK_WARNINGS

LIMIT_S, POOL_LIMIT_S = 5400, 2400
Pairs = dict[Text, tuple[Fraction, Fraction]]
"""A stated and a true figure, by what they are of."""

POOL_S = Input(
    "pool_s",
    Text("Time at each pool", "各养殖池作业时间"),
    ListOf(Duration(above=0, most=86_400), length=3, labels=[Text(f"Pool {n}", f"{n} 号池") for n in (1, 2, 3)]),
    Need.OPTIONAL,
    hint=Text("Placing, settling, collecting and processing.", "含设备放置、静置、数据采集与处理。"),
    control=Control.TIMER,
)
INTERVENTIONS = tally(
    "interventions", Text("Interventions", "人工干预次数"), Text("While the fish settle.", "仅计静置阶段的干预。")
)


def _errors(name: str, label: Text, pairs: Callable[[Run], Pairs], uses: Sequence[Measure[Any]]) -> tuple[Value, ...]:
    """The stated figures, the true ones, and NAME_errors_pct, which has the error of each pair."""

    def side(ending: str, words: Text, index: int) -> Value:
        def get(run: Run) -> list[Figure]:
            return [Figure(pair[index], of) for of, pair in pairs(run).items()]

        return Value(f"{name}_{ending}", words.format(label=label), get=get, is_list=True, uses=uses)

    return (
        side("stated", Text("{label}: stated", "{label}提交值"), 0),
        side("true", Text("{label}: true", "{label}标准值"), 1),
        Value(
            f"{name}_errors_pct",
            Text("error in %", "误差（%）"),
            f"abs({name}_stated - {name}_true) / {name}_true * 100",
            symbol="e",
        ),
    )


def _species_pairs(run: Run) -> Pairs:
    return {
        Text(", ", " ").join((name, label)): (run[fish.STATED_BY_SPECIES][name][figure], true[figure])
        for name, true in run[fish.TRUE_BY_SPECIES].items()
        for figure, label in fish.FIGURES.items()
    }


def _pool_pairs(figure: str, run: Run) -> Pairs:
    return {
        Text(f"pool {n}", f"{n} 号池"): (run[pair.stated], run[pair.true]) for n, pair in fish.PAIRS[figure].items()
    }


_BY_SPECIES = (fish.STATED_BY_SPECIES, fish.TRUE_BY_SPECIES)
VALUES = (
    Value(
        "species_count",
        Text("true species", "实际鱼种数"),
        get=lambda run: len(run[fish.TRUE_BY_SPECIES]),
        uses=_BY_SPECIES,
    ),
    *_errors("species", Text("each species' figures", "各鱼种参数"), _species_pairs, _BY_SPECIES),
    *(
        value
        for figure, label in fish.FIGURES.items()
        for value in _errors(figure.partition("_")[0], label, partial(_pool_pairs, figure), fish.measures_of(figure))
    ),
)


def _part(item: int, label: Text, formula: str, most: int) -> Line:
    return declare.line(f"A{item}", label, clause(6, 2, item), formula, most, part_of="A")


A1 = _part(
    1,
    Text("Species and their figures", "鱼群种类及生物学参数识别"),
    "at_least(10 - 3 * max(species_missed, species_invented), 0)"
    " + sum(at_least(2 - 0.2 * steps(species_errors_pct - 3), 0)) * 3 / species_count",
    most=34,
)
A2 = _part(2, Text("Counting", "鱼群计数准确率"), "16 - sum(steps(count_errors_pct - 3))", most=16)
A3 = _part(3, Text("Length", "体长测量准确率"), "15 - sum(steps(length_errors_pct - 3))", most=15)
A4 = _part(4, Text("Width", "体宽测量准确率"), "15 - sum(steps(width_errors_pct - 3))", most=15)
A5 = _part(5, Text("Weight", "体重估算准确率"), "20 - sum(steps(weight_errors_pct - 3))", most=20)
A = declare.line("A", Text("Accuracy", "算法精准度"), clause(6, 2), "A1 + A2 + A3 + A4 + A5", most=100)
BT = time_line("Bt", Text("Total time", "数据处理总耗时"), clause(6, 3, 1), points=30, base=30, part_of="B")
BA = declare.line(
    "Ba", Text("Automation", "设备自动化程度"), clause(6, 3, 2), "40 - 5 * interventions", most=40, part_of="B"
)
B = declare.line("B", Text("Efficiency", "处理效率"), clause(6, 3), "Bt + Ba", most=100)
TOTAL = declare.total("70% × A + 30% × B", clause(6, 1), most=100)


def not_finished(run: Run) -> Text | None:
    times, limit_s = run.get(POOL_S), run.limit_s(LIMIT_S)
    if times is None:
        return over_limit(run, limit_s)
    for n, time_s in enumerate(times, 1):
        if time_s > POOL_LIMIT_S:
            reason = Text(
                "Pool {n} took {time} s, over the limit of {limit} s.", "{n} 号池用时 {time} 秒，超过限时 {limit} 秒。"
            )
            return reason.format(n=n, time=plain(time_s), limit=POOL_LIMIT_S)
    if 0 < limit_s < sum(times):
        reason = Text(
            "The pools took {time} s in all, over the limit of {limit} s.",
            "三个养殖池共用时 {time} 秒，超过限时 {limit} 秒。",
        )
        return reason.format(time=plain(sum(times)), limit=limit_s)
    return None


POOLS_EXCEED_TIME = Text(
    "The pools' times add up to more than the whole run's time. Check both.",
    "各养殖池作业时间之和大于比赛用时，请核对。",
)


def doubts(run: Run) -> Iterator[Finding]:
    if TIME in run and POOL_S in run and sum(run[POOL_S]) > run[TIME]:
        yield Finding("pools_exceed_time", POOLS_EXCEED_TIME, POOL_S.name)


RULEBOOK = declare.rulebook(
    id="fish-survey",
    version=1,
    title=Text("Fish survey devices", "鱼群智能检测设备"),
    source=SOURCE,
    limit_s=LIMIT_S,
    inputs=(TIME, POOL_S, INTERVENTIONS),
    files=(fish.SPECIES, fish.COUNTS, fish.SIZES),
    reference=(fish.TRUE_SPECIES, fish.TRUE_COUNTS, fish.TRUE_SIZES, fish.ALIASES),
    rulings=(PARTIAL_STEP,),
    measurements=fish.MEASUREMENTS,
    values=VALUES,
    warn=doubts,
    lines=(A1, A2, A3, A4, A5, A, BT, BA, B),
    total=TOTAL,
    ties=higher(A, B),
    check_in=check_ins.FISH_SURVEY,
    not_finished=not_finished,
    check_reference=fish.check_reference,
    hand_in_stops_clock=True,
    warnings={
        "missing_pool": Text("A table has nothing for pool 2 or pool 3.", "表格中缺少 2 号池或 3 号池的数据。"),
        "other_pool": Text(
            "Rows of a pool that the table does not cover were left out.", "不属于本表的养殖池的行未计入。"
        ),
        "counts_added": Text("A pool's counts by species were added up.", "同一养殖池各鱼种的数量已相加。"),
        "pools_exceed_time": POOLS_EXCEED_TIME,
        **fish.DOUBTS,
        **SUMMARY_ROW,
        **BLANK_ROW,
        **WORKBOOK_WARNINGS,
    },
    fixed_rulings=(
        FixedRuling(
            Text("Time limits", "限时"),
            Text(
                "The limits are on working time: 2400 s for each pool and 5400 s for all three. Moving between pools "
                "does not count, unless the pools were not timed: then the whole run has 5400 s.",
                "限时针对作业时间：每池 2400 秒，三池合计 5400 秒，池间切换不计在内；"
                "未分池计时的，比赛用时限 5400 秒。",
            ),
        ),
        FixedRuling(
            Text("Means", "平均值"),
            Text(
                "Sizes are compared as unrounded means of a species or a pool, since a stated fish cannot be paired "
                "with a true one. A species' count is the stated one, else the number of its rows.",
                "提交的鱼无法与实际的鱼逐条对应，因此体长、体宽、体重按各鱼种或各池的平均值比较，平均值不作舍入。"
                "鱼种数量以填报值为准，未填报的按行数计。",
            ),
        ),
        FixedRuling(
            Text("Wrong species", "错误识别鱼种"),
            Text(
                "The larger of the species missed and the species invented counts, so that one wrong name costs once.",
                "按漏报鱼种数与误报鱼种数中的较大者扣分，因此认错一个鱼种只扣一次。",
            ),
        ),
        FixedRuling(
            Text("Other than three species", "鱼种不是 3 种时"),
            Text(
                "A1's 34 points fit three species. For any other number, the figures' points are scaled to 24.",
                "A1 的满分 34 分对应 3 个鱼种；鱼种数不同时，各项参数的得分按比例折算为满分 24 分。",
            ),
        ),
        FixedRuling(
            Text("What a table lacks", "表中缺少的数据"),
            Text(
                "A species or a pool that is absent has errors of 100 %. A team that lacks a table is not scored.",
                "表中缺少的鱼种或养殖池，误差按 100% 计；三张表不全的队伍暂不计分。",
            ),
        ),
        FixedRuling(
            Text("Names of species", "鱼种名称"),
            Text(
                "The rules ask for scientific names but use Chinese ones, so both count, as do common English and "
                "Chinese names and the referees' aliases.",
                "规则要求使用学名，但自身使用中文名，因此两者均有效；常用的中英文名称和裁判组设定的别名同样有效。",
            ),
        ),
    ),
)


# Released names. Each gives what the formulas above give.


def score(run: Run, pool: Pool) -> Sheet:
    return RULEBOOK.score(run, pool)


def species_points(run: Run) -> Term:
    return declare.term(A1, run, RULEBOOK)


def pools_points(run: Run, line: Line, figure: str) -> Points:
    return line.of(
        declare.term(f"{line.most or 0} - sum(steps({figure.partition('_')[0]}_errors_pct - 3))", run, RULEBOOK)
    )


def error_steps(run: Run, stated: Fraction, true: Fraction, symbol: str, of: Text) -> Term:
    error_pct = (abs(num(stated) - true) / true * 100).named(
        symbol, Text("error in %: {of}", "{of}误差（%）").format(of=of)
    )
    return steps(run, error_pct - fish.ALLOWED_ERROR_PCT)
