"""The links that each role is offered for an event and for a track, grouped by the part of the day."""

from dataclasses import dataclass
from typing import Any

from django import template
from django.urls import reverse

from competition.access import Can, Visitor, allows, event_of
from competition.models import Event, Person, Track
from scoring.text import Text

register = template.Library()


@dataclass(frozen=True)
class _Page:
    route: str
    label: Text
    can: Can | None
    needs_files: bool = False


_BEFORE, _DURING, _AFTER = Text("Before", "赛前"), Text("During", "赛中"), Text("After", "赛后")
_PUBLIC = Text("Public", "公开")
_OWN_RESULT = Text("Our result", "本队成绩")
_ROOM = Text("Control room", "总控台")
_EVENT_PAGES = {
    _BEFORE: (
        _Page("event-setup", Text("Set up the event", "赛事设置"), Can.ORGANISE),
        _Page("event-teams", Text("Teams", "队伍"), Can.ORGANISE),
        _Page("event-schedule", Text("Draw and heats", "抽签与场次"), Can.ORGANISE),
        _Page("event-officials", Text("Officials and cards", "工作人员与登录卡"), Can.ORGANISE),
    ),
    _DURING: (
        _Page("event-check-in", Text("Check-in", "检录"), Can.ORGANISE),
        _Page("event-desk", Text("Desk", "提交台"), Can.RECEIVE),
        _Page("event-screens", Text("Screens", "大屏与公告"), Can.ORGANISE),
    ),
    _AFTER: (
        _Page("event-overall", Text("Overall standings", "总排名"), Can.ORGANISE),
        _Page("event-awards", Text("Awards", "奖项与证书"), Can.ORGANISE),
        _Page("event-seal", Text("Seal", "电子签章"), Can.ORGANISE),
    ),
    _PUBLIC: (_Page("event-board", Text("Live event", "赛事直播"), None),),
}
_TRACK_PAGES = {
    _BEFORE: (
        _Page("track-teams", Text("Teams and draw", "队伍与抽签"), Can.ORGANISE),
        _Page("rules-edit", Text("Rule editor", "规则编辑"), Can.SET_REFERENCE),
        _Page("reference", Text("Rulings and reference", "裁定口径与标准值"), Can.SET_REFERENCE),
    ),
    _DURING: (
        _Page("oversight", Text("Head judge", "裁判长"), Can.DECIDE),
        _Page("entry", Text("Enter runs", "录入"), Can.ENTER),
        _Page("desk", Text("Desk", "提交台"), Can.RECEIVE, needs_files=True),
        _Page("appeals", Text("Appeals", "申诉"), Can.REVIEW),
    ),
    _AFTER: (
        _Page("finalise", Text("Finalise", "定榜"), Can.REVIEW),
        _Page("sheets", Text("Sheets", "成绩单"), Can.SIGN),
        _Page("track-awards", Text("Awards", "奖项与证书"), Can.REVIEW),
        _Page("export", Text("Export and verify", "导出与核验"), Can.REVIEW),
    ),
    _PUBLIC: (
        _Page("board", Text("Leaderboard", "排名"), None),
        _Page("rules", Text("Rules", "规则"), None),
        _Page("running-order", Text("Running order", "上场顺序"), None),
    ),
}


@register.simple_tag(takes_context=True)
def pages_of(context: Any, scope: Event | Track) -> list[dict[str, Any]]:
    """Each has its `url`, `label` and `group`, and says whether it is `current`."""
    request = context["request"]

    def link(url: str, label: Text, group: Text | None = None) -> dict[str, Any]:
        return {"url": url, "label": label, "group": group, "current": request.path == url.partition("?")[0]}

    own = [role.team_id for role in getattr(request.user, "held_roles", ()) if role.team_id and role.track == scope]
    links = [link(reverse("team-page", args=[team_id]), _OWN_RESULT) for team_id in own]
    if _is_official(request.user, event := event_of(scope)):
        links.append(link(f"{reverse('home')}?event={event.pk}", _ROOM))
    for group, pages in (_TRACK_PAGES if isinstance(scope, Track) else _EVENT_PAGES).items():
        for page in pages:
            if isinstance(scope, Track) and page.needs_files and not scope.rules.files:
                continue
            if allows(request.user, page.can, scope) if page.can else not isinstance(scope, Track) or scope.is_public:
                links.append(link(reverse(page.route, args=[scope.pk]), page.label, group))
    return links


def _is_official(visitor: Visitor, event: Event) -> bool:
    return isinstance(visitor, Person) and (
        visitor.is_owner or any(role.event_id == event.pk and not role.team_id for role in visitor.held_roles)
    )
