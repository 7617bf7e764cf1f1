"""Deductions of "one point for each 1 %"."""

from scoring.fields import Ruling
from scoring.run import Run
from scoring.text import Text
from scoring.working import Term, at_least, ceil, floor

PARTIAL_STEP = Ruling(
    "partial_step",
    Text("Part of a 1 % step", "不足 1% 的部分"),
    {
        "proportional": Text("Costs its share: 1.4 % costs 1.4 steps.", "按比例扣分：1.4% 按 1.4 档计。"),
        "floor": Text("Costs nothing: 1.4 % costs 1 step.", "不扣分：1.4% 按 1 档计。"),
        "ceil": Text("Costs a whole step: 1.4 % costs 2 steps.", "按一整档扣分：1.4% 按 2 档计。"),
    },
    Text(
        "The rules deduct for each 1 %. They name a rounding in other clauses, but none here.",
        "规则规定每 1% 扣分；其他条款写明了取整方式，此处没有。",
    ),
)


def steps(run: Run, excess: Term) -> Term:
    """How many 1 % steps an excess of so many percentage points is. The rulebook must declare `PARTIAL_STEP`."""
    if excess.value <= 0 or run[PARTIAL_STEP] == "proportional":
        return at_least(0, excess)
    return floor(excess) if run[PARTIAL_STEP] == "floor" else ceil(excess)
