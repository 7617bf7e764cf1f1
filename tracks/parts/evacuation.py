"""What the three casualty-evacuation rulebooks share, apart from the cabin."""

from fractions import Fraction

from scoring.compounds import ListOf
from scoring.exact import plain
from scoring.fields import TIME, Control, FixedRuling, Input, Need
from scoring.formulas import declare
from scoring.formulas.declare import Figure, Value
from scoring.kinds import Count, Duration, Flag
from scoring.lines import Line
from scoring.run import Run
from scoring.text import Text
from scoring.working import Term

SOURCE = Text("Unmanned casualty evacuation, competition plan", "“无人伤员后送”科目比赛方案")

VENTILATION_WITHIN_S = 180
INTERVENTION_STEP_S = 180

INTERVENTIONS_S: Input[tuple[Fraction, ...]] = Input(
    "interventions_s",
    Text("Length of each intervention", "每次人为干预的时长"),
    ListOf(Duration(most=86_400), most=200),
    default=(),
    control=Control.TIMER,
)
ECG_CHECKS = Input(
    "ecg_checks",
    Text("The remote ECG matched the manikin", "远程心电信号与模拟人一致"),
    ListOf(
        Flag(),
        length=3,
        labels=(
            Text("Before the changes", "改变前"),
            Text("After the first change", "第一次改变后"),
            Text("After the second change", "第二次改变后"),
        ),
    ),
)
VENTILATION_DELAY = Input(
    "ventilation_delay_s",
    Text("From the command to the first breath", "下达指令至开始通气的时间"),
    Duration(least=-86_400, most=86_400),
    Need.OPTIONAL,
    hint=Text(
        "Negative if it came before the command; blank if there was none.", "指令前已通气的填负数；未通气的留空。"
    ),
    control=Control.TIMER,
)
STRETCHERS = Input(
    "stretchers",
    Text("Casualties carried lying flat", "承载卧姿伤员数"),
    Count(least=1, most=100, usual=(1, 6)),
    default=1,
)

INTERVENTION_RULING = FixedRuling(
    Text("Long interventions", "人为干预的计次"),
    Text(
        "Each intervention counts once for every 180 s begun, and at least once. The penalty has no limit, so the "
        "total can be negative.",
        "每次干预按每 180 秒计一次，不足 180 秒按一次计。扣分不设上限，总分可以为负。",
    ),
)
NO_TIE_BREAK = FixedRuling(
    Text("Equal totals", "总分相同"),
    Text(
        "The rules give no tie-break, so equal totals share a rank.",
        "规则未规定同分的处理办法，因此总分相同者名次并列。",
    ),
)
CARE_RULING = FixedRuling(
    Text("Care on the way", "途中救治"),
    Text(
        "Monitoring and ventilation each earn all their points or none. A first breath 0 to 180 s after the command "
        "counts, both ends included.",
        "远程监护和远程通气各自只有得满分或不得分两种结果；下达指令后 0～180 秒（含两端）开始通气的有效。",
    ),
)


def clause(annex: int, item: int | None = None) -> Text:
    """`clause(2, 1)` is item ① in the scoring column of 附件4-2."""
    mark = f" {'①②③④⑤⑥'[item - 1]}" if item else ""
    return Text(f"Annex 4-{annex}{mark}", f"附件4-{annex}{mark}")


def time_place_line(key: str, label: Text, where: Text, points: int) -> Line:
    return declare.line(key, label, where, f"place(time_s, {points})", points, shows=(TIME,))


def penalty_line(key: str, where: Text) -> Line:
    formula = f"-10 * sum(at_least(ceil(interventions_s / {INTERVENTION_STEP_S}), 1))"
    return declare.line(
        key, Text("Interventions", "人为干预扣分"), where, formula, 0, shows=(INTERVENTIONS_S,), signed=True
    )


def care_line(key: str, label: Text, where: Text, *, monitoring: int, ventilation: int) -> Line:
    """Its rulebook declares `CARE_VALUES`."""
    formula, shown = f"{monitoring} * monitored + {ventilation} * ventilated", (ECG_CHECKS, VENTILATION_DELAY)
    return declare.line(key, label, where, formula, monitoring + ventilation, shows=shown)


def stretchers_line(key: str, where: Text, *, two: int, more: int) -> Line:
    label = Text("Carrying bonus", "伤员承载能力附加分")
    return declare.line(key, label, where, f"band(stretchers, 1, 0, 2, {two}, {more})", more, shows=(STRETCHERS,))


def _monitored(run: Run) -> Figure:
    why_not = None if all(run[ECG_CHECKS]) else Text("Not all three ECG checks matched.", "三次心电检查未全部一致。")
    return Figure(why_not is None, note=why_not)


def _ventilated(run: Run) -> Figure:
    why_not = _why_no_ventilation(run.get(VENTILATION_DELAY))
    return Figure(why_not is None, note=why_not)


CARE_VALUES = (
    Value("monitored", Text("monitoring held: 1 or 0", "远程监护合格：1 或 0"), get=_monitored, uses=(ECG_CHECKS,)),
    Value(
        "ventilated",
        Text("ventilation held: 1 or 0", "远程通气合格：1 或 0"),
        get=_ventilated,
        uses=(VENTILATION_DELAY,),
    ),
)


def _why_no_ventilation(delay_s: Fraction | None) -> Text | None:
    if delay_s is None:
        return Text("There was no ventilation.", "未检测到通气。")
    if delay_s < 0:
        return Text("Ventilation began before the command.", "下达指令前已通气。")
    if delay_s > VENTILATION_WITHIN_S:
        reason = Text(
            "Ventilation began after {delay} s, over {limit} s.", "下达指令 {delay} 秒后才通气，超过 {limit} 秒。"
        )
        return reason.format(delay=plain(delay_s), limit=VENTILATION_WITHIN_S)
    return None


# Released names, for rulebooks that do their arithmetic in Python.


def place_formula(points: int) -> Text:
    return Text(
        "{points} × (n − 1 − i) ÷ (n − 1), where i of the n values are smaller",
        "{points} × (n − 1 − i) ÷ (n − 1)；n 个数值中有 i 个小于本队",
    ).format(points=points)


def penalty(run: Run) -> Term:
    return declare.term(penalty_line("", SOURCE), run, [INTERVENTIONS_S])


def care(run: Run, *, monitoring: int, ventilation: int) -> Term:
    return declare.term(care_line("", SOURCE, SOURCE, monitoring=monitoring, ventilation=ventilation), run, CARE_VALUES)


def carrying(run: Run, *, two: int, more: int) -> int:
    return int(declare.term(stretchers_line("", SOURCE, two=two, more=more), run, [STRETCHERS]).value)
