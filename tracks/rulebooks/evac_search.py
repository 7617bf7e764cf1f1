"""远距目标伤员探测: the casualty-evacuation qualifier in which a drone finds casualties among decoys."""

from collections.abc import Iterator

from scoring.fields import TIME, FixedRuling
from scoring.findings import Finding
from scoring.formulas import declare
from scoring.formulas.declare import Value
from scoring.lines import Sheet
from scoring.pool import TIED_PLACES, Pool
from scoring.run import Run
from scoring.text import Text
from tracks.parts import casualty_reports as reports
from tracks.parts import check_ins, reference_maps
from tracks.parts.evacuation import (
    INTERVENTION_RULING,
    INTERVENTIONS_S,
    NO_TIE_BREAK,
    SOURCE,
    clause,
    penalty_line,
    time_place_line,
)

S1 = time_place_line("S1", Text("Time", "任务完成时间"), clause(1, 1), points=30)
DECOYS = Value(
    "decoys",
    Text("decoys reported", "上报的干扰目标数"),
    get=lambda run: run.get(reports.DECOYS_REPORTED) or 0,
    uses=(reports.DECOYS_REPORTED,),
)
S2 = declare.line(
    "S2",
    Text("Casualties found", "正确伤员搜寻"),
    clause(1, 2),
    "sum(band(casualty_errors_m, 5, 10, 5))",
    shows=(reports.FOUND,),
)
S3 = declare.line("S3", Text("Decoys ruled out", "干扰目标排除"), clause(1, 3), "20 - 5 * decoys", most=20)
S4 = penalty_line("S4", clause(1, 4))
TOTAL = declare.total("S1 + S2 + S3 + S4", clause(1))


def check(run: Run) -> Iterator[Finding]:
    if run.finished and reports.REPORTS not in run and reports.REPORTS_FILE not in run:
        message = Text(
            "Enter the reported positions, or hand in their table. If there were none, enter an empty list.",
            "请录入上报的伤员坐标，或提交坐标表；没有上报的请录入空列表。",
        )
        yield Finding("missing", message, reports.REPORTS_FILE.name)


RULEBOOK = declare.rulebook(
    id="evac-search",
    version=1,
    title=Text("Casualty evacuation: long-range search", "无人伤员后送：远距目标伤员探测"),
    source=SOURCE,
    limit_s=3600,
    inputs=(TIME, reports.REPORTS, INTERVENTIONS_S),
    files=(reports.REPORTS_FILE,),
    reference=(reports.CASUALTIES, reports.DECOYS),
    rulings=(TIED_PLACES,),
    measurements=reports.MEASUREMENTS,
    values=(DECOYS,),
    lines=(S1, S2, S3, S4),
    total=TOTAL,
    check_in=check_ins.evacuation(operators=2),
    draw_reference=reference_maps.search_map,
    check=check,
    check_reference=reports.check_reference,
    warnings=reports.WARNINGS,
    fixed_rulings=(
        FixedRuling(
            Text("Which target a report is for", "上报坐标的归属"),
            Text(
                "A report belongs to the nearest casualty or decoy within 10 m, and to no other. Distances are taken "
                "on the WGS84 ellipsoid, to 0.01 m.",
                "每个上报坐标只归属于 10 米内最近的一个伤员或干扰目标。距离按 WGS84 椭球计算，精确到 0.01 米。",
            ),
        ),
        FixedRuling(
            Text("Repeated and empty reports", "重复上报与未命中的上报"),
            Text(
                "A casualty scores once, by its best report, and a decoy costs once. The rules deduct nothing for a "
                "report that is near no target.",
                "每名伤员按误差最小的一次上报计分，每个干扰目标只扣一次分。规则未规定对未命中任何目标的上报扣分。",
            ),
        ),
        INTERVENTION_RULING,
        NO_TIE_BREAK,
    ),
)


# Released names. Each gives what the formulas above give.


def score(run: Run, pool: Pool) -> Sheet:
    return RULEBOOK.score(run, pool)
