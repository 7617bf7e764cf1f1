"""Events, their tracks and teams, and the people who run them.

What decides a score (a team's name and division, its runs) changes only through `roster`, which tells the ledger.
"""

from __future__ import annotations

import uuid
from functools import cached_property
from typing import Any
from zoneinfo import ZoneInfo

from django.conf import settings
from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models
from django.db.models import Q

from scoring.rulebook import Rulebook
from scoring.text import Text
from tracks.rule_files.build import stored_rulebook


class Event(models.Model):
    """A rehearsal is a twin of the event that it is the `rehearsal_of`. Once it has `ended`, nobody is led to it."""

    uid = models.UUIDField(default=uuid.uuid4, unique=True, editable=False)
    name = models.CharField(max_length=200)
    venue = models.CharField(max_length=200, blank=True)
    starts_on = models.DateField(null=True, blank=True)
    time_zone = models.CharField(max_length=64, default="Asia/Shanghai")
    is_demo = models.BooleanField(default=False)
    rehearsal_of = models.ForeignKey("self", models.PROTECT, null=True, editable=False, related_name="rehearsals")
    ended = models.BooleanField(default=False, editable=False)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    @property
    def is_rehearsal(self) -> bool:
        return self.rehearsal_of_id is not None

    @property
    def rehearsal(self) -> Event | None:
        """The rehearsal of this event that is under way."""
        return self.rehearsals.filter(ended=False).first()


class Track(models.Model):
    """`uid` starts the track's hash chain. Its seed, rulings and reference are in the ledger.

    `rule_file` is a copy of the ledger's, as JSON; empty for a published rulebook.
    """

    event = models.ForeignKey(Event, models.PROTECT, related_name="tracks")
    uid = models.UUIDField(default=uuid.uuid4, unique=True, editable=False)
    title = models.CharField(max_length=200)
    rulebook = models.CharField(max_length=100, editable=False)
    rulebook_version = models.PositiveIntegerField(editable=False)
    rule_file = models.TextField(blank=True, editable=False)
    is_public = models.BooleanField(default=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.title

    @property
    def rules(self) -> Rulebook:
        return stored_rulebook(self.rulebook, self.rulebook_version, self.rule_file)


class Division(models.Model):
    track = models.ForeignKey(Track, models.PROTECT, related_name="divisions")
    name = models.CharField(max_length=200)

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["track", "name"], name="one_division_per_name")]

    def __str__(self) -> str:
        return self.name

    @property
    def label(self) -> Text:
        return self.track.rules.divisions.get(self.name, Text.of(self.name))


class Squad(models.Model):
    """A team of the event, which enters tracks as one `Team` on each. Pages call both a team.

    Its name, organisation and members are read from its entries, since a track that is final keeps them as they were.
    """

    event = models.ForeignKey(Event, models.PROTECT, related_name="squads")
    number = models.CharField(max_length=40, blank=True)
    advisers = models.JSONField(default=list, blank=True)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["event", "number"], condition=~Q(number=""), name="one_squad_per_number")
        ]

    def __str__(self) -> str:
        return f"{self.number} {self.name}".strip()

    @property
    def entries(self) -> list[Team]:
        """In the order of the tracks. Makes no query after `prefetch_related("teams")`."""
        return sorted((team for team in self.teams.all() if not team.removed), key=lambda team: team.track_id)

    @property
    def name(self) -> str:
        return next((team.name for team in self.entries), "")

    @property
    def organisation(self) -> str:
        return next((team.organisation for team in self.entries), "")

    @property
    def members(self) -> list[str]:
        """All who are entered on any track."""
        return list(dict.fromkeys(member for team in self.entries for member in team.members))


class Team(models.Model):
    """A team on one track. A team that was entered by mistake is `removed`; one that withdraws is a dns.

    `check_in` holds its `answers`, and the faults that were `waived`. It is null until the team has checked in.
    """

    track = models.ForeignKey(Track, models.PROTECT, related_name="teams")
    squad = models.ForeignKey(Squad, models.PROTECT, editable=False, related_name="teams")
    name = models.CharField(max_length=200)
    division = models.ForeignKey(Division, models.PROTECT, null=True, blank=True, related_name="teams")
    organisation = models.CharField(max_length=200, blank=True)
    members = models.JSONField(default=list, blank=True)
    draw_number = models.PositiveIntegerField(null=True, blank=True)
    plot = models.CharField(max_length=40, blank=True)
    removed = models.BooleanField(default=False)
    withdrawn = models.BooleanField(default=False)
    check_in = models.JSONField(null=True, blank=True)

    class Meta:
        ordering = [models.F("draw_number").asc(nulls_last=True), "pk"]
        constraints = [
            models.UniqueConstraint(fields=["track", "name"], condition=Q(removed=False), name="one_team_per_name")
        ]

    def __str__(self) -> str:
        return self.name

    def save(self, *args: Any, **options: Any) -> None:
        """An entry that names no team of the event is one of its own."""
        if not self.squad_id:
            self.squad = Squad.objects.create(event_id=self.track.event_id)
        super().save(*args, **options)

    @property
    def run(self) -> Run:
        """The run that counts; with several, that of the first round."""
        return self.runs.get(replaced=False, round=1)


