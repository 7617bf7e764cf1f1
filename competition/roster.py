"""Every change to a track's teams and runs.

Each sends `changed` inside its transaction. The ledger listens, and refuses by raising once the track is final.
"""

from __future__ import annotations

import secrets
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.db import transaction
from django.db.models import Max
from django.dispatch import Signal

from competition.errors import Refused
from competition.models import Division, Event, Person, Run, Team, Track
from scoring.jobs import methods_of
from scoring.rulebook import Rulebook
from scoring.text import Text
from tracks.folder.layout import NAME, spelling_key
from tracks.registry import get_rulebook
from tracks.rule_files.build import rules_text

changed = Signal()
"""Sent with `track`, `action`, `payload`, `run`, `reason`, `uid` and `by`."""

_REPLACED = Text("This run has already been replaced.", "本次上场已被重赛取代。")


@contextmanager
def locked(track: Track) -> Iterator[None]:
    """A transaction in which nobody else changes `track`. SQLite has one writer anyway; PostgreSQL locks the row."""
    with transaction.atomic():
        # After a restore, the id alone may name another track.
        Track.objects.select_for_update(no_key=True).filter(pk=track.pk, uid=track.uid).values_list("pk").get()
        yield


def announce(
    track: Track,
    action: str,
    payload: dict[str, Any],
    *,
    by: Person | None,
    run: Run | None = None,
    reason: str = "",
    uid: uuid.UUID | None = None,
) -> None:
    """Puts a fact on the track's ledger. The action must be one that the ledger knows."""
    changed.send(Track, track=track, action=action, payload=payload, run=run, reason=reason, uid=uid, by=by)


@transaction.atomic
def create_track(
    *,
    event: Event,
    rulebook: str,
    by: Person | None,
    title: str = "",
    version: int | None = None,
    seed: int | None = None,
    rules: Rulebook | None = None,
    **details: Any,
) -> Track:
    """`details` are further fields of `Track`. `rules` from a rule file stand in for `rulebook` and `version`."""
    rules = rules or get_rulebook(rulebook, version)
    details["rule_file"] = rules_text(rules) or ""
    title = NAME.parse(title or rules.title.zh)
    track = Track.objects.create(event=event, title=title, rulebook=rules.id, rulebook_version=rules.version, **details)
    seed = secrets.randbelow(10**9) if seed is None else seed
    facts = {"rulebook": rules.id, "version": rules.version, "title": title, "seed": seed, "methods": methods_of(rules)}
    facts |= {"rehearsal": True} if event.is_rehearsal else {}
    # Left unset, such a ruling would be taken for that of a track which is older than it.
    rulings = {each.name: each.default for each in rules.rulings if each.before}
    announce(track, "track.opened", facts | {"rulings": rulings, "rules": track.rule_file or None}, by=by)
    return track


def rename_track(*, track: Track, title: str, by: Person | None) -> None:
    with locked(track):
        track.title = NAME.parse(title)
        track.save(update_fields=["title"])
        announce(track, "track.renamed", {"title": track.title}, by=by)


def register_team(
    *,
    track: Track,
    name: str,
    by: Person | None,
    division: str | None = None,
    uid: uuid.UUID | None = None,
    **details: Any,
) -> Team:
    """`details` are further fields of `Team`. The team gets a run for each round."""
    with locked(track):
        team = Team(track=track, **details)
        _save(team, name, division)
        run = Run.objects.create(team=team)
        # The caller's `track` may be older than a change of its rules.
        later = _new_runs(team.pk, 1, Track.objects.get(pk=track.pk).rules.runs)
        announce(track, "team.registered", _facts(team) | ({"opened": later} if later else {}), by=by, run=run, uid=uid)
    return team


def change_team(
    *, team: Team, name: str, division: str | None, by: Person | None, reason: str = "", **details: Any
) -> None:
    with locked(team.track):
        team.refresh_from_db()
        before = _facts(team), team.members
        for field, value in details.items():
            setattr(team, field, value)
        _save(team, name, division)
        if (_facts(team), team.members) != before:
            announce(team.track, "team.changed", _facts(team), by=by, run=team.run, reason=reason)


