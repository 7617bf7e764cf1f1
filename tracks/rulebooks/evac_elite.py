"""无人伤员后送精英赛: the casualty-evacuation final, from the search to the landing."""

from scoring.fields import TIME, FixedRuling, Input, Need
from scoring.formulas import declare
from scoring.kinds import Count
from scoring.lines import Sheet
from scoring.pool import TIED_PLACES, Pool
from scoring.run import Run
from scoring.text import Text
from tracks.parts import cabin, check_ins, evacuation
from tracks.parts.evacuation import clause

REPORTS_UNTIL_FOUND = Input(
    "reports_until_found",
    Text("Reports until the casualty was found", "报告次数"),
    Count(least=1, most=1000, usual=(1, 6)),
    Need.OPTIONAL,
    hint=Text("The right one included; blank if it was never found.", "含正确的一次；始终未找到伤员的留空。"),
)

S1 = evacuation.time_place_line("S1", Text("Time", "完成任务用时"), clause(3, 1), points=40)
S2 = declare.line("S2", Text("Finding the casualty", "伤员识别定位"), clause(3, 2), "20 / reports_until_found", most=20)
S3 = evacuation.care_line(
    "S3", Text("Care on the way", "途中生命救治能力"), clause(3, 3), monitoring=10, ventilation=10
)
S4 = cabin.Cabin.declare("S4", Text("Cabin", "环境保障能力"), clause(3, 4), places=5)
S5 = evacuation.stretchers_line("S5", clause(3, 5), two=10, more=15)
S6 = evacuation.penalty_line("S6", clause(3, 6))
TOTAL = declare.total("S1 + S2 + S3 + S4 + S5 + S6", clause(3), most=115)

RULEBOOK = declare.rulebook(
    id="evac-elite",
    version=1,
    title=Text("Casualty evacuation: the final", "无人伤员后送：精英赛"),
    source=evacuation.SOURCE,
    limit_s=7200,
    inputs=(
        TIME,
        REPORTS_UNTIL_FOUND,
        evacuation.ECG_CHECKS,
        evacuation.VENTILATION_DELAY,
        evacuation.STRETCHERS,
        evacuation.INTERVENTIONS_S,
        *cabin.INPUTS,
    ),
    files=cabin.FILES,
    rulings=(cabin.NOISE_RULING, TIED_PLACES),
    measurements=cabin.MEASUREMENTS,
    values=evacuation.CARE_VALUES,
    lines=(S1, S2, S3, *S4.lines, S5, S6),
    total=TOTAL,
    check_in=check_ins.evacuation(operators=4),
    qualifiers=("evac-search", "evac-life-support"),
    check=cabin.check,
    warnings=cabin.WARNINGS,
    fixed_rulings=(
        FixedRuling(
            Text("A casualty that is never found", "始终未找到伤员"),
            Text(
                "The rules divide by the reports up to the right one. Without one, S2 is 0.",
                "规则按报告成功时的次数计分；没有一次报告正确的，S2 得 0 分。",
            ),
        ),
        evacuation.CARE_RULING,
        *cabin.FIXED_RULINGS,
        evacuation.INTERVENTION_RULING,
        evacuation.NO_TIE_BREAK,
    ),
)


# Released names. Each gives what the formulas above give.


def score(run: Run, pool: Pool) -> Sheet:
    return RULEBOOK.score(run, pool)
