"""Nothing is finalised or sealed on the word of a cache. This adds the papers' own tables to the audit of a track."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from functools import partial
from typing import Any

from competition.errors import Refused
from competition.models import Track
from judging.files import store
from judging.jobs._intact import damaged_jobs
from judging.jobs.models import Job
from judging.sheets._attested import JOB_KIND, REFUSED, SIGNED
from judging.sheets.content.draft import load_content
from judging.sheets.facts import facts_of
from judging.sheets.keys import sealing_key
from judging.sheets.kinds import Paper
from judging.sheets.models import Revision
from judging.standings._audit.case import MALFORMED, Case, Fault, WayOut, about
from judging.standings._audit.ledger import head_faults
from judging.standings._audit.whole import Audit, audit
from judging.standings.results import TrackResults, track_results
from scoring.text import SENTENCES, Text

SEALED_SHEET = Text("the sealed sheet", "已签章的单据")

_MOST_NAMED = 5
_REVISION_DIFFERS = Text(
    "The register of revisions differs from a sheet that was issued.", "版本登记与已签发的单据不符。"
)
_PRINT_LOST = Text("The stored copy of a provisional PDF is missing.", "一份暂定单据的 PDF 存档已丢失。")
_NOT_SEALED = Text("Nothing was sealed.", "未签章。")


def audit_track(track: Track) -> Audit:
    return audit(track, CHECKS)


def require_sound(track: Track, refusal: Text) -> Case:
    """Raises `Refused`, which starts with `refusal`, if anything that is derived from the ledger differs from it."""
    found = audit_track(track)
    if found.faults or found.case is None:
        raise refusal_of(found, refusal)
    return found.case


def is_final(track: Track) -> bool:
    """By the records, whatever the stored state says."""
    turns = track.records.filter(action__in=("track.finalised", "track.reopened"))
    return turns.values_list("action", flat=True).last() == "track.finalised"


def results_to_print(track: Track) -> TrackResults:
    """Those of a final track will be sealed, so they are worked out from the records alone."""
    if not is_final(track) and not (results := track_results(track)).state["final"]:
        return results
    case = require_sound(track, _NOT_SEALED)
    return case.results or track_results(track, case.state)


def seal_for(track: Track, results: TrackResults, paper: Paper, copies: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    """The arguments of `seal`."""
    runs = [load_content(copy["content"]).get("team", {}).get("run") for copy in copies]
    return {
        "fingerprint": sealing_key(track.event).fingerprint,
        "track_uid": str(track.uid),
        "seq": results.state["seq"],
        "head": results.state["head"],
        "figures": [facts for run_id in runs if (facts := facts_of(results, paper, run_id))],
    }


def finished_prints(track: Track) -> list[Job]:
    """Those whose rows are whole."""
    prints = track.jobs.filter(kind=JOB_KIND, state=Job.State.DONE)
    return list(prints.exclude(pk__in=damaged_jobs(prints)))


def refusal_of(found: Audit, refusal: Text) -> Refused:
    messages = list(dict.fromkeys(fault.message for fault in found.faults))
    more = Text("And {n} more.", "另有 {n} 项。").format(n=len(messages) - _MOST_NAMED)
    named = [*messages[:_MOST_NAMED], *([more] if messages[_MOST_NAMED:] else [])]
    return Refused(SENTENCES.join((refusal, *named, (found.way_out or WayOut.RESTORE).value)), code="damaged")


def _print_faults(case: Case) -> Iterator[Fault]:
    heads = set()
    for job in finished_prints(case.track):
        if seal := job.spec["seal"]:
            heads.add((seal["seq"], seal["head"]))
        elif not store.exists(str(job.result.get("sha256"))):
            yield Fault(_PRINT_LOST, job.delete)
    for seq, head in sorted(heads):
        yield from (Fault(each, way_out=WayOut.RESTORE) for each in head_faults(case.records, seq, head, SEALED_SHEET))


def _revision_faults(case: Case) -> Iterator[Fault]:
    """A row must agree with its content, and with each signature and print that names it."""
    issued: dict[str, dict[str, Any]] = {}
    for copy in (copy for job in finished_prints(case.track) for copy in job.spec["copies"] if "revision" in copy):
        issued[copy["content"]] = {"number": copy["revision"], "issued_at": datetime.fromisoformat(copy["issued_at"])}
    for record in case.records:
        if record.action in (SIGNED, REFUSED):
            issued.setdefault(record.payload["content"]["sha256"], {})["number"] = record.payload["revision"]
    rows = {row["content_hash"]: row for row in case.track.revisions.values()}
    for content_hash in {**rows, **issued}:
        row, (team, sheet) = rows.get(content_hash), _sheet_of(case.track, content_hash)
        wanted = sheet and sheet | issued.get(content_hash, {})
        if row and not wanted:
            yield Fault(_REVISION_DIFFERS, Revision.objects.filter(pk=row["id"]).delete)
        elif wanted and (row is None or row | wanted != row):
            number = {"number": row["number"]} if row else {}
            yield Fault(about(team, _REVISION_DIFFERS), partial(_register, content_hash, number | wanted))


def _sheet_of(track: Track, content_hash: str) -> tuple[str | None, dict[str, Any]]:
    """The team's name, and the columns that the content settles: none unless it is whole and of this track."""
    try:
        content = load_content(content_hash)
        team = content.get("team", {})
        sheet = {"track_id": track.pk, "paper": content["paper"], "run_id": team.get("run")}
        return team.get("name"), sheet if content["track"]["uid"] == str(track.uid) else {}
    except (Refused, OSError, *MALFORMED):
        return None, {}


def _register(content_hash: str, columns: dict[str, Any]) -> None:
    place = {name: columns[name] for name in ("track_id", "paper", "run_id", "number")}
    Revision.objects.filter(**place).exclude(content_hash=content_hash).delete()
    Revision.objects.get_or_create(content_hash=content_hash, defaults=columns)
    # Saving a new row stamps it with the present time.
    Revision.objects.filter(content_hash=content_hash).update(**columns)


CHECKS = (_print_faults, _revision_faults)