class Heat(models.Model):
    track = models.ForeignKey(Track, models.PROTECT, related_name="heats")
    number = models.PositiveIntegerField()
    round = models.PositiveSmallIntegerField(default=1)
    starts_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["round", "number"]
        constraints = [models.UniqueConstraint(fields=["track", "round", "number"], name="one_heat_per_number")]

    def __str__(self) -> str:
        return str(self.number)


class Run(models.Model):
    """A team's turn on the field. Every team has exactly one that counts in each round; a re-run replaces it."""

    team = models.ForeignKey(Team, models.PROTECT, related_name="runs")
    round = models.PositiveSmallIntegerField(default=1)
    attempt = models.PositiveIntegerField(default=1)
    heat = models.ForeignKey(Heat, models.SET_NULL, null=True, blank=True, related_name="runs")
    replaced = models.BooleanField(default=False)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["team", "round", "attempt"], name="one_run_per_attempt"),
            models.UniqueConstraint(fields=["team", "round"], condition=Q(replaced=False), name="one_run_counts"),
        ]

    def __str__(self) -> str:
        return f"{self.team} ({self.attempt})"

    @property
    def track(self) -> Track:
        return self.team.track


class Person(AbstractBaseUser):
    """Someone who signs in. The owner is whoever can read the server's console, and may do everything."""

    handle = models.UUIDField(default=uuid.uuid4, unique=True, editable=False)
    name = models.CharField(max_length=200)
    is_owner = models.BooleanField(default=False)
    is_active = models.BooleanField(default=True)

    objects = BaseUserManager()

    USERNAME_FIELD = "handle"

    class Meta:
        constraints = [models.UniqueConstraint(fields=["is_owner"], condition=Q(is_owner=True), name="one_owner")]

    def __str__(self) -> str:
        return self.name

    @cached_property
    def held_roles(self) -> list[Role]:
        return list(self.roles.all())


class RoleName(models.TextChoices):
    ORGANISER = "organiser"
    HEAD_JUDGE = "head_judge"
    JUDGE = "judge"
    DESK = "desk"
    NOTARY = "notary"
    TEAM = "team"


ROLE_LABELS: dict[str, Text] = {
    RoleName.ORGANISER: Text("Organiser", "赛事组织者"),
    RoleName.HEAD_JUDGE: Text("Head judge", "裁判长"),
    RoleName.JUDGE: Text("Judge", "裁判员"),
    RoleName.DESK: Text("Desk", "提交台"),
    RoleName.NOTARY: Text("Notary", "公证员"),
    RoleName.TEAM: Text("Team", "参赛队伍"),
}


class Role(models.Model):
    """Holds for the whole event unless it names a track. `seat` is a judge's place on a panel, from 1."""

    person = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="roles")
    name = models.CharField(max_length=20, choices=RoleName)
    event = models.ForeignKey(Event, models.PROTECT, related_name="roles")
    track = models.ForeignKey(Track, models.PROTECT, null=True, blank=True, related_name="roles")
    team = models.ForeignKey(Team, models.PROTECT, null=True, blank=True, related_name="roles")
    seat = models.PositiveSmallIntegerField(null=True, blank=True)

    class Meta:
        constraints = [
            models.CheckConstraint(
                condition=Q(name="team", team__isnull=False, track__isnull=False) | (~Q(name="team") & Q(team=None)),
                name="only_a_team_role_names_a_team",
            )
        ]

    def __str__(self) -> str:
        return f"{self.person}: {self.name}"

    @property
    def label(self) -> Text:
        return ROLE_LABELS[self.name]


class SignInKey(models.Model):
    """What a link or a card proves. Only hashes are kept: of its token, and of a card's short code."""

    person = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="keys")
    token_hash = models.CharField(max_length=64, unique=True)
    code_hash = models.CharField(max_length=64, unique=True, null=True)  # noqa: DJ001  (links have none)
    issued_at = models.DateTimeField(auto_now_add=True)
    expires_at = models.DateTimeField(null=True, blank=True)
    revoked_at = models.DateTimeField(null=True, blank=True)

    def __str__(self) -> str:
        return f"key of {self.person}"


class FailedSignIn(models.Model):
    """`source` is a hash of the network address, or of a device that has signed in before."""

    source = models.CharField(max_length=64, db_index=True)
    at = models.DateTimeField(db_index=True)

    def __str__(self) -> str:
        return f"failed sign-in at {self.at}"
