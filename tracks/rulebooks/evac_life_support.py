"""空中无人生命维持: the casualty-evacuation qualifier in which a drone cares for a casualty in flight."""

from scoring.fields import TIME
from scoring.formulas import declare
from scoring.lines import Sheet
from scoring.pool import TIED_PLACES, Pool
from scoring.run import Run
from scoring.text import Text
from tracks.parts import cabin, check_ins
from tracks.parts.evacuation import (
    CARE_RULING,
    CARE_VALUES,
    ECG_CHECKS,
    NO_TIE_BREAK,
    SOURCE,
    STRETCHERS,
    VENTILATION_DELAY,
    care_line,
    clause,
    stretchers_line,
)

S1 = care_line("S1", Text("Care on the way", "途中医疗救治能力"), clause(2, 1), monitoring=40, ventilation=30)
S2 = cabin.Cabin.declare("S2", Text("Cabin", "内部环境保障能力"), clause(2, 2), places=10)
S3 = stretchers_line("S3", clause(2, 3), two=20, more=30)
TOTAL = declare.total("S1 + S2 + S3", clause(2), most=130)


RULEBOOK = declare.rulebook(
    id="evac-life-support",
    version=1,
    title=Text("Casualty evacuation: life support in flight", "无人伤员后送：空中无人生命维持"),
    source=SOURCE,
    limit_s=3600,
    inputs=(TIME, ECG_CHECKS, VENTILATION_DELAY, STRETCHERS, *cabin.INPUTS),
    files=cabin.FILES,
    rulings=(cabin.NOISE_RULING, TIED_PLACES),
    measurements=cabin.MEASUREMENTS,
    values=CARE_VALUES,
    lines=(S1, *S2.lines, S3),
    total=TOTAL,
    check_in=check_ins.evacuation(operators=2),
    check=cabin.check,
    warnings=cabin.WARNINGS,
    fixed_rulings=(CARE_RULING, *cabin.FIXED_RULINGS, NO_TIE_BREAK),
)


# Released names. Each gives what the formulas above give.


def score(run: Run, pool: Pool) -> Sheet:
    return RULEBOOK.score(run, pool)
