"""Loads a track folder through the ledger."""

from __future__ import annotations

from dataclasses import dataclass

from django.db import transaction
from django.utils import timezone

from competition import roster
from competition.models import Event, Person, Run, Track
from competition.organiser.events import refuse_beside_demo
from judging.files.bundles import Bundle, store_bundle
from judging.ledger._awards import record_awards
from judging.ledger.actions import FILE_RULED, TEAM_DISQUALIFIED
from judging.ledger.facts import override_basis, ruled_file_basis
from judging.ledger.state import STARTED_AT, STATUS
from judging.ledger.writer import Ledger, writing
from scoring.admission import FileRef, RawRun, admit
from scoring.fields import ReferenceFile
from scoring.findings import Problem
from scoring.kinds import is_blank
from scoring.rounds import _is_disqualified, _written_runs
from scoring.rulebook import Rulebook
from scoring.text import Text, excerpt
from tracks.folder.layout import TRACK_FILE, TrackFolder
from tracks.folder.scorer import check_reference


def import_folder(folder: TrackFolder, *, event: Event, by: Person | None = None) -> Track:
    """All or nothing. Faulty inputs and files are loaded as they are, so the standings equal those of `score`.

    A team with nothing written down is registered, and left for the judges.
    """
    if event.pk is None:
        refuse_beside_demo()
    check_reference(folder)
    setup = folder.setup
    reference = {
        part.name: _bundle(folder, setup[part]) if isinstance(part, ReferenceFile) else part.kind.dump(setup[part])
        for part in setup.rulebook.reference
        if part in setup
    }
    listed = [
        [_Listed.of(folder, run) if run else None for run in _runs_of(setup.rulebook, raw)] for raw in folder.runs
    ]
    with transaction.atomic():
        rulebook = setup.rulebook
        if event.pk is None:
            event.save()
        track = roster.create_track(
            event=event,
            rulebook=rulebook.id,
            version=rulebook.version,
            title=folder.title,
            seed=setup.seed,
            rules=rulebook,
            by=by,
        )
        teams = [roster.register_team(track=track, name=raw.team, division=raw.division, by=by) for raw in folder.runs]
        with writing(track, by=by) as ledger:
            if rulebook.rulings:
                ledger.append("rulings.set", {"rulings": {ruling.name: setup[ruling] for ruling in rulebook.rulings}})
            if reference:
                ledger.append("reference.set", {"reference": reference})
            for team, raw, runs in zip(teams, folder.runs, listed, strict=True):
                if raw.sampled_as:
                    facts = {**ledger.state["teams"][str(team.pk)], "team": team.pk, "sampled_as": raw.sampled_as}
                    ledger.append("team.changed", facts, run=team.run)
                for run, written in zip(team.runs.order_by("round"), runs, strict=False):
                    if written:
                        _record(ledger, run, written)
                if rulebook.has_rounds and _is_disqualified(raw):
                    facts = {"team": team.pk, "disqualified": True}
                    ledger.append(TEAM_DISQUALIFIED, facts, run=team.run, reason=TRACK_FILE)
            record_awards(ledger, setup.awards)
    return track


@dataclass(frozen=True)
class _Listed:
    """A run of the folder, with its files in the store."""

    raw: RawRun
    files: dict[str, Bundle]
    is_made: bool

    @classmethod
    def of(cls, folder: TrackFolder, raw: RawRun) -> _Listed:
        files = {slot: _bundle(folder, name) for slot, name in raw.files.items() if not is_blank(name)}
        is_written = bool(raw.inputs) or raw.status is not None or folder.setup.rulebook.has_rounds
        # Rules with no clock may need nothing but a file.
        return cls(raw, files, is_written or (bool(files) and not admit(folder.setup, raw).problems))


def _runs_of(rulebook: Rulebook, raw: RawRun) -> list[RawRun | None]:
    """Runs that fit no round could not be kept, so they are refused."""
    runs, faults = _written_runs(rulebook, raw)
    if faults:
        raise Problem(faults[0].message).within(raw.team)
    return runs


def _record(ledger: Ledger, run: Run, listed: _Listed) -> None:
    rulebook, raw, facts = ledger.track.rules, listed.raw, ledger.state["runs"][str(run.pk)]
    if listed.is_made:
        ledger.append("entry.made", {"values": _cells(raw), "confirm": True, "device": "import"}, run=run)
    by_referee = [slot.name for slot in rulebook.files if slot.by_referee and slot.name in listed.files]
    if files := {name: bundle for name, bundle in listed.files.items() if name not in by_referee}:
        hand_in = {"received_at": timezone.now().isoformat(), "stops_clock": False, "files": files}
        ledger.append("hand_in.received", hand_in | ({"read_as": raw.read_as} if raw.read_as else {}), run=run)
    for name in by_referee:
        ruled = {"files": {name: listed.files[name]}, "basis": ruled_file_basis(rulebook, facts, name)}
        ledger.append(FILE_RULED, ruled, run=run, reason=TRACK_FILE)
    for name, override in raw.overrides.items():
        given = {"value": override["value"], "basis": override_basis(rulebook, facts, name)}
        ledger.append("measure.overridden", {"overrides": {name: given}}, run=run, reason=str(override["reason"]))


def _cells(raw: RawRun) -> dict[str, object]:
    # An input that is wrongly given one of the run's own names must stay an unknown input.
    inputs = {f"inputs.{name}" if name in (STATUS, STARTED_AT) else name: value for name, value in raw.inputs.items()}
    return inputs | {STATUS: raw.status}


def _bundle(folder: TrackFolder, name: FileRef) -> Bundle:
    try:
        return store_bundle(folder.locate(name))
    except Problem as problem:
        return Bundle(name=excerpt(name, 120), parts=[], absent=problem.message.dump())
    except OSError as error:
        message = Text(
            "{name} could not be copied: {cause}. Nothing was imported.", "无法复制 {name}：{cause}。未导入任何内容。"
        )
        raise Problem(message.format(name=excerpt(name, 120), cause=error.strerror)) from None
