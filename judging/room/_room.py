"""An event's control room, for one official."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from django.urls import reverse

from competition.access import Can, Visitor, allows
from competition.models import Event, Track
from judging.room._panel import Action, Panel
from judging.room._watch import look_at
from scoring.text import Text

_STEPS = (
    ({"Teams"}, "event-teams", Text("Import the registration sheet", "导入报名表")),
    ({"Officials", "Panel"}, "event-officials", Text("Appoint the officials", "任命工作人员")),
    ({"Draw", "Heats"}, "event-schedule", Text("Draw and plan all tracks", "全部赛道抽签与排场")),
    ({"Cards"}, "event-officials", Text("Print the cards", "打印登录卡")),
    ({"Check-in"}, "event-check-in", Text("Open the check-in", "开始检录")),
)
"""The items of readiness that one page settles for all tracks."""


@dataclass(frozen=True)
class Room:
    event: Event
    panels: Sequence[Panel]
    viewer: Visitor

    @property
    def runs(self) -> int:
        return sum(each.survey.runs for each in self.panels)

    @property
    def done(self) -> int:
        return sum(each.survey.done for each in self.panels)

    @property
    def final(self) -> int:
        return sum(each.survey.phase.is_final for each in self.panels)

    @property
    def due(self) -> int:
        """How many tracks wait for the viewer."""
        return sum(bool(each.action and each.action.due) for each in self.panels)

    @property
    def shows_backups(self) -> bool:
        scopes: list[Event | Track] = [self.event, *(each.track for each in self.panels)]
        return any(allows(self.viewer, Can.REVIEW, scope) for scope in scopes)

    @property
    def action(self) -> Action | None:
        """What is best done for all tracks at once, until the first has started."""
        if not allows(self.viewer, Can.ORGANISE, self.event):
            return None
        if not self.panels:
            return Action(Text("Add the tracks", "添加赛道"), reverse("event-setup", args=[self.event.pk]))
        if not all(each.survey.phase.is_before_start for each in self.panels):
            return None
        # A final has no teams until its qualifiers are over.
        surveys = [each.survey for each in self.panels if each.survey.runs or not each.track.rules.qualifiers]
        lacking = {item.label.en for survey in surveys for item in survey.to_set_up}
        steps = (
            Action(label, reverse(route, args=[self.event.pk])) for items, route, label in _STEPS if items & lacking
        )
        return next(steps, None)


def works_on(viewer: Visitor, track: Track) -> bool:
    return any(allows(viewer, can, track) for can in (Can.REVIEW, Can.ENTER)) or (
        allows(viewer, Can.RECEIVE, track) and bool(track.rules.files)
    )


def room_of(event: Event, viewer: Visitor, *, lag_s: float = 0) -> Room:
    """Final tracks come last. One that has changed may be shown as it was up to `lag_s` ago."""
    tracks = [track for track in event.tracks.all() if works_on(viewer, track)]
    looks = zip(tracks, look_at(event, tracks, lag_s=lag_s), strict=True)
    panels = [Panel(track, survey, frozen, viewer) for track, (survey, frozen) in looks]
    return Room(event, sorted(panels, key=lambda each: each.survey.phase.is_final), viewer)
