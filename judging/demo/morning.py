"""Sets the demo up, and takes it to midday. Each step is whole or absent, so a start that was cut short goes on."""

from __future__ import annotations

import logging
import math
import tempfile
import uuid
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path
from typing import Any

from django.db import transaction
from django.utils import timezone

from competition import roster
from competition.errors import Refused
from competition.models import Event, Person, RoleName, Run, Squad, Team, Track
from competition.organiser import draw, heats
from judging.demo._prizes import add_overall_standings, set_awards
from judging.demo.event import id_in, official, panel_seats, track_of
from judging.demo.taps import as_typed, cells_by_seat, closing_cells
from judging.entry.service import Entry, Outcome, enter
from judging.entry.tablets import drawn_inputs
from judging.files import store
from judging.files.bundles import store_bundle
from judging.jobs.models import Job
from judging.ledger.state import STARTED_AT
from judging.ledger.writer import writing
from judging.oversight.finalising import finalise
from judging.oversight.reviews import review_warning, warnings_of
from judging.reference.service import set_or_hold
from judging.rules.service import change_rules
from judging.sheets.content.source import Source
from judging.sheets.kinds import Paper, Signer
from judging.sheets.revisions import draft_of, issue
from judging.sheets.signing import sign
from judging.sheets.status import unsigned_run_records
from judging.standings.publisher import publishing_once
from judging.standings.results import track_results
from scoring.fields import TIME
from tracks.rule_files.build import rulebook_of
from tracks.samples.programme import MEMBERS, PROGRAMME, SEED, Contest, Entrant, Fate

logger = logging.getLogger(__name__)

_HEAT_GAP = timedelta(minutes=30)
_HEAT_SIZE = 2


def set_up(event: Event, *, with_morning: bool = True) -> Iterator[None]:
    """Pauses after each track."""
    for contest in PROGRAMME:
        if track_of(event, contest) is None:
            with store.scratch_folder() as scratch, transaction.atomic():
                _Opening(event, contest, scratch).open(contest.morning if with_morning else 0)
        yield
    add_overall_standings(event)


def close_morning(event: Event) -> Iterator[None]:
    """Finalises the tracks that are over, and ends when all is measured. Pauses while it waits for the workers."""
    for contest in PROGRAMME:
        track, uid = track_of(event, contest), id_in(event, contest.rulebook, "final")
        is_over = contest.morning == contest.teams and not contest.left_open
        # Only once: a track that somebody has reopened stays open.
        if track and is_over and not track.records.filter(uid=uid).exists():
            while _is_measuring(track=track):
                yield
            try:
                _sign_and_review(track)
                finalise(track=track, by=official(event, RoleName.HEAD_JUDGE), uid=uid)
            except Refused as refusal:
                logger.warning("%s was left open: %s", track.title, refusal)
    while _is_measuring(track__event=event):
        yield


def _is_measuring(**where: object) -> bool:
    return Job.objects.filter(kind="measure", state__in=[Job.State.QUEUED, Job.State.RUNNING], **where).exists()


