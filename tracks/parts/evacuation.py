"""What the three casualty-evacuation rulebooks share, apart from the cabin."""

from fractions import Fraction

from scoring.compounds import ListOf
from scoring.exact import plain
from scoring.fields import TIME, Control, FixedRuling, Input, Need
from scoring.kinds import Count, Duration, Flag
from scoring.lines import Line
from scoring.run import Run
from scoring.text import SENTENCES, Text
from scoring.working import Term, ceil, largest, num, total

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


def place_formula(points: int) -> Text:
    return Text(
        "{points} × (n − 1 − i) ÷ (n − 1), where i of the n values are smaller",
        "{points} × (n − 1 − i) ÷ (n − 1)；n 个数值中有 i 个小于本队",
    ).format(points=points)


def time_place_line(key: str, label: Text, where: Text, points: int) -> Line:
    return Line(key, label, where, place_formula(points), points, uses=(TIME,))


def penalty_line(key: str, where: Text) -> Line:
    formula = Text("−10 × Σ max(1, ⌈length ÷ 180⌉)", "−10 × Σ max(1, ⌈干预时长 ÷ 180⌉)")
    return Line(key, Text("Interventions", "人为干预扣分"), where, formula, 0, uses=(INTERVENTIONS_S,), signed=True)


def penalty(run: Run) -> Term:
    times = [largest(1, ceil(num(length_s) / INTERVENTION_STEP_S)) for length_s in run[INTERVENTIONS_S]]
    return -10 * total(times) if times else num(0)


def care_line(key: str, label: Text, where: Text, *, monitoring: int, ventilation: int) -> Line:
    formula = Text("{a} for monitoring + {b} for ventilation", "远程监护 {a} 分 + 远程通气 {b} 分")
    uses = (ECG_CHECKS, VENTILATION_DELAY)
    return Line(key, label, where, formula.format(a=monitoring, b=ventilation), monitoring + ventilation, uses)


def care(run: Run, *, monitoring: int, ventilation: int) -> Term:
    unmonitored = (
        None if all(run[ECG_CHECKS]) else Text("Not all three ECG checks matched.", "三次心电检查未全部一致。")
    )
    unventilated = _why_no_ventilation(run.get(VENTILATION_DELAY))
    points = num(0 if unmonitored else monitoring) + (0 if unventilated else ventilation)
    reasons = [reason for reason in (unmonitored, unventilated) if reason]
    return points.because(SENTENCES.join(reasons)) if reasons else points


def stretchers_line(key: str, where: Text, *, two: int, more: int) -> Line:
    formula = Text("{two} for 2 casualties, {more} for 3 or more", "承载 2 名加 {two} 分，3 名及以上加 {more} 分")
    label = Text("Carrying bonus", "伤员承载能力附加分")
    return Line(key, label, where, formula.format(two=two, more=more), more, uses=(STRETCHERS,))


def carrying(run: Run, *, two: int, more: int) -> int:
    return {1: 0, 2: two}.get(run[STRETCHERS], more)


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
