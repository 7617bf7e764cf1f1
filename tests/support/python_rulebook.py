"""The example of docs/adding-a-rulebook.md as a plug-in that does its own arithmetic. The contest is invented."""

from scoring.fields import TIME, Input, tally
from scoring.kinds import Count
from scoring.lines import Line, Sheet, total_line
from scoring.pool import Pool
from scoring.rulebook import Rulebook, higher
from scoring.run import Run
from scoring.text import Text
from scoring.working import num, weighted

SOWN = Input("sown", Text("Holes sown", "已播穴数"), Count(most=40))
INTERVENTIONS = tally("interventions", Text("Interventions", "人工干预次数"))

A = Line(
    "A",
    Text("Sowing", "播种质量"),
    clause=Text("Section 2", "第 2 条"),
    formula=Text("100 × sown ÷ 40 − 5 × interventions", "100 × 已播穴数 ÷ 40 − 5 × 人工干预次数"),
    most=100,
    uses=(SOWN, INTERVENTIONS),
)
B = Line(
    "B",
    Text("Efficiency", "作业效率"),
    clause=Text("Section 3", "第 3 条"),
    formula=Text.of("(Tmax − T) ÷ (Tmax − Tmin) × 50 + 50"),
    most=100,
    uses=(TIME,),
)
TOTAL = total_line("80% × A + 20% × B", Text("Section 1", "第 1 条"), most=100)


def score(run: Run, pool: Pool) -> Sheet:
    sowing = A.of(100 * num(run[SOWN]) / 40 - 5 * num(run[INTERVENTIONS]))
    efficiency = B.of(pool.span(run, points=50, base=50))
    return Sheet([sowing, efficiency], TOTAL.of(weighted((80, sowing), (20, efficiency))))


RULEBOOK = Rulebook(
    id="seed-drilling",
    version=1,
    title=Text("Seed drilling robots", "播种机器人"),
    source=Text("Synthetic example rules", "虚构的示例规则"),
    limit_s=600,
    inputs=(TIME, SOWN, INTERVENTIONS),
    lines=(A, B),
    total=TOTAL,
    ties=higher(A, B),
    score=score,
)
