"""Enters the chosen teams for the final, and records the choice beside the totals that it was made on."""

from __future__ import annotations

import uuid
from collections.abc import Collection, Sequence

from django.db import transaction

from competition import roster
from competition.models import Person, Track
from competition.organiser import _squads, history, teams
from judging.stages.candidates import field_of
from scoring.exact import fixed
from scoring.findings import Problem
from scoring.text import Text

_DEPARTS = Text(
    "The ticked teams are not those that the totals now propose. Check them, and give the reason.",
    "勾选的队伍与按当前总分得出的建议名单不同。请核对，并填写理由。",
)
_DROPS = Text(
    "{name} is in the final already. Give the reason for taking it out.", "{name}已在决赛名单中。如需移出，请填写理由。"
)
_UNKNOWN = Text("The qualifiers' teams have changed. Tick the teams again.", "资格赛的队伍已有变动。请重新勾选。")


@transaction.atomic
def choose_finalists(
    *,
    final: Track,
    qualifiers: Sequence[Track],
    keys: Collection[str],
    places: int,
    reason: str,
    uid: uuid.UUID,
    by: Person,
) -> None:
    """A team of the final that ran no qualifier stays."""
    _squads.lock(final.event)
    with roster.locked(final):
        if history.is_repeat(final, uid):
            return
        field = field_of(qualifiers)
        chosen, proposed = [each for each in field.candidates if each.key in keys], field.proposal(places)
        if len(chosen) != len(set(keys)):
            raise Problem(_UNKNOWN)
        if not chosen:
            raise Problem(Text("Tick at least one team.", "请至少勾选一支队伍。"))
        if not reason and set(keys) != {each.key for each in proposed}:
            raise Problem(_DEPARTS, field="reason", code="reason_needed")
        entered = field._entered(teams.teams_of(final))
        for dropped in (entered[each.key] for each in field.candidates if each.key in entered and each.key not in keys):
            if not reason:
                raise Problem(_DROPS.format(name=dropped.name), field="reason", code="reason_needed")
            teams.remove_team(team=dropped, reason=reason, by=by)
        joining = [each for each in chosen if each.key not in entered]
        new = [
            teams.Details(
                name=each.team.name,
                organisation=each.team.organisation,
                members=each.team.members,
                division=each.division,
            )
            for each in joining
        ]
        teams.add_teams(track=final, teams=new, uid=uuid.uuid4(), by=by, squads=[each.team.squad for each in joining])
        payload = {
            "qualifiers": [track.title for track in qualifiers],
            "places": places,
            "totals": {each.team.name: fixed(each.total) for each in field.candidates},
            "proposed": [each.team.name for each in proposed],
            "chosen": [each.team.name for each in chosen],
        }
        roster.announce(final, "stage.chosen", payload, reason=reason, uid=uid, by=by)
