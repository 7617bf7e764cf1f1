"""无人机花样队列赛: five pilots fly five drones in formation before a panel of five judges."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction

from scoring.compounds import ListOf
from scoring.exact import plain
from scoring.fields import TIME, Control, FixedRuling, Grade, Input, Need, Ruling, Values, tally
from scoring.findings import Finding
from scoring.formulas import declare
from scoring.formulas.declare import Figure, Value
from scoring.kinds import Count, Flag, Number
from scoring.lines import Sheet
from scoring.pool import Pool
from scoring.rulebook import SHORTER_TIME, over_limit
from scoring.run import Run
from scoring.text import Text
from scoring.working import Term, total
from tracks.parts import check_ins

LIMIT_S = 360
MARK = Number(0, 10)
JUDGES = [Text("Judge {n}", "{n} 号裁判").format(n=n) for n in range(1, 6)]
DRONES = [Text("Drone {n}", "{n} 号机").format(n=n) for n in range(1, 6)]
ELEMENTS = [
    Text("{shape}, {action}", "{shape}队列{action}").format(shape=shape, action=action)
    for shape in (Text("Line", "一字形"), Text("V", "V 字形"), Text("Diamond", "菱形"))
    for action in (Text("hovering", "悬停"), Text("moving", "移动"))
]
GRADES = (
    Grade(Text("Very untidy", "非常不整齐"), 0, 0),
    Grade(Text("Untidy", "不整齐"), 1, 2),
    Grade(Text("Fair", "一般整齐"), 3, 5),
    Grade(Text("Tidy", "比较整齐"), 6, 8),
    Grade(Text("Very tidy", "非常整齐"), 9, 10),
)


def extremes(marks: Sequence[Fraction]) -> tuple[int, int]:
    """The judges who gave the lowest and the highest mark."""
    lowest, *_, highest = sorted(range(len(marks)), key=lambda judge: marks[judge])
    return lowest, highest


def dropped_from(panel: Sequence[Sequence[Fraction]], rulings: Values) -> Iterator[tuple[int, int]]:
    sums = [sum(marks, Fraction(0)) for marks in panel]
    for element, marks in enumerate(zip(*panel, strict=True)):
        yield from ((judge, element) for judge in extremes(sums if rulings[TRIM] == "total" else marks))


TAKEOFF_MARK = Input("takeoff_mark", Text("Take-off mark", "起飞评分"), MARK)
TAKEOFF_VALID = Input(
    "takeoff_valid",
    Text("Take-off valid", "起飞有效"),
    Flag(),
    hint=Text("All five reached 30 m within 10 s.", "5 架均在 10 秒内升至 30 米。"),
)
PANEL = Input(
    "panel",
    Text("Formation marks", "队列变换评分"),
    ListOf(ListOf(MARK, length=6, labels=ELEMENTS), length=5, labels=JUDGES),
    hint=Text(
        "Very tidy 9–10, tidy 6–8, fair 3–5, untidy 1–2, very untidy or not flown in time 0.",
        "非常整齐 9～10，比较整齐 6～8，一般整齐 3～5，不整齐 1～2，非常不整齐或限时内未飞 0。",
    ),
    panel=True,
    grades=GRADES,
    dropped=dropped_from,
)
BONUS_PANEL = Input(
    "bonus_panel",
    Text("Bonus task marks", "自选加分任务评分"),
    ListOf(MARK, length=5, labels=JUDGES),
    Need.OPTIONAL,
    hint=Text("Only if the team declared the task beforehand.", "仅限赛前已申报的队伍。"),
    panel=True,
    grades=GRADES,
    dropped=lambda marks, _: ((judge, 0) for judge in extremes(marks)),
)
LANDING_MARK = Input("landing_mark", Text("Landing mark", "降落评分"), MARK)
LANDING_VALID = Input(
    "landing_valid",
    Text("Landing valid", "降落有效"),
    Flag(),
    hint=Text(
        "All five on their pads within 60 s of the first touching down.", "首架着地后 60 秒内，5 架均落在起降位置内。"
    ),
)
BY_DRONE = ListOf(Count(most=1000), length=5, labels=DRONES)
BOUNCES = Input(
    "bounces",
    Text("Extra touchdowns", "重复着地次数"),
    BY_DRONE,
    default=(0,) * 5,
    hint=Text("The first touchdown does not count.", "第一次着地不计。"),
    control=Control.TALLY,
)
RELAUNCHES = Input(
    "relaunches",
    Text("Extra lift-offs", "重复升空次数"),
    BY_DRONE,
    default=(0,) * 5,
    hint=Text("Lifting off again during the landing.", "降落过程中再次升空。"),
    control=Control.TALLY,
)
LOW_FLIGHTS = tally(
    "low_flights",
    Text("Flights below 30 m", "低于规定高度次数"),
    Text("Count each drone, each time.", "每架每次计 1 次。"),
)

TRIM = Ruling(
    "trim",
    Text("Dropping the highest and lowest marks", "去掉最高分和最低分的方式"),
    {
        "total": Text(
            "Each judge's six marks are added, and the highest and lowest sums are dropped.",
            "先求每名裁判的六项合计，再去掉最高和最低的合计。",
        ),
        "element": Text(
            "The highest and lowest marks are dropped for each element, and the six means are added.",
            "每个动作分别去掉最高分和最低分，再把六个平均分相加。",
        ),
    },
    Text(
        "The rules drop one highest and one lowest mark, but each judge marks six elements.",
        "规则规定去掉一个最高分和一个最低分，但每名裁判要为六个动作评分。",
    ),
)


def section(number: str) -> Text:
    return Text(f"Section {number}", f"第 {number} 条")


def _valid(flag: Input[bool], why_not: Text) -> Callable[[Run], Figure]:
    return lambda run: Figure(run[flag], note=None if run[flag] else why_not)


def _judges_sums(run: Run) -> list[Figure]:
    return [Figure(total(marks).named(f"J{n + 1}", JUDGES[n]), JUDGES[n]) for n, marks in enumerate(run[PANEL])]


def _element(index: int) -> Value:
    def marks(run: Run) -> list[Figure]:
        return [Figure(each[index], judge) for judge, each in zip(JUDGES, run[PANEL], strict=True)]

    return Value(f"marks_{index + 1}", ELEMENTS[index], get=marks, is_list=True, uses=(PANEL,))


_NO_TAKEOFF = Text("The drones did not all reach 30 m within 10 s.", "未能在 10 秒内全部升至 30 米。")
_NO_LANDING = Text("The drones did not all land on their pads within 60 s.", "未能在 60 秒内全部落在起降位置内。")
VALUES = (
    Value("took_off", TAKEOFF_VALID.label, get=_valid(TAKEOFF_VALID, _NO_TAKEOFF), uses=(TAKEOFF_VALID,)),
    Value("landed", LANDING_VALID.label, get=_valid(LANDING_VALID, _NO_LANDING), uses=(LANDING_VALID,)),
    Value("judges_sums", Text("each judge's sum", "各裁判的合计"), get=_judges_sums, is_list=True, uses=(PANEL,)),
    *map(_element, range(len(ELEMENTS))),
    Value(
        "sums_are_trimmed",
        Text("the judges' sums are trimmed", "按合计去掉最高分和最低分"),
        get=lambda run: run[TRIM] == "total",
        uses=(TRIM,),
    ),
)
TAKEOFF = declare.line(
    "takeoff", Text("Take-off", "起飞任务"), section("5.1"), "if(took_off, takeoff_mark, 0)", most=10
)
FORMATION = declare.line(
    "formation",
    Text("Formations", "队列变换任务"),
    section("5.2"),
    "if(sums_are_trimmed, mean(trim(judges_sums, 1)), "
    "mean(trim(marks_1, 1)) + mean(trim(marks_2, 1)) + mean(trim(marks_3, 1)) + "
    "mean(trim(marks_4, 1)) + mean(trim(marks_5, 1)) + mean(trim(marks_6, 1)))",
    most=60,
)
BONUS = declare.line("bonus", Text("Bonus task", "自选加分任务"), section("5.7"), "mean(trim(bonus_panel, 1))", most=10)
LANDING = declare.line(
    "landing",
    Text("Landing", "降落任务"),
    section("5.5"),
    "if(landed, landing_mark - sum(at_most(bounces, 3)) - at_most(1.5 * sum(relaunches), 6), 0)",
    most=10,
)
LOW_FLIGHT = declare.line(
    "low_flight", Text("Low flight penalty", "低飞扣分"), section("5.6"), "-0.5 * low_flights", most=0, signed=True
)
TOTAL = declare.total("takeoff + formation + bonus + landing + low_flight", section("5"), most=90)


def over_time(run: Run) -> Iterator[Finding]:
    if message := over_limit(run, run.limit_s(LIMIT_S)):
        yield Finding("over_time", message, TIME.name)


RULEBOOK = declare.rulebook(
    id="drone-formation",
    version=1,
    title=Text("Drone formation flying", "无人机花样队列赛"),
    source=Text(
        "China Robot Sports Committee, rules of drone formation flying (July 2019)",
        "中国机器人运动工作委员会《无人机花样队列赛》规则（2019年7月）",
    ),
    limit_s=LIMIT_S,
    inputs=(
        TIME,
        TAKEOFF_MARK,
        TAKEOFF_VALID,
        PANEL,
        BONUS_PANEL,
        LANDING_MARK,
        LANDING_VALID,
        BOUNCES,
        RELAUNCHES,
        LOW_FLIGHTS,
    ),
    values=VALUES,
    warn=over_time,
    lines=(TAKEOFF, FORMATION, BONUS, LANDING, LOW_FLIGHT),
    total=TOTAL,
    ties=(SHORTER_TIME,),
    check_in=check_ins.DRONE_FORMATION,
    rulings=(TRIM,),
    divisions={
        "junior": Text("Junior (ages 10–13)", "少年组（10～13 周岁）"),
        "youth": Text("Youth (ages 14–17)", "青年组（14～17 周岁）"),
        "adult": Text("Adult (18 and over)", "成人组（18 周岁及以上）"),
    },
    not_finished=lambda run: None,
    dnf_is_ranked=False,
    warnings={
        "over_time": Text(
            "The time is over 360 s. Check that what was flown after time was called is marked 0.",
            "用时超过 360 秒。请核对超时后完成的任务是否已记 0 分。",
        )
    },
    fixed_rulings=(
        FixedRuling(
            Text("Time", "比赛时间"),
            Text(
                "Time is called at 360 s, and a task not flown by then is marked 0. A longer time gives only a "
                "warning, since the rules name no penalty for it.",
                "360 秒时比赛时间到，未飞的任务记 0 分。规则未规定超时处罚，因此超时只给出警告。",
            ),
        ),
        FixedRuling(
            Text("Not finishing", "未完赛"),
            Text(
                "Only a crash that stops a drone makes a team not finish. That team has no total and no rank.",
                "只有撞机、坠机导致无法继续才记为未完赛；该队不计总分，不参加排名。",
            ),
        ),
        FixedRuling(
            Text("Landing deductions", "降落扣分"),
            Text(
                "The cap of 3 for touchdowns is for each drone. The cap of 6 for lift-offs is for the team, since "
                "the rules say “each drone” only of the first. The landing never falls below 0.",
                "重复着地的 3 分上限按每架计；重复升空的 6 分上限按全队计，因为规则只对前者写明“每架”。降落最低 0 分。",
            ),
        ),
        FixedRuling(
            Text("The bonus task", "自选加分任务"),
            Text(
                "It is a formation task too, so all five judges mark it and the highest and lowest are dropped.",
                "加分任务也属于队列变换，因此同样由 5 名裁判评分，去掉最高分和最低分。",
            ),
        ),
    ),
)


# Released names. Each gives what the formulas above give.


def score(run: Run, pool: Pool) -> Sheet:
    return RULEBOOK.score(run, pool)


def takeoff(run: Run) -> Term:
    return declare.term(TAKEOFF, run, RULEBOOK)


def landing(run: Run) -> Term:
    return declare.term(LANDING, run, RULEBOOK)


def formation(panel: Sequence[Sequence[Fraction]], trim: str) -> Term:
    return declare.term(FORMATION, Run({PANEL: panel, TRIM: trim}, ""), RULEBOOK)


def bonus(marks: Sequence[Fraction] | None) -> Term:
    return declare.term(BONUS, Run({BONUS_PANEL: marks}, ""), RULEBOOK)


def trimmed(marks: Sequence[Term]) -> tuple[Term, Text]:
    """The mean of the middle three of the judges' marks, and which two were dropped."""
    lowest, highest = extremes([mark.value for mark in marks])
    middle = [mark for judge, mark in enumerate(marks) if judge not in (lowest, highest)]
    dropped = Text("{top} ({high}) and {bottom} ({low})", "{top}（{high}）和 {bottom}（{low}）").format(
        top=JUDGES[highest], high=plain(marks[highest].value), bottom=JUDGES[lowest], low=plain(marks[lowest].value)
    )
    return total(middle) / len(middle), dropped


def dropping(mean: Term, dropped: Text) -> Term:
    note = Text("Highest and lowest dropped: {dropped}.", "去掉的最高分和最低分：{dropped}。")
    return mean.because(note.format(dropped=dropped))
