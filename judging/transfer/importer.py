"""Loads a track folder through the ledger."""

from __future__ import annotations

from django.db import transaction
from django.utils import timezone

from competition import roster
from competition.models import Event, Person, Track
from competition.organiser.events import refuse_beside_demo
from judging.files.bundles import Bundle, store_bundle
from judging.ledger.actions import FILE_RULED
from judging.ledger.facts import override_basis, ruled_file_basis
from judging.ledger.state import STARTED_AT, STATUS
from judging.ledger.writer import writing
from scoring.admission import FileRef, RawRun
from scoring.fields import ReferenceFile
from scoring.findings import Problem
from scoring.kinds import is_blank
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
    files = {
        raw.team: {slot: _bundle(folder, name) for slot, name in raw.files.items() if not is_blank(name)}
        for raw in folder.runs
    }
    with transaction.atomic():
        rulebook = setup.rulebook
        by_referee = [slot.name for slot in rulebook.files if slot.by_referee]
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
            for team, raw in zip(teams, folder.runs, strict=True):
                if raw.sampled_as:
                    facts = {**ledger.state["teams"][str(team.pk)], "team": team.pk, "sampled_as": raw.sampled_as}
                    ledger.append("team.changed", facts, run=team.run)
                if raw.inputs or raw.status is not None:
                    ledger.append(
                        "entry.made", {"values": _cells(raw), "confirm": True, "device": "import"}, run=team.run
                    )
                ruled = {name: files[raw.team].pop(name) for name in by_referee if name in files[raw.team]}
                if files[raw.team]:
                    hand_in = {
                        "received_at": timezone.now().isoformat(),
                        "stops_clock": False,
                        "files": files[raw.team],
                    } | ({"read_as": raw.read_as} if raw.read_as else {})
                    ledger.append("hand_in.received", hand_in, run=team.run)
                for name, bundle in ruled.items():
                    basis = ruled_file_basis(rulebook, ledger.state["runs"][str(team.run.pk)], name)
                    ledger.append(
                        FILE_RULED, {"files": {name: bundle}, "basis": basis}, run=team.run, reason=TRACK_FILE
                    )
                for name, override in raw.overrides.items():
                    basis = override_basis(rulebook, ledger.state["runs"][str(team.run.pk)], name)
                    payload = {"overrides": {name: {"value": override["value"], "basis": basis}}}
                    ledger.append("measure.overridden", payload, run=team.run, reason=str(override["reason"]))
    return track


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
