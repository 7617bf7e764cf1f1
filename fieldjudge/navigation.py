"""The links that each role is offered for an event and for a track."""

from dataclasses import dataclass
from typing import Any

from django import template
from django.urls import reverse

from competition.access import Can, allows
from competition.models import Event, Track
from scoring.text import Text

register = template.Library()


@dataclass(frozen=True)
class _Page:
    route: str
    label: Text
    can: Can | None
    needs_files: bool = False


_OWN_RESULT = Text("Our result", "本队成绩")
_EVENT_PAGES = (
    _Page("event-board", Text("Live event", "赛事直播"), None),
    _Page("event-setup", Text("Set up the event", "赛事设置"), Can.ORGANISE),
    _Page("event-officials", Text("Officials and cards", "工作人员与登录卡"), Can.ORGANISE),
    _Page("event-screens", Text("Screens", "大屏与公告"), Can.ORGANISE),
    _Page("event-seal", Text("Seal", "电子签章"), Can.ORGANISE),
    _Page("event-desk", Text("Desk", "提交台"), Can.RECEIVE),
)
_TRACK_PAGES = (
    _Page("board", Text("Leaderboard", "排名"), None),
    _Page("rules", Text("Rules", "规则"), None),
    _Page("running-order", Text("Running order", "上场顺序"), None),
    _Page("track-teams", Text("Teams and draw", "队伍与抽签"), Can.ORGANISE),
    _Page("reference", Text("Rulings and reference", "裁定口径与标准值"), Can.SET_REFERENCE),
    _Page("entry", Text("Enter runs", "录入"), Can.ENTER),
    _Page("desk", Text("Desk", "提交台"), Can.RECEIVE, needs_files=True),
    _Page("oversight", Text("Head judge", "裁判长"), Can.DECIDE),
    _Page("sheets", Text("Sheets", "成绩单"), Can.SIGN),
    _Page("appeals", Text("Appeals", "申诉"), Can.REVIEW),
    _Page("finalise", Text("Finalise", "定榜"), Can.REVIEW),
    _Page("export", Text("Export and verify", "导出与核验"), Can.REVIEW),
)


@register.simple_tag(takes_context=True)
def pages_of(context: Any, scope: Event | Track) -> list[dict[str, Any]]:
    request = context["request"]
    own = [role.team_id for role in getattr(request.user, "held_roles", ()) if role.team_id and role.track == scope]
    urls = (reverse("team-page", args=[team_id]) for team_id in own)
    links = [{"url": url, "label": _OWN_RESULT, "current": request.path == url} for url in urls]
    for page in _TRACK_PAGES if isinstance(scope, Track) else _EVENT_PAGES:
        if isinstance(scope, Track) and page.needs_files and not scope.rules.files:
            continue
        if allows(request.user, page.can, scope) if page.can else not isinstance(scope, Track) or scope.is_public:
            url = reverse(page.route, args=[scope.pk])
            links.append({"url": url, "label": page.label, "current": request.path == url})
    return links
