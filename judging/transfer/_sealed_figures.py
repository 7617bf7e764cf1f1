"""Compares the figures of a sealed PDF with those that the ledger gave when it was sealed."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from competition.errors import Refused
from competition.models import Track
from judging.jobs.models import Job
from judging.sheets._trust import finished_prints
from judging.sheets.content.draft import load_content
from judging.sheets.facts import facts_of
from judging.sheets.kinds import Paper
from judging.standings._audit.case import MALFORMED
from judging.standings.results import TrackResults
from judging.transfer._past import Past
from judging.transfer.report import Report, _differences, _named
from scoring.findings import Problem
from scoring.text import Text

if TYPE_CHECKING:
    from judging.sheets.verification import Seal

Printed = Sequence[Mapping[str, Any]]
"""Each has a `team`, and its `rank` and `total` if the paper shows them."""

_DIFFERS = Text("The sealed sheet differs from the ledger at {place}.", "已签章的单据与台账不符：{place}。")
_AGREE = Text("Its figures are those that the ledger gives.", "其数据与按台账算出的结果一致。")
_ONLY_TOTALS = Text(
    "Its ranks and totals are those that were finalised. Its other figures could not be worked out here.",
    "其名次与总分与定榜记录一致；其余数据无法在此重算。",
)
_KEPT_TOTALS = Text(
    "An earlier release sealed it, without machine-readable figures. "
    "The ranks and totals in this server's copy of its content are those that were finalised.",
    "该单据由较早的版本签章，未附机读数据。本服务器存档内容中的名次与总分与定榜记录一致。",
)
_NO_FIGURES = Text(
    "An earlier release sealed it, without machine-readable figures, so its figures were not compared. "
    "Compare them by eye with the standings, or with the page behind its QR code.",
    "该单据由较早的版本签章，未附机读数据，因此未比对其中的数据。请人工与排名或其二维码页面核对。",
)
_UNSCORABLE = Text("Its figures could not be worked out here.", "其数据无法在此重算。")


def figure_report(seal: Seal, past: Past, printed: Printed | None) -> Report:
    if seal.figures is None and printed is None:
        return Report(unsettled=[_NO_FIGURES])
    if seal.figures == []:
        return Report()
    try:
        final = past.finalised_at(seal.seq)
        results = past.results_at(seal.seq) if seal.figures else None
        rows = printed or [row for facts in seal.figures or () for row in facts.get("teams", [facts])]
        places = [*_against_final(rows, final), *_against_results(seal.figures or (), results)]
    except (*MALFORMED, Problem):
        return Report(unsettled=[_UNSCORABLE])
    if places:
        return Report([_DIFFERS.format(place=_named(place)) for place in dict.fromkeys(places)])
    if results:
        return Report(checked=[_AGREE])
    if final is None:
        return Report(unsettled=[_UNSCORABLE])
    return Report(unsettled=[_ONLY_TOTALS]) if seal.figures else Report(checked=[_KEPT_TOTALS])


def printed_on(track: Track, pdf: bytes) -> Printed | None:
    """None unless this server made that very PDF."""
    sha256 = hashlib.sha256(pdf).hexdigest()
    return next((printed_by(job) for job in finished_prints(track) if job.result.get("sha256") == sha256), None)


def printed_by(job: Job) -> Printed | None:
    """None if a content is lost."""
    try:
        contents = [load_content(copy["content"]) for copy in job.spec["copies"]]
    except Refused:
        return None
    rows = [
        row for each in contents for division in each.get("divisions", [{"rows": [each]}]) for row in division["rows"]
    ]
    return [{"team": row["team"]["name"]} | {key: row[key] for key in ("rank", "total") if key in row} for row in rows]


def _against_final(rows: Printed, final: Printed | None) -> Iterator[tuple[str, ...]]:
    recorded = {row["team"]: row for row in final or ()}
    for row in rows if final else ():
        then = recorded.get(row["team"])
        if then is None:
            yield (row["team"],)
        else:
            yield from ((row["team"], key) for key in ("rank", "total") if key in row and row[key] != then[key])


def _against_results(sealed: Printed, results: TrackResults | None) -> Iterator[tuple[str, ...]]:
    for facts in sealed if results else ():
        assert results is not None
        team = (facts["team"],) if "team" in facts else ()
        yield from (
            team + place for place in _differences(facts, facts_of(results, Paper(facts["paper"]), facts.get("run")))
        )
