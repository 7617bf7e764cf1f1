"""空中无人生命维持: the casualty-evacuation qualifier in which a drone cares for a casualty in flight."""

from scoring.fields import TIME
from scoring.lines import Sheet, total_line
from scoring.pool import TIED_PLACES, Pool
from scoring.rulebook import Rulebook
from scoring.run import Run
from scoring.text import Text
from tracks.parts import cabin, check_ins
from tracks.parts.evacuation import (
    CARE_RULING,
    ECG_CHECKS,
    NO_TIE_BREAK,
    SOURCE,
    STRETCHERS,
    VENTILATION_DELAY,
    care,
    care_line,
    carrying,
    clause,
    stretchers_line,
)

S1 = care_line("S1", Text("Care on the way", "途中医疗救治能力"), clause(2, 1), monitoring=40, ventilation=30)
S2 = cabin.Cabin.declare("S2", Text("Cabin", "内部环境保障能力"), clause(2, 2), places=10)
S3 = stretchers_line("S3", clause(2, 3), two=20, more=30)
TOTAL = total_line("S1 + S2 + S3", clause(2), most=130)


def score(run: Run, pool: Pool) -> Sheet:
    treatment = S1.of(care(run, monitoring=40, ventilation=30))
    parts, comfort = S2.score(run, pool)
    bonus = S3.of(carrying(run, two=20, more=30))
    return Sheet([treatment, *parts, comfort, bonus], TOTAL.of(treatment + comfort + bonus))


RULEBOOK = Rulebook(
    id="evac-life-support",
    version=1,
    title=Text("Casualty evacuation: life support in flight", "无人伤员后送：空中无人生命维持"),
    source=SOURCE,
    limit_s=3600,
    inputs=(TIME, ECG_CHECKS, VENTILATION_DELAY, STRETCHERS, *cabin.INPUTS),
    files=cabin.FILES,
    rulings=(cabin.NOISE_RULING, TIED_PLACES),
    measurements=cabin.MEASUREMENTS,
    lines=(S1, *S2.lines, S3),
    total=TOTAL,
    score=score,
    check_in=check_ins.evacuation(operators=2),
    check=cabin.check,
    warnings=cabin.WARNINGS,
    fixed_rulings=(CARE_RULING, *cabin.FIXED_RULINGS, NO_TIE_BREAK),
)
