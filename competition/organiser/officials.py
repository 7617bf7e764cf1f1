"""Appoints an event's officials, and issues and revokes their cards and those of its teams."""

from __future__ import annotations

import uuid
from collections.abc import Sequence
from dataclasses import dataclass

from django.db import transaction

from competition.access import Can, allows
from competition.errors import Refused
from competition.models import ROLE_LABELS, Event, Person, Role, RoleName, SignInKey, Team, Track
from competition.organiser import _rehearsal, _squads
from competition.signin import keys
from scoring.compounds import ListOf
from scoring.findings import Problem
from scoring.text import Text


@dataclass(frozen=True)
class Holder:
    """Somebody who may have a card. A team has no `role` until its first card.

    `team` is the first of a team's `entries`, and `roles` are those on all of them. Cards that an older release printed
    for each track are held by several people.
    """

    role: Role | None
    team: Team | None = None
    entries: Sequence[Team] = ()
    roles: Sequence[Role] = ()

    @property
    def people(self) -> list[Person]:
        return list(dict.fromkeys(role.person for role in (self.role, *self.roles) if role))

    @property
    def tracks(self) -> list[Track]:
        return [team.track for team in self.entries] or ([self.track] if self.track else [])

    @property
    def name(self) -> str:
        return self.team.name if self.team else self.role.person.name if self.role else ""

    @property
    def label(self) -> Text:
        return self.role.label if self.role else ROLE_LABELS[RoleName.TEAM]

    @property
    def track(self) -> Track | None:
        return self.team.track if self.team else self.role.track if self.role else None

    @property
    def keys(self) -> list[SignInKey]:
        return [key for person in self.people for key in person.keys.all()]

    @property
    def card(self) -> SignInKey | None:
        return next((key for key in self.keys if key.code_hash and not key.revoked_at), None)

    @property
    def choice(self) -> str:
        """Names the holder in a form. It changes with each card, so a form sent twice cannot void a printed one."""
        who = f"team-{self.team.pk}" if self.team else f"role-{self.role and self.role.pk}"
        return f"{who}-{len(self.keys)}"


def holders(event: Event) -> list[Holder]:
    """The officials, then the teams."""
    found = event.roles.select_related("person", "track").prefetch_related("person__keys")
    roles = sorted(
        found, key=lambda role: (role.track_id or 0, RoleName.values.index(role.name), role.seat or 0, role.pk)
    )
    everyone = [Holder(role) for role in roles if not role.team_id]
    for entries in (squad.entries for squad in _squads.squads_of(event)):
        own = [role for team in entries for role in roles if role.team_id == team.pk]
        everyone.append(Holder(own[0] if own else None, entries[0], entries, own))
    return everyone


def panel_size(track: Track) -> int:
    panels = [each.kind for each in track.rules.inputs if each.panel]
    return max((kind.length or 0 for kind in panels if isinstance(kind, ListOf)), default=0)


@transaction.atomic
def appoint_official(
    *, event: Event, name: str, role: RoleName, track: Track | None, seat: int | None, uid: uuid.UUID
) -> None:
    _squads.lock(event)
    if Person.objects.filter(handle=uid).exists():
        return
    _check_post(role, track, seat)
    keys.appoint(name=name, role=role, event=event, track=track, seat=seat, handle=uid)
    _rehearsal.mirror_roles(event)


@transaction.atomic
def issue_cards(*, event: Event, choices: Sequence[str], by: Person) -> list[tuple[Holder, keys.Card]]:
    """One for each person, whatever the number of their roles."""
    cards: dict[Person, tuple[Holder, keys.Card]] = {}
    for holder in _chosen(event, choices, by):
        person, *others = holder.people or [
            keys.appoint(name=holder.name, role=RoleName.TEAM, event=event, team=holder.team)
        ]
        for other in others:
            keys.revoke(other)
            other.roles.filter(team__in=holder.entries).delete()
        for team in holder.entries:
            Role.objects.get_or_create(person=person, name=RoleName.TEAM, event=event, track=team.track, team=team)
        if person not in cards:
            cards[person] = (holder, keys.issue_card(person))
    _rehearsal.mirror_roles(event)
    return list(cards.values())


@transaction.atomic
def revoke_cards(*, event: Event, choices: Sequence[str], by: Person, dismiss: bool) -> None:
    """With `dismiss`, an official also loses the role, and so frees a panel seat. The ledger keeps the name."""
    for holder in _chosen(event, choices, by):
        if by in holder.people:
            message = Text(
                "You would lock yourself out. Print yourself a new card instead, which voids the old one.",
                "这样会使您自己无法登录。请改为给自己打印新卡，旧卡随即作废。",
            )
            raise Refused(message, code="own_card")
        is_dismissed = dismiss and not holder.team
        if is_dismissed and holder.role:
            holder.role.delete()
        for person in holder.people:
            if not (is_dismissed and person.roles.filter(event__rehearsal_of=None).exists()):
                keys.revoke(person)
    _rehearsal.mirror_roles(event)


def _chosen(event: Event, choices: Sequence[str], by: Person) -> list[Holder]:
    _squads.lock(event)
    chosen = [holder for holder in holders(event) if holder.choice in choices]
    if not choices:
        raise Problem(Text("Tick at least one name.", "请至少勾选一项。"))
    if len(chosen) != len(set(choices)):
        message = Text(
            "The cards have changed since this page was loaded, so nothing was done. Tick the names again.",
            "本页打开后登录卡已有变动，因此未执行任何操作。请重新勾选。",
        )
        raise Refused(message, code="stale")
    for holder in chosen:
        # A card opens every event of its holder, so it must not pass through the hands of a stranger to one of them.
        roles = Role.objects.filter(person__in=holder.people, event__rehearsal_of=None).select_related("event")
        if not all(allows(by, Can.ORGANISE, role.event) for role in roles):
            message = Text(
                "{name} also serves an event that you do not organise. Ask the owner.",
                "{name} 还在您不负责的其他赛事中任职。请联系管理员办理。",
            )
            raise Refused(message.format(name=holder.name), code="other_event")
    return chosen


def _check_post(role: RoleName, track: Track | None, seat: int | None) -> None:
    if role == RoleName.ORGANISER and track:
        message = Text(
            "An organiser serves the whole event. Choose that.", "赛事组织者负责整个赛事，请选择“整个赛事”。"
        )
        raise Problem(message, field="track")
    if seat is not None:
        _check_seat(role, track, seat)


def _check_seat(role: RoleName, track: Track | None, seat: int) -> None:
    if track is None or role not in (RoleName.JUDGE, RoleName.HEAD_JUDGE) or not panel_size(track):
        message = Text(
            "Only a judge on a track with a panel has a seat. Choose that track, or leave this blank.",
            "只有设评分组的赛道的裁判才有席位。请选择该赛道，或将此项留空。",
        )
        raise Problem(message, field="seat")
    if seat > panel_size(track):
        raise Problem(
            Text("The panel has {n} seats.", "评分组共 {n} 个席位。").format(n=panel_size(track)), field="seat"
        )
    if taken := track.roles.filter(seat=seat).first():
        message = Text("{name} has this seat. Dismiss them first.", "该席位已由{name}担任。请先免去其职务。")
        raise Refused(message.format(name=taken.person.name), field="seat", code="seat_taken")
