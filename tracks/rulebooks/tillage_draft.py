"""智能农机作业控制: autonomous tillage, as in the draft for comment."""

from scoring.fields import TIME, FixedRuling, tally
from scoring.formulas import declare
from scoring.lines import Sheet
from scoring.pool import Pool
from scoring.rulebook import higher
from scoring.run import Run
from scoring.text import Text
from scoring.working import Term
from tracks.parts import check_ins, reference_maps, tillage
from tracks.parts.agriculture import SOURCE, clause, time_line

INTERVENTIONS = tally(
    "interventions",
    Text("Interventions and breakdown stops", "人工干预或故障停机次数"),
    Text("Each costs 10 points of S3.", "每次扣 S3 的 10 分。"),
)

S1 = tillage.accuracy_line(clause(1, 2))
S2 = declare.line(
    "S2",
    Text("Tillage quality (depth)", "农机耕作质量（深度）"),
    clause(1, 3),
    "100 - 10 * floor(max(10 - h, h - 15, 0))",
    most=100,
)
S3 = declare.line("S3", Text("Autonomy", "农机自主化程度"), clause(1, 4), "100 - 10 * interventions", most=100)
S4 = time_line("S4", Text("Efficiency (time)", "农机耕作效率（时间）"), clause(1, 5), points=100)
TOTAL = declare.total("40% × S1 + 20% × S2 + 20% × S3 + 20% × S4", clause(1, 1), most=100)


RULEBOOK = declare.rulebook(
    id="tillage-draft",
    version=1,
    title=Text("Autonomous tillage (draft rules)", "智能农机作业控制（征求意见稿）"),
    source=SOURCE,
    limit_s=tillage.LIMIT_S,
    inputs=(TIME, tillage.DEPTHS, INTERVENTIONS, tillage.FROM_MONITOR),
    files=tillage.PATH_FILES,
    reference=tillage.REFERENCE,
    rulings=(tillage.DRAFT_SAMPLING,),
    measurements=(tillage.tracking(tillage.DRAFT_SAMPLING),),
    values=tillage.VALUES,
    lines=(S1, S2, S3, S4),
    total=TOTAL,
    ties=higher(S1, S2, S3, S4),
    check_in=check_ins.TILLAGE_DRAFT,
    draw_reference=reference_maps.tillage_map,
    check_reference=tillage.check_ground,
    hand_in_stops_clock=True,
    warnings=tillage.PATH_WARNINGS,
    fixed_rulings=(
        *tillage.PATH_RULINGS,
        FixedRuling(
            Text("Rounding the depth", "深度的取整"),
            Text(
                "The mean depth h is not rounded; only its distance from 10…15 cm is rounded down. So a mean less "
                "than 1 cm outside the range costs nothing.",
                "平均深度 h 不取整，只对其偏离 10～15 厘米的数值向下取整，因此偏离不足 1 厘米不扣分。",
            ),
        ),
    ),
)


# Released names. Each gives what the formulas above give.


def score(run: Run, pool: Pool) -> Sheet:
    return RULEBOOK.score(run, pool)


def depth(run: Run) -> Term:
    return declare.term(S2, run, RULEBOOK)
