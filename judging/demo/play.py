"""Plays the demo's remaining runs over HTTP, all tracks at once. The database is used only to find the officials."""

from __future__ import annotations

import tempfile
import threading
from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from pathlib import Path
from random import Random
from typing import Any

from django.db import connection

from competition.errors import Refused
from competition.models import Event, RoleName, Track
from competition.signin.keys import OWNER_LINK_LIFE, sign_in_path
from judging.demo.client import Device, Line, Rejected
from judging.demo.event import official, panel_seats, track_of
from judging.demo.officials import Acknowledged, Desk, Judge
from judging.demo.taps import cells_by_seat, closing_cells
from judging.ledger.reader import current_state
from judging.ledger.state import STARTED_AT
from scoring.fields import TIME, Input, Need
from scoring.rulebook import Rulebook
from scoring.text import Text
from tracks.registry import get_rulebook
from tracks.samples.programme import PROGRAMME, Contest, Entrant

RUN_S = 30
"""About how long a run is played for at speed 1."""

_OTHER_SERVER = Text(
    "{url} does not serve this data folder's demo, so nothing was played.",
    "{url} 提供的不是本数据文件夹中的演示赛事，未进行任何模拟。",
)
# GDAL's settings and Python's warning filters belong to the whole process.
_GENERATING = threading.Lock()


@dataclass(frozen=True)
class Crew:
    """One track's officials. `entrants` are those to play, once for each run, and `judges` are by seat.

    `team_ids` are by the name that a team registered with, which it keeps here when it is renamed.
    """

    contest: Contest
    entrants: list[Entrant]
    track: Track
    judges: dict[int | None, Judge]
    desk: Desk
    team_ids: dict[str, int] = field(default_factory=dict)


def _open_runs(state: dict[str, Any], team_id: int | None) -> list[dict[str, Any]]:
    runs = [] if state["final"] else [run for run in state["runs"] if not (run["confirmed"] or run["withdrawn"])]
    return sorted((run for run in runs if run["team_id"] == team_id), key=_round)


def _round(run: dict[str, Any]) -> int:
    return run.get("round") or 1


def _shape(each: Input[Any]) -> object:
    return type(each.kind), getattr(each.kind, "length", None)


def _beyond_the_sample(rules: Rulebook, contest: Contest) -> list[str]:
    """What amended rules ask for, and the track's sample cannot make."""
    published = get_rulebook(contest.rulebook)
    made = {each.name: _shape(each) for each in published.inputs}
    slots = {each.name for each in published.files}

    def is_made(each: Input[Any]) -> bool:
        if each.name not in made:
            return each.need is Need.OPTIONAL or each.default is not None
        return made[each.name] == _shape(each)

    inputs = [each.label.en for each in rules.inputs if not is_made(each)]
    return inputs + [each.label.en for each in rules.files if each.name not in slots and each.need is not Need.OPTIONAL]