def remove_team(*, team: Team, reason: str, by: Person | None) -> None:
    with locked(team.track):
        team.removed = True
        team.save(update_fields=["removed"])
        announce(team.track, "team.removed", {"team": team.pk}, by=by, run=team.run, reason=reason)


def withdraw_team(*, team: Team, reason: str, by: Person | None, withdrawn: bool = True) -> None:
    """A team that has withdrawn is a dns. With `withdrawn=False` it is back."""
    with locked(team.track):
        team.withdrawn = withdrawn
        team.save(update_fields=["withdrawn"])
        payload = {"team": team.pk, "withdrawn": withdrawn}
        announce(team.track, "team.withdrawn", payload, by=by, run=team.run, reason=reason)


def order_rerun(*, run: Run, reason: str, by: Person | None) -> Run:
    """A new, empty run in place of `run`, which is kept but no longer counts."""
    with locked(run.track):
        if not Run.objects.filter(pk=run.pk, replaced=False).update(replaced=True):
            raise Refused(_REPLACED, code="replaced")
        # A re-run that was withdrawn keeps its number.
        last = run.team.runs.filter(round=run.round).aggregate(last=Max("attempt"))["last"]
        rerun = Run.objects.create(team=run.team, round=run.round, attempt=last + 1)
        announce(run.track, "run.reopened", _turn(run) | {"replaces": run.pk}, by=by, run=rerun, reason=reason)
    return rerun


def restore_run(*, run: Run, instead_of: Run, reason: str, by: Person | None) -> None:
    """Lets another of a team's runs count again: an earlier one withdraws a re-run, and a later one undoes that."""
    if _turn(run) != _turn(instead_of) or run == instead_of:
        raise ValueError("These must be two runs of one team in one round")
    with locked(run.track):
        if not Run.objects.filter(pk=instead_of.pk, replaced=False).update(replaced=True):
            raise Refused(_REPLACED, code="replaced")
        Run.objects.filter(pk=run.pk).update(replaced=False)
        action = "rerun.withdrawn" if run.attempt < instead_of.attempt else "rerun.restored"
        announce(run.track, action, _turn(run) | {"restores": run.pk}, by=by, run=instead_of, reason=reason)


def run_in_force(run: Run) -> Run:
    """`run`, or the one that has taken its place in its round."""
    return run.team.runs.get(replaced=False, round=run.round)


def _new_runs(team_id: int, has: int, wanted: int) -> list[dict[str, int]]:
    """Opens the rounds after the first `has`. The caller puts them on the ledger."""
    return [
        {"team": team_id, "round": number, "run": Run.objects.create(team_id=team_id, round=number).pk}
        for number in range(has + 1, wanted + 1)
    ]


def _turn(run: Run) -> dict[str, int]:
    return {"team": run.team_id} | ({"round": run.round} if run.round > 1 else {})


def _save(team: Team, name: str, division: str | None) -> None:
    team.name = NAME.parse(name)
    if team.track.teams.filter(name=team.name, removed=False).exclude(pk=team.pk).exists():
        message = Text("This track already has a team called {name}.", "本赛道已有名为“{name}”的队伍。")
        raise Refused(message.format(name=team.name), field="name", code="name_taken")
    team.division = _division(team.track, NAME.parse(division)) if division else None
    team.save()


def _division(track: Track, name: str) -> Division:
    """A team in `Youth` beside others in `youth` would be ranked alone, and win."""
    in_use = track.divisions.filter(teams__removed=False).values_list("name", flat=True)
    spellings = {spelling_key(known): known for known in (name, *in_use, *track.rules.divisions)}
    return Division.objects.get_or_create(track=track, name=spellings[spelling_key(name)])[0]


def _facts(team: Team) -> dict[str, Any]:
    division = team.division.name if team.division else None
    return {"team": team.pk, "name": team.name, "division": division, "organisation": team.organisation}
