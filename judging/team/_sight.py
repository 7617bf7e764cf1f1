"""What a team may see of its own result. The page is given nothing else.

The reference stays hidden until the final results are shown. While the board is frozen no points are shown at all:
most lines compare teams, so even one's own would tell what the others have done.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from judging.appeals.cases import _lines_of
from judging.sheets._story import has_secrets
from judging.sheets.content.figures import figure
from judging.sheets.content.score_sheet import _by_referee, _files, _methods, _override, name_of, status_of, tie_of
from judging.standings.results import Stage, TeamResult, TrackResults
from scoring.document import without_secrets
from scoring.exact import plain
from scoring.fields import Field, Input, Measure, ReferenceFile, ReferenceValue
from scoring.findings import Finding
from scoring.formulas._syntax import parse
from scoring.lines import Points
from scoring.measuring import Evidence
from scoring.rulebook import Rulebook
from scoring.text import Text


@dataclass(frozen=True)
class Sight:
    results: TrackResults
    result: TeamResult
    frozen: bool

    @property
    def rulebook(self) -> Rulebook:
        return self.results.setup.rulebook

    @property
    def keeps_secrets(self) -> bool:
        return has_secrets(self.rulebook) and (self.frozen or not self.results.state["final"])

    @property
    def _is_scored(self) -> bool:
        return bool(self.result.row.sheet or self.result.round_sheet)

    def dump(self) -> dict[str, Any]:
        rulebook, result, row = self.rulebook, self.result, self.result.row
        sheet, of_round = (None, None) if self.frozen else (row.sheet, result.round_sheet)
        lines = (*sheet.lines, sheet.total) if sheet else of_round.lines if of_round else ()
        seen: dict[str, Any] = {
            "status": status_of(result),
            "status_reason": row.run.status_reason,
            "total": sheet.total.fixed if sheet else None,
            "rank": row.rank if sheet else None,
            "tie": tie_of(row) if sheet else None,
            "lines": [self._line(points) for points in lines],
            "problems": self._messages(row.run.problems) if result.stage is Stage.BLOCKED else [],
            "warnings": self._messages(row.warnings),
        }
        if result.rounds:
            return seen | {"rounds": [replace(self, result=each).dump() for each in result.rounds]}
        return seen | {
            "round": result.round_label,
            "dropped": bool(of_round and of_round.dropped),
            "measures": self._figures(each for each in rulebook.measures if not each.shown_only),
            "overrides": [_override(each) for each in result.overrides if not self._hides(each.measure)],
            "by_referee": _by_referee(rulebook, row.run),
            "files": [each for each in _files(rulebook, result) if each["reason"] or each["read_as"]],
            "methods": _methods(rulebook, result) if self._is_scored else [],
            "pictures": self._pictures(),
        }

    def _hides(self, field: Field[Any]) -> bool:
        secret = isinstance(field, ReferenceValue | ReferenceFile) or getattr(field, "confidential", False)
        return self.keeps_secrets and secret

    def _line(self, points: Points) -> dict[str, Any]:
        line = points.line
        # Only a sum of other lines has a right to name nothing that it uses.
        keys = {"finished", *(each.key for each in _lines_of(self.rulebook))}
        names = (each.word for each in parse(line.expression or "0").walk() if each.kind == "name")
        is_sum = line is self.rulebook.total or any(each.part_of == line.key for each in _lines_of(self.rulebook))
        is_sum &= keys.issuperset(names)
        hidden = any(map(self._hides, line.uses)) or (self.keeps_secrets and not line.uses and not is_sum)
        return {
            "label": name_of(line),
            "clause": line.clause,
            "formula": line.formula,
            "part_of": line.part_of,
            "points": points.fixed,
            "most": plain(line.most) if line.most else None,
            "inputs": self._figures(line.uses),
            "working": None if hidden else points.working,
            "steps": () if hidden else points.sub_steps,
            "reason": None if hidden else points.reason,
        }

    def _figures(self, fields: Iterable[Field[Any]]) -> list[dict[str, Text]]:
        run = self.result.row.run
        shown = [each for each in fields if isinstance(each, Input | Measure) and each in run and not self._hides(each)]
        return [row for each in shown for row in figure(each, run[each])]

    def _messages(self, findings: Iterable[Finding]) -> list[Text]:
        told = without_secrets(self.rulebook, findings) if self.keeps_secrets else findings
        return list(dict.fromkeys(each.message for each in told))

    def _pictures(self) -> list[Evidence]:
        return [] if self.keeps_secrets or not self._is_scored else self.results.evidence(self.result)