@dataclass
class Play:
    """`before_step` is called before each entry or hand-in. With `runs`, each track plays only so many.

    `dropped` says why a run was left to somebody else.
    """

    line: Line
    speed: float
    seed: int
    say: Callable[[str], None]
    before_step: Callable[[Crew], None] = lambda _: None
    runs: int | None = None
    crews: list[Crew] = field(default_factory=list)
    acknowledged: list[Acknowledged] = field(default_factory=list)
    dropped: list[str] = field(default_factory=list)
    played: list[str] = field(default_factory=list)

    def sign_in(self, event: Event) -> None:
        """The links are made in this database and reach only the demo, so they open nothing on any other server."""
        try:
            listed = Device(self.line).call("GET", "/api/v1/tracks/")["results"]
            if {each["title"] for each in listed} != {each.title for each in event.tracks.filter(is_public=True)}:
                raise Rejected(_OTHER_SERVER)
            tracks = [(contest, track_of(event, contest)) for contest in PROGRAMME]
            self.crews = [self._crew(contest, track) for contest, track in tracks if track]
            for track in event.tracks.exclude(pk__in=[crew.track.pk for crew in self.crews]):
                self.say(f"Not played: {track.title}: it is not one of the demo's own tracks.")
        except (Rejected, ValueError, LookupError, TypeError):
            raise Refused(_OTHER_SERVER.format(url=self.line.url), code="other_server") from None
        connection.close()

    def run(self) -> None:
        with ThreadPoolExecutor(len(PROGRAMME)) as pool:
            try:
                ended, _ = wait([pool.submit(self._track, crew) for crew in self.crews], return_when=FIRST_EXCEPTION)
                for each in ended:
                    each.result()
            finally:
                self.line.stop.set()

    def _crew(self, contest: Contest, track: Track) -> Crew:
        def device(role: RoleName, seat: int | None = None) -> Device:
            person = official(track.event, role, track, seat)
            signed_in = Device(self.line, f"simulated {contest.rulebook} {role} {seat or 0} {self.seed}"[:64])
            signed_in.fetch(sign_in_path(person, OWNER_LINK_LIFE))
            return signed_in

        judges = {seat: Judge(device(RoleName.JUDGE, seat), track.pk) for seat in (None, *panel_seats(track))}
        desk = Desk(device(RoleName.DESK), track.event_id, track.pk)
        state = judges[None].look()
        teams = current_state(track)["teams"]
        ids = {team["sampled_as"]: int(key) for key, team in sorted(teams.items(), key=lambda pair: -int(pair[0]))}
        known = {ids.get(each.name) for each in contest.entrants}
        for key, team in teams.items():
            if int(key) not in known and _open_runs(state, int(key)):
                self.say(f"Not played: {track.title}, {team['name']}: it is not one of the demo's own teams.")
        turns = [(_round(run), each) for each in contest.entrants for run in _open_runs(state, ids.get(each.name))]
        waiting = [each for _, each in sorted(turns, key=lambda turn: turn[0])]
        if waiting and (lacking := _beyond_the_sample(track.rules, contest)):
            self.say(f"Not played: {track.title}: its rules ask for what the demo cannot make: {', '.join(lacking)}.")
            waiting = []
        return Crew(contest, waiting[: self.runs], track, judges, desk, ids)

    def _track(self, crew: Crew) -> None:
        chance = Random(f"{self.seed} {crew.contest.rulebook}")
        for entrant in crew.entrants:
            # Somebody may be trying the pages meanwhile, and what they have confirmed stands.
            run = next(iter(_open_runs(crew.judges[None].look(), crew.team_ids.get(entrant.name))), None)
            if run is None:
                continue
            try:
                with tempfile.TemporaryDirectory(prefix="fieldjudge-stick-") as folder:
                    self._run(crew, entrant, run, Path(folder), RUN_S * chance.uniform(0.6, 1.4) / self.speed)
            except Rejected as rejection:
                self.dropped.append(f"{crew.track.title}, {run['team']}: {rejection}")
                self.say(f"Left out: {self.dropped[-1]}")
            else:
                self.played.append(run["team"])
                self.say(f"{crew.track.title}: {run['team']} {entrant.status}")

    def _run(self, crew: Crew, entrant: Entrant, run: dict[str, Any], folder: Path, lasts_s: float) -> None:
        """It is confirmed last, so a run that was interrupted is played again from its start."""
        rulebook, judge = crew.track.rules, crew.judges[None]
        with _GENERATING:
            done = crew.contest.perform(entrant, folder, run["drawn"], self.seed + 1000 * (_round(run) - 1))
        files = {each.name: done.files[each.name] for each in rulebook.files if each.name in done.files}
        by_seat = cells_by_seat(rulebook, done.inputs)
        taps = [(seat, {name: value}) for seat, cells in by_seat.items() for name, value in cells.items()]
        for seat in by_seat.keys() - {None}:
            crew.judges[seat].look()

        def step(act: Callable[..., Acknowledged], *arguments: Any, **details: Any) -> None:
            self.before_step(crew)
            self.acknowledged.append(act(run["id"], *arguments, **details))

        # Only the end of a run is played. Its start is dated back, so that the server's clock gives its whole time.
        if rulebook.limit_s:
            step(judge.enter, {STARTED_AT: True}, age_s=max(0, done.inputs[TIME.name] - lasts_s))
        for seat, values in taps:
            self.line.pause(lasts_s / (len(taps) + 1))
            step(crew.judges[seat].enter, values)
        self.line.pause(lasts_s / (len(taps) + 1))
        if files:
            step(crew.desk.hand_in, run["team"].replace("/", " "), files)
        step(judge.enter, closing_cells(rulebook, done.inputs, entrant.status), confirm=True)
