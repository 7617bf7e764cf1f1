"""What belongs to a team of the event, whichever tracks it enters: its number, its advisers and its card."""

from __future__ import annotations

import re
from collections.abc import Sequence

from django.db.models import Prefetch

from competition.errors import Refused
from competition.models import Event, Person, Role, RoleName, Squad, Team, Track
from scoring.kinds import Words
from scoring.readers.text import fold
from scoring.text import Text
from tracks.folder.layout import spelling_key

NUMBER = Words(40)


def lock(event: Event) -> None:
    """Until the transaction ends. Take it before any track's lock."""
    Event.objects.select_for_update(no_key=True).get(pk=event.pk)


def number_key(number: str) -> str:
    """A-03 and a3 are one number, since a spreadsheet drops leading zeros."""
    parts = re.findall(r"\d+|[^\W\d_]+", fold(number).casefold())
    return "-".join(part.lstrip("0") or "0" for part in parts) or number


def squads_of(event: Event) -> list[Squad]:
    """Those that enter a track, by number."""
    entries = Prefetch("teams", Team.objects.select_related("track", "division__track"))
    squads = [squad for squad in event.squads.prefetch_related(entries) if squad.entries]
    return sorted(
        squads, key=lambda squad: (not squad.number, [each.zfill(40) for each in number_key(squad.number).split("-")])
    )


def squad_for(track: Track, number: str, name: str, organisation: str, members: Sequence[str]) -> Squad:
    """The team that a new entry belongs to: by its number, else by its name with its organisation, else a new one."""
    for squad in squads_of(track.event):
        if spelling_key(squad.name) != spelling_key(name) or any(team.track == track for team in squad.entries):
            continue
        are_others = members and squad.members and not set(members) & set(squad.members)
        is_alike = organisation and squad.organisation == organisation and not are_others
        if number_key(squad.number) == number_key(number) if number and squad.number else is_alike:
            return squad
    return Squad.objects.create(event=track.event)


def describe(squad: Squad, *, number: str, advisers: Sequence[str]) -> None:
    """A team that has left every track gives its number up."""
    others = squad.event.squads.exclude(pk=squad.pk).exclude(number="") if number and number != squad.number else ()
    for other in (each for each in others if number_key(each.number) == number_key(number)):
        if other.entries:
            message = Text("The number {number} belongs to {name}.", "编号 {number} 已属于{name}。")
            raise Refused(message.format(number=other.number, name=other.name), field="number", code="number_taken")
        Squad.objects.filter(pk=other.pk).update(number="")
    squad.number, squad.advisers = number, list(advisers)
    squad.save(update_fields=["number", "advisers"])


def extend_card(squad: Squad) -> None:
    """The card that a team has opens the tracks that it enters later."""
    if person := Person.objects.filter(roles__team__squad=squad, roles__team__removed=False).order_by("pk").first():
        for team in squad.teams.filter(removed=False, roles=None):
            Role.objects.create(person=person, name=RoleName.TEAM, event=squad.event, track=team.track, team=team)
