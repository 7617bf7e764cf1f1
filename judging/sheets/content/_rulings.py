"""The readings of the rules that a track's score sheets print."""

from __future__ import annotations

import re
from typing import Any

from judging.standings.results import TrackResults
from scoring.pool import Pool
from scoring.text import Text
from scoring.working import Term
from tracks.parts.common import _common_rulings

_RELATIVE = re.compile(r"\b(span|place)\w*\s*\(", re.I)


def rulings(results: TrackResults) -> list[dict[str, Text]]:
    setup, rulebook = results.setup, results.setup.rulebook
    chosen = [{"label": each.label, "reading": each.choices[setup[each]]} for each in rulebook.rulings]
    standing = (*rulebook.fixed_rulings, *_common_rulings(rulebook, compares_teams=_compares_teams(results)))
    return chosen + [{"label": each.label, "reading": each.reading} for each in standing]


class _Watched(Pool):
    compared = False

    def span(self, *args: Any, **kwargs: Any) -> Term:
        self.compared = True
        return super().span(*args, **kwargs)

    def place(self, *args: Any, **kwargs: Any) -> Term:
        self.compared = True
        return super().place(*args, **kwargs)


def _compares_teams(results: TrackResults) -> bool:
    """A rulebook in Python does not declare it, and among equal values no working shows it: one run is scored again."""
    rulebook = results.setup.rulebook
    if rulebook.formulas:
        return any(
            _RELATIVE.search(line.expression or "") for line in (*rulebook.each_run, *rulebook.lines, rulebook.total)
        )
    runs = [each.row.run for each in results.teams if each.row.sheet]
    pool = _Watched(runs)
    if runs:
        rulebook.score(runs[0], pool)
    return pool.compared
