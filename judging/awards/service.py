"""Sets awards through the ledger. A final track refuses all but the design of its certificates."""

from __future__ import annotations

import uuid
from collections.abc import Sequence
from dataclasses import asdict

from django.db import transaction

from competition.errors import Refused
from competition.models import Event, Person, Team, Track
from judging.ledger._awards import AWARD_GIVEN, AWARD_WITHDRAWN, AWARDS_SET, CERTIFICATE_DESIGNED, awards_in, quota_of
from judging.ledger.writer import writing
from judging.sheets._certificates.design import Design, design_of
from judging.standings.results import track_results
from scoring.awards import AWARD_NAME, Awards
from scoring.run import Status
from scoring.text import Text


def set_quota(*, tracks: Sequence[Track], quota: Awards, by: Person | None) -> None:
    """The grades and the rounding of `quota`, on all of `tracks` or on none."""
    with transaction.atomic():
        for track in sorted(tracks, key=lambda each: each.pk):
            with writing(track, by=by) as ledger:
                if quota_of(awards_in(ledger.state)) != quota_of(quota):
                    ledger.append(AWARDS_SET, quota_of(quota))


def give_award(*, team: Team, name: str, reason: str, by: Person | None, uid: uuid.UUID | None = None) -> int:
    """Gives the number of its record, by which it is withdrawn."""
    payload = {"team": team.pk, "award": AWARD_NAME.parse(name)}
    with writing(team.track, by=by) as ledger:
        if uid and (earlier := ledger.repeated(uid, AWARD_GIVEN, payload, reason=reason)):
            return earlier.seq
        result = track_results(team.track, ledger.state).of_team(team.pk)
        if result is None or result.row.status is Status.DSQ:
            message = Text(
                "{team} is disqualified or removed, so it gets no award.", "{team}已被取消资格或移除，不能获奖。"
            )
            raise Refused(message.format(team=team.name), code="not_eligible")
        if any(each.name == payload["award"] for each in awards_in(ledger.state).special.get(result.team["name"], ())):
            message = Text("{team} already has this award.", "{team}已获得该奖项。")
            raise Refused(message.format(team=team.name), code="already_given")
        return ledger.append(AWARD_GIVEN, payload, reason=reason, uid=uid).seq


def withdraw_award(*, track: Track, given: int, reason: str, by: Person | None) -> None:
    with writing(track, by=by) as ledger:
        award = ledger.state["awards"].get("special", {}).get(str(given))
        if award is None:
            raise Refused(Text("This award has already been withdrawn.", "该奖项已被撤销。"), code="not_given")
        ledger.append(AWARD_WITHDRAWN, {"given": given, "team": award["team"], "award": award["name"]}, reason=reason)


def _set_design(*, event: Event, design: Design, by: Person | None) -> None:
    """On every track, so that each export has it."""
    tracks = list(event.tracks.order_by("pk"))
    if not tracks:
        raise Refused(Text("Add a track to the event first.", "请先为赛事添加赛道。"), code="no_track")
    with transaction.atomic():
        for track in tracks if design != design_of(event) else ():
            with writing(track, by=by) as ledger:
                ledger.append(CERTIFICATE_DESIGNED, asdict(design))
