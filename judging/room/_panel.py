"""One track as one person sees it: what waits, with the links that they may follow, and their next action."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property

from django.urls import reverse
from django.utils import timezone

from competition.access import Can, Visitor, allows
from competition.models import ROLE_LABELS, RoleName, Track
from judging.reference.readiness import Item, State
from judging.room import _waits
from judging.room._survey import Phase, Survey
from judging.room._waits import Door, Wait
from scoring.text import Text

_ON_TIME_WITHIN = timedelta(minutes=3)
_FAR_BEHIND = timedelta(minutes=20)
_SET_UP_ACTIONS = {
    "Teams": Text("Enter the teams", "录入队伍"),
    "Divisions": Text("Set the divisions", "填写组别"),
    "Draw": Text("Hold the draw", "抽签"),
    "Heats": Text("Plan the heats", "编排场次"),
    "Check-in": Text("Check the teams in", "检录"),
    "Reference": Text("Set the reference", "设置标准值"),
    "Officials": Text("Appoint officials", "任命工作人员"),
    "Panel": Text("Fill the panel", "任命评分组"),
    "Cards": Text("Print the cards", "打印登录卡"),
}
_OWN_WORK = (
    (Door(Can.DECIDE, "oversight"), Text("Watch the runs", "查看赛况")),
    (Door(Can.ENTER, "entry"), Text("Enter runs", "录入")),
    (Door(Can.RECEIVE, "desk"), Text("Receive files", "接收文件")),
    (Door(Can.SIGN, "sheets"), Text("See the sheets", "查看单据")),
    (Door(Can.ORGANISE, "track-teams"), Text("See the teams", "查看队伍")),
)
_AFTER_THE_END = ((Door(Can.REVIEW, "track-awards"), Text("Print certificates", "打印证书")),)


@dataclass(frozen=True)
class Action:
    """It is `due` if the track waits for it, and otherwise only the way to one's work."""

    label: Text
    url: str
    due: bool = True
    urgent: bool = False


@dataclass(frozen=True)
class Notice:
    """Something that waits. It has an `action` if this viewer can settle it, and a `url` if they can look at it."""

    label: Text
    tone: str
    whom: Text | None
    url: str | None = None
    action: Text | None = None
    count: int | None = None
    detail: Text | None = None
    pressing: bool = True


@dataclass(frozen=True)
class Panel:
    track: Track
    survey: Survey
    frozen: bool
    viewer: Visitor

    @cached_property
    def notices(self) -> list[Notice]:
        """Those who oversee the track see them all, and a judge or the desk only what they can act on."""
        found = [self._waiting(wait) for wait in _waits.IN_ORDER if wait in self.survey.waits]
        found += map(self._unready, self.survey.to_set_up)
        return [each for each in found if each.url or self._may(Can.REVIEW)]

    @property
    def by_whom(self) -> list[tuple[Text | None, list[Notice]]]:
        groups: dict[Text | None, list[Notice]] = {}
        for notice in self.notices:
            groups.setdefault(notice.whom, []).append(notice)
        return list(groups.items())

    @cached_property
    def action(self) -> Action | None:
        return next(self._actions(), None)

    @property
    def url(self) -> str | None:
        """A page of the track that is the viewer's own. Its tabs lead to the others."""
        return next((url for door, _ in _OWN_WORK if (url := self._through(door))), None)

    @property
    def marks(self) -> list[str]:
        """One for each run."""
        done, on_field = self.survey.done, len(self.survey.on_field)
        return ["done"] * done + ["now"] * on_field + [""] * (self.survey.left - on_field)

    @property
    def pace(self) -> tuple[Text, str] | None:
        """How late the next turn is, and the tone in which to say so. None without a plan."""
        late = self.survey.forecast.late(timezone.now()) if self.survey.forecast else None
        if late is None or late < _ON_TIME_WITHIN:
            return (
                (Text("On time", "准点"), "good") if late is not None and self.survey.phase is Phase.RUNNING else None
            )
        minutes = late // timedelta(minutes=1)
        words = Text("{n} min late", "晚 {n} 分钟") if minutes < 120 else Text("{h} hours late", "晚 {h} 小时")
        return words.format(n=minutes, h=minutes // 60), "warn" if late < _FAR_BEHIND else "bad"

    @property
    def end(self) -> datetime | None:
        """When the last run should be over, if that is today."""
        end = self.survey.forecast.end(timezone.now()) if self.survey.forecast else None
        return end if end and timezone.localdate(end) == timezone.localdate() else None

    def _actions(self) -> Iterator[Action]:
        phase = self.survey.phase
        for notice in self.notices:
            if notice.action and notice.url and (notice.pressing or phase is not Phase.RUNNING):
                yield Action(notice.action, notice.url, urgent=notice.tone == "bad" and not phase.is_before_start)
        if phase is Phase.CLOSING and self._may(Can.REVIEW):
            clear = self._may(Can.DECIDE) and self.survey.waits.keys() <= {_waits.NO_GRADES}
            label = Text("Finalise", "定榜") if clear else Text("See what is left", "查看定榜条件")
            yield Action(label, reverse("finalise", args=[self.track.pk]), clear)
        if phase.is_final and self.frozen and self._may(Can.REVIEW):
            yield Action(Text("Hold the ceremony", "颁奖揭晓"), reverse("ceremony", args=[self.track.pk]))
        if phase is Phase.READY and (url := self._through(Door(Can.ENTER, "entry"))):
            yield Action(Text("Start the first run", "开始比赛"), url)
        for door, label in _AFTER_THE_END if phase.is_final else _OWN_WORK:
            if url := self._through(door):
                yield Action(label, url, phase is Phase.RUNNING and not self._may(Can.REVIEW))

    def _waiting(self, wait: Wait) -> Notice:
        urls = [self._through(door, self.survey.first_run.get(wait)) for door in wait.doors]
        return Notice(
            wait.label,
            wait.tone,
            ROLE_LABELS[wait.whom] if wait.whom else None,
            next(filter(None, urls), None),
            wait.action if urls[0] else None,
            self.survey.waits[wait] if wait.counted else None,
            pressing=wait.pressing,
        )

    def _unready(self, item: Item) -> Notice:
        can = Can.SET_REFERENCE if item.url == reverse("reference", args=[self.track.pk]) else Can.ORGANISE
        may = allows(self.viewer, can, self.track.event if item.url.startswith("/events/") else self.track)
        action = _SET_UP_ACTIONS.get(item.label.en, item.label) if may and item.state is not State.CHECKING else None
        if action and item.url == reverse("track-stage", args=[self.track.pk]):
            action = Text("Choose the finalists", "确定决赛名单")
        url = item.url if may else None
        if item.label.en == "Check-in" and allows(self.viewer, Can.ORGANISE, self.track.event):
            url = reverse("event-check-in", args=[self.track.event_id])
        whom = ROLE_LABELS[RoleName.ORGANISER]
        return Notice(item.label, item.state.value, whom, url, action, detail=item.detail)

    def _through(self, door: Door, run_id: int | None = None) -> str | None:
        if not self._may(door.can) or (door.route == "desk" and not self.track.rules.files):
            return None
        url = reverse(door.route, args=[run_id if door.of_run else self.track.pk])
        return f"{url}#{door.anchor}" if door.anchor else url

    def _may(self, can: Can) -> bool:
        return allows(self.viewer, can, self.track)
