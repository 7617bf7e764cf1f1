"""Warnings and refusals that the head judge must look at. A review is a ledger record."""

from __future__ import annotations

import copy
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from competition.errors import Refused
from competition.models import Person, Run, Track
from judging.entry._slips import shared_tallies, unclocked
from judging.json_text import digest
from judging.ledger.facts import files_of, lapsed_overrides, lapsed_ruled_files
from judging.ledger.models import Record
from judging.ledger.writer import writing
from judging.oversight._doubts import doubts_of
from judging.oversight._stale_marks import stale_marks
from judging.oversight.values import measure_words
from judging.standings.results import TeamResult, TrackResults, track_results
from scoring.findings import Finding
from scoring.overrides import OVERRIDE_PREFIX
from scoring.rulebook import Rulebook
from scoring.text import Text

REFUSALS = ("entry.refused", "hand_in.refused")

_LAPSED = Text(
    "The override of “{label}” to {value} no longer counts: what it was measured from has changed since.",
    "“{label}”改判为 {value} 的决定已不再生效：其测量所依据的文件或录入已有变动。",
)
_MASK_LAPSED = Text(
    "The referee's mask no longer counts: the photo or its corners have changed since it was painted.",
    "裁判的标注图已不再生效：标注之后照片或角点已有变动。",
)
_GONE = Text("That warning has changed or gone. Look again.", "该警告已变化或已消除。请重新查看。")


@dataclass(frozen=True)
class Reviewable:
    """A warning. `key` covers its words and the file that it is about. `result` is None for one about the reference."""

    result: TeamResult | None
    finding: Finding
    key: str
    review: Record | None


def warnings_of(track: Track, results: TrackResults) -> list[Reviewable]:
    rulebook, reviews = results.setup.rulebook, _reviews(track)

    def reviewable(result: TeamResult | None, finding: Finding) -> Reviewable:
        bundle = files_of(result.run_state).get(finding.field or "") if result else None
        hashes = [part["sha256"] for part in bundle["parts"]] if bundle else []
        key = digest([result and result.run_id, finding.code, finding.field, finding.message.en, hashes])
        return Reviewable(result, finding, key, reviews.get(key))

    slips = [
        reviewable(result, finding)
        for result in results.runs
        if not result.team["withdrawn"]
        for finding in (*shared_tallies(rulebook, result.run_state), *unclocked(rulebook, result.run_state))
    ]
    stale = [reviewable(result, finding) for result, finding in stale_marks(track, results)]
    checked = results.reference_check and results.reference_check.outcome
    return [
        *(reviewable(None, finding) for finding in (checked.warnings if checked else ())),
        *(
            reviewable(result, finding)
            for result in results.runs
            for finding in (*result.row.warnings, *_lapses(rulebook, result))
        ),
        *(
            reviewable(team, finding)
            for team in results.teams
            for finding in (team.row.sheet.warnings if team.rounds and team.row.sheet else ())
        ),
        # A track that was final before these were asked about gains none.
        *(each for each in (*slips, *stale, *_doubted(track, results)) if each.review or not results.state["final"]),
    ]


def _doubted(track: Track, results: TrackResults) -> Iterator[Reviewable]:
    reviews = _reviews(track)
    for doubt in doubts_of(results):
        key = digest([doubt.result.run_id, doubt.finding.code, doubt.finding.field, doubt.value])
        yield Reviewable(doubt.result, doubt.finding, key, reviews.get(key))


def _reviews(track: Track) -> dict[str, Record]:
    return {each.payload["key"]: each for each in Record.objects.filter(track=track, action="warning.reviewed")}


def review_warning(*, track: Track, key: str, note: str, by: Person | None) -> None:
    """Reviewing it twice records it once."""
    with writing(track, by=by) as ledger:
        warning = next(
            (each for each in warnings_of(track, track_results(track, ledger.state)) if each.key == key), None
        )
        if warning is None:
            raise Refused(_GONE, code="moved_on")
        if warning.review is None:
            run = Run.objects.get(pk=warning.result.run_id) if warning.result else None
            ledger.append("warning.reviewed", {"key": key, "warning": warning.finding.dump()}, run=run, reason=note)


def unreviewed_refusals(track: Track) -> list[Record]:
    """A refused hand-in needs no review once the same stick has been taken."""
    records = Record.objects.filter(track=track, action__in=(*REFUSALS, "refusal.reviewed", "hand_in.received"))
    waiting: list[Record] = []
    for record in records.select_related("run__team"):
        if record.action in REFUSALS:
            waiting.append(record)
        elif record.action == "refusal.reviewed":
            waiting = [each for each in waiting if each.seq != record.payload["refused"]]
        elif arrival := record.payload.get("arrival"):
            waiting = [each for each in waiting if each.payload.get("arrival") != arrival]
    return waiting


def review_refusal(*, refused: Record, note: str, by: Person | None) -> None:
    with writing(refused.track, by=by) as ledger:
        for each in _sent_with(refused, unreviewed_refusals(refused.track)):
            ledger.append("refusal.reviewed", {"refused": each.seq}, run=each.run, reason=note)


def _sent_with(refused: Record, waiting: Sequence[Record]) -> list[Record]:
    """Those of `waiting` that are dealt with as one: all that a tablet held for a run when it was moved."""

    def batch(record: Record) -> object:
        return (record.run_id, record.payload["device"]) if _missed_a_move(record) else record.seq

    return [each for each in waiting if batch(each) == batch(refused) and each.seq <= refused.seq]


def _missed_a_move(refused: Record) -> bool:
    return any(each["code"] == "moved" for each in refused.payload.get("problems", ()))


def _as_one(batch: Sequence[Record]) -> Record:
    """The last of them, with what they say together. It is never saved."""
    whole = copy.copy(batch[-1])
    if len(batch) > 1:
        values = {name: value for each in batch for name, value in each.payload["values"].items()}
        whole.payload = whole.payload | {"values": values, "confirm": any(each.payload["confirm"] for each in batch)}
    return whole


def _lapses(rulebook: Rulebook, result: TeamResult) -> Iterator[Finding]:
    for name in lapsed_overrides(rulebook, result.run_state):
        override = result.run_state["overrides"][name]
        label, value = measure_words(rulebook, name, override["value"])
        # With its record's number in the field, the lapse of a later override is a new warning.
        field = f"{OVERRIDE_PREFIX}{name}.{override['seq']}"
        yield Finding("override_lapsed", _LAPSED.format(label=label, value=value), field)
    for slot in lapsed_ruled_files(rulebook, result.run_state):
        yield Finding("mask_lapsed", _MASK_LAPSED, f"{slot}.{result.run_state['ruled_files'][slot]['seq']}")
