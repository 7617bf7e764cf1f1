"""The facts that a stored content attests.

A content carries them. One from the first release has only its words, so its facts are worked out from the ledger as
it stood when that content was last known to be current.
"""

from __future__ import annotations

from functools import lru_cache
from typing import Any

from competition.errors import Refused
from competition.models import Track
from judging.jobs.models import Job
from judging.ledger.reader import current_state, replayed_state
from judging.sheets.content.draft import load_content
from judging.sheets.facts import Facts, facts_of
from judging.sheets.kinds import Paper
from judging.standings.results import TrackResults, track_results

SIGNED, REFUSED = "sheet.signed", "sheet.refused"
JOB_KIND = "sheets"


def attested(track: Track, content_hash: str) -> Facts | None:
    """None for a content that is missing or changed, which attests nothing. Do not alter what is returned."""
    try:
        return _attested(track, content_hash)
    except Refused:
        return None


def sealed_contents(track: Track) -> dict[str, int]:
    """The hash of each content that has been sealed, with the last record that its newest seal names."""
    specs = track.jobs.filter(kind=JOB_KIND, state=Job.State.DONE).values_list("spec", flat=True)
    sealed = sorted((spec["seal"]["seq"], copy["content"]) for spec in specs if spec["seal"] for copy in spec["copies"])
    return {content_hash: seq for seq, content_hash in sealed}


@lru_cache(maxsize=2048)
def _attested(track: Track, content_hash: str) -> Facts | None:
    content = load_content(content_hash)
    if "facts" in content:
        carried: Facts = content["facts"]
        return carried
    results = _results_after(track, _last_current(track, content_hash))
    facts = facts_of(results, Paper(content["paper"]), content.get("team", {}).get("run"))
    # What was printed has the last word: a file may have been unmeasured then, or a formula corrected since.
    return facts if facts and _printed(content) == _printable(facts) else None


def _last_current(track: Track, content_hash: str) -> int:
    answers = track.records.filter(action__in=(SIGNED, REFUSED))
    seqs = [each.seq for each in answers if each.payload["content"]["sha256"] == content_hash]
    if sealed := sealed_contents(track).get(content_hash):
        seqs.append(sealed)
    if not seqs and (revision := track.revisions.filter(content_hash=content_hash).first()):
        seqs += track.records.filter(at__lte=revision.issued_at).values_list("seq", flat=True)
    return max(seqs, default=1)


def _results_after(track: Track, seq: int) -> TrackResults:
    then, now = replayed_state(track, seq), current_state(track)
    # The figures of that day have entered the ledger since.
    then["keeps_measures"], then["measured"] = now["keeps_measures"], now["measured"]
    then["final"] |= now["final"]
    return track_results(track, then)


def _printed(content: dict[str, Any]) -> list[tuple[Any, ...]]:
    rows = (
        [row for division in content["divisions"] for row in division["rows"]] if "divisions" in content else [content]
    )
    printed = []
    for row in rows:
        points = [line["points"] for line in row["lines"][:-1]] if "lines" in row else row.get("points", ())
        printed.append((row["team"]["name"], row.get("rank"), row.get("total"), sorted(filter(None, points))))
    return printed


def _printable(facts: Facts) -> list[tuple[Any, ...]]:
    rows = facts.get("teams", [facts])
    return [(row["team"], row.get("rank"), row.get("total"), sorted(row.get("points", {}).values())) for row in rows]
