"""智能农机作业控制: autonomous tillage, as in the draft for comment."""

from scoring.fields import TIME, FixedRuling, tally
from scoring.lines import Line, Sheet, total_line
from scoring.pool import Pool
from scoring.rulebook import Rulebook, higher
from scoring.run import Run
from scoring.text import Text
from scoring.working import Term, floor, num, weighted
from tracks.parts import check_ins, reference_maps, tillage
from tracks.parts.agriculture import SOURCE, clause, time_line

INTERVENTIONS = tally(
    "interventions",
    Text("Interventions and breakdown stops", "人工干预或故障停机次数"),
    Text("Each costs 10 points of S3.", "每次扣 S3 的 10 分。"),
)

S1 = tillage.accuracy_line(clause(1, 2))
S2 = Line(
    "S2",
    Text("Tillage quality (depth)", "农机耕作质量（深度）"),
    clause(1, 3),
    Text("100 − 10 × ⌊Δh⌋; Δh = distance of h from 10…15 cm", "100 − 10 × ⌊Δh⌋；Δh 为 h 偏离 10～15 厘米的数值"),
    most=100,
    uses=(tillage.DEPTHS,),
)
S3 = Line(
    "S3",
    Text("Autonomy", "农机自主化程度"),
    clause(1, 4),
    Text("100 − 10 × interventions", "100 − 10 × 人工干预或故障停机次数"),
    most=100,
    uses=(INTERVENTIONS,),
)
S4 = time_line("S4", Text("Efficiency (time)", "农机耕作效率（时间）"), clause(1, 5), points=100)
TOTAL = total_line("40% × S1 + 20% × S2 + 20% × S3 + 20% × S4", clause(1, 1), most=100)


def depth(run: Run) -> Term:
    h = tillage.mean_depth(run)
    if h.value < 10:
        return 100 - 10 * floor(10 - h)
    if h.value > 15:
        return 100 - 10 * floor(h - 15)
    return tillage.full_depth_points(h, Text("h is within 10 to 15 cm.", "h 在 10～15 厘米范围内。"))


def score(run: Run, pool: Pool) -> Sheet:
    s1 = S1.of(tillage.accuracy(run))
    s2 = S2.of(depth(run))
    s3 = S3.of(100 - 10 * num(run[INTERVENTIONS]))
    s4 = S4.of(pool.span(run, points=100))
    return Sheet([s1, s2, s3, s4], TOTAL.of(weighted((40, s1), (20, s2), (20, s3), (20, s4))))


RULEBOOK = Rulebook(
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
    lines=(S1, S2, S3, S4),
    total=TOTAL,
    ties=higher(S1, S2, S3, S4),
    score=score,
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
