"""无人机花样队列赛: five pilots fly five drones in formation before a panel of five judges."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from scoring.compounds import ListOf
from scoring.exact import plain
from scoring.fields import TIME, Control, FixedRuling, Grade, Input, Need, Ruling, Values, tally
from scoring.findings import Finding
from scoring.kinds import Count, Flag, Number
from scoring.lines import Line, Sheet, total_line
from scoring.pool import Pool
from scoring.rulebook import SHORTER_TIME, Rulebook, over_limit
from scoring.run import Run
from scoring.text import SEMICOLON, Text
from scoring.working import Term, num, smallest, total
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


TAKEOFF = Line(
    "takeoff",
    Text("Take-off", "起飞任务"),
    section("5.1"),
    Text("the mark; 0 if not valid", "起飞评分；无效则为 0"),
    most=10,
    uses=(TAKEOFF_MARK, TAKEOFF_VALID),
)
MIDDLE_THREE = Text("the mean of the middle three of five judges", "5 名裁判中去掉最高分和最低分后的平均分")
FORMATION = Line("formation", Text("Formations", "队列变换任务"), section("5.2"), MIDDLE_THREE, most=60, uses=(PANEL,))
BONUS = Line("bonus", Text("Bonus task", "自选加分任务"), section("5.7"), MIDDLE_THREE, most=10, uses=(BONUS_PANEL,))
LANDING = Line(
    "landing",
    Text("Landing", "降落任务"),
    section("5.5"),
    Text(
        "mark − Σ min(touchdowns, 3) − min(1.5 × Σ lift-offs, 6); 0 if not valid",
        "降落评分 − Σ min(重复着地次数, 3) − min(1.5 × Σ 重复升空次数, 6)；无效则为 0",
    ),
    most=10,
    uses=(LANDING_MARK, LANDING_VALID, BOUNCES, RELAUNCHES),
)
LOW_FLIGHT = Line(
    "low_flight",
    Text("Low flight penalty", "低飞扣分"),
    section("5.6"),
    Text("−0.5 × count", "−0.5 × 次数"),
    most=0,
    uses=(LOW_FLIGHTS,),
    signed=True,
)
TOTAL = total_line("takeoff + formation + bonus + landing + low_flight", section("5"), most=90)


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


def formation(panel: Sequence[Sequence[Fraction]], trim: str) -> Term:
    if trim == "total":
        return dropping(*trimmed([total(marks).named(f"J{n + 1}", JUDGES[n]) for n, marks in enumerate(panel)]))
    elements = [trimmed([num(mark) for mark in marks]) for marks in zip(*panel, strict=True)]
    dropped = (Text(": ", "：").join((name, marks)) for name, (_, marks) in zip(ELEMENTS, elements, strict=True))
    return dropping(total(mean for mean, _ in elements), SEMICOLON.join(dropped))


def bonus(marks: Sequence[Fraction] | None) -> Term:
    if marks is None:
        return num(0).because(Text("The task was not declared.", "未申报自选加分任务。"))
    return dropping(*trimmed([num(mark) for mark in marks]))


def takeoff(run: Run) -> Term:
    if not run[TAKEOFF_VALID]:
        return num(0).because(Text("The drones did not all reach 30 m within 10 s.", "未能在 10 秒内全部升至 30 米。"))
    return num(run[TAKEOFF_MARK])


def landing(run: Run) -> Term:
    if not run[LANDING_VALID]:
        return num(0).because(
            Text("The drones did not all land on their pads within 60 s.", "未能在 60 秒内全部落在起降位置内。")
        )
    bounces = total(smallest(count, 3) for count in run[BOUNCES] if count)
    relaunches = total(count for count in run[RELAUNCHES] if count)
    return run[LANDING_MARK] - bounces - smallest(num("1.5") * relaunches, 6)


def score(run: Run, pool: Pool) -> Sheet:
    lines = [
        TAKEOFF.of(takeoff(run)),
        FORMATION.of(formation(run[PANEL], run[TRIM])),
        BONUS.of(bonus(run.get(BONUS_PANEL))),
        LANDING.of(landing(run)),
        LOW_FLIGHT.of(num("-0.5") * run[LOW_FLIGHTS]),
    ]
    return Sheet(lines, TOTAL.of(total(lines)), list(over_time(run)))


def over_time(run: Run) -> Iterator[Finding]:
    if message := over_limit(run, LIMIT_S):
        yield Finding("over_time", message, TIME.name)


RULEBOOK = Rulebook(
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
    lines=(TAKEOFF, FORMATION, BONUS, LANDING, LOW_FLIGHT),
    total=TOTAL,
    ties=(SHORTER_TIME,),
    score=score,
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