@dataclass
class _Opening:
    event: Event
    contest: Contest
    scratch: Path

    def open(self, morning: int) -> None:
        event, rulebook = self.event, self.contest.rulebook
        by = official(event, RoleName.ORGANISER)
        track = roster.create_track(event=event, rulebook=rulebook, seed=SEED, uid=id_in(event, rulebook), by=by)
        with publishing_once(track):
            teams = self._organise(track, morning, by)
        judges = {seat: official(event, RoleName.JUDGE, track, seat) for seat in (None, *panel_seats(track))}
        for team, entrant in zip(teams, self.contest.entrants, strict=True):
            if entrant.fate is Fate.WITHDRAWS:
                roster.withdraw_team(team=team, reason="设备在运输中损坏（合成示例）", by=by)
            elif entrant.place < morning:
                with publishing_once(track):
                    self._run(team.run, entrant, judges)
            elif morning and entrant.place == morning:
                _enter(team.run, {STARTED_AT: True}, judges[None])

    def _organise(self, track: Track, morning: int, by: Person) -> list[Team]:
        if self.contest.amendment:
            change_rules(
                track=track, rules=rulebook_of(self.contest.amendment), by=by, reason="赛前补充通知（合成示例）"
            )
        reference = {
            name: store_bundle(value) if isinstance(value, Path) else as_typed(value)
            for name, value in self.contest.sample.reference(self.scratch).items()
        }
        set_or_hold(track=track, rulings={}, reference=reference, uid=uuid.uuid4(), by=by)
        teams = [self._register(track, each, by) for each in self.contest.entrants]
        set_awards(track, self.contest, teams)
        places = {team.pk: (number, "") for number, team in enumerate(teams, 1)}
        draw.type_in(track=track, places=places, reason="", uid=uuid.uuid4(), by=by)
        first_start = timezone.now().replace(second=0, microsecond=0) - _HEAT_GAP * (morning // _HEAT_SIZE)
        heats.plan_heats(track=track, first_start=first_start, size=_HEAT_SIZE, gap=_HEAT_GAP, by=by)
        return teams

    def _register(self, track: Track, entrant: Entrant, by: Person) -> Team:
        advisers = {"advisers": list(entrant.advisers)}
        return roster.register_team(
            track=track,
            name=entrant.name,
            division=entrant.division,
            organisation=entrant.organisation,
            members=list(entrant.members),
            squad=Squad.objects.get_or_create(event=self.event, number=entrant.number, defaults=advisers)[0],
            by=by,
        )

    def _run(self, run: Run, entrant: Entrant, judges: Mapping[int | None, Person]) -> None:
        track = run.track
        done = self.contest.perform(entrant, Path(tempfile.mkdtemp(dir=self.scratch)), drawn_inputs(track, run))
        files = {slot: store_bundle(path) for slot, path in done.files.items()}
        cells = cells_by_seat(track.rules, done.inputs)
        own = {STARTED_AT: True} | cells.pop(None, {}) | closing_cells(track.rules, done.inputs, entrant.status)
        for seat, marks in cells.items():
            _enter(run, marks, judges[seat])
        _enter(run, own, judges[None], age_s=done.inputs[TIME.name], confirm=True)
        early = {slot.name: files.pop(slot.name) for slot in track.rules.files if slot.late and slot.name in files}
        now = timezone.now()
        before_start = now - timedelta(seconds=done.inputs[TIME.name], minutes=5)
        with writing(track, by=official(self.event, RoleName.DESK)) as ledger:
            for stick, at in ((early, before_start), (files, now)):
                if stick:
                    hand_in = {"received_at": at.isoformat(), "stops_clock": at == now, "files": stick}
                    ledger.append("hand_in.received", hand_in, run=run)


def _enter(run: Run, values: dict[str, Any], judge: Person, **details: Any) -> None:
    [receipt] = enter(track=run.track, entries=[Entry(run, values, device=judge.handle.hex, **details)], by=judge)
    assert receipt.outcome is Outcome.SAVED, receipt.problems


@transaction.atomic
def _sign_and_review(track: Track) -> None:
    results, event = track_results(track), track.event
    head_judge, judge = official(event, RoleName.HEAD_JUDGE), official(event, RoleName.JUDGE, track)
    for warning in warnings_of(track, results):
        review_warning(track=track, key=warning.key, note="已复核，不影响成绩（合成示例）", by=head_judge)
    for result in unsigned_run_records(track, results):
        revision = issue(track, draft_of(Source(track, results), Paper.RUN_RECORD, result))
        for number, signer in enumerate((Signer.TEAM, Signer.REFEREE)):
            uid = id_in(event, revision.content_hash, signer)
            sign(revision=revision, signer=signer, name=MEMBERS[0], strokes=_loops(number), uid=uid, by=judge)


def _loops(hand: int) -> str:
    """A scribble that is nobody's signature."""
    turns = [step / 3 for step in range(100)]
    return "M" + "L".join(
        f"{80 + 13 * t + 28 * math.cos(t):.0f} {110 + (45 + 25 * math.sin(t / (3 + hand))) * math.sin(t):.0f}"
        for t in turns
    )
