"""The awards of one track, and of a whole event."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.views.decorators.http import require_http_methods, require_safe

from competition.access import Can, actor, allows, requires
from competition.forms import cleaned_data, page, posted
from competition.language import say
from competition.models import Event, Track
from judging.awards import service
from judging.awards._forms import QuotaForm, SpecialForm, WithdrawalForm, usual_quota
from judging.awards._preview import preview
from judging.files.download import streamed
from judging.ledger._awards import quota_of
from judging.sheets._certificates.faces import Recipient
from judging.sheets._winners import people_of
from judging.sheets._workbook import REHEARSAL, XLSX, Cell, xlsx_of
from judging.sheets.kinds import PRINT_LANGUAGES
from judging.sheets.printing import Order
from judging.standings.results import TrackResults, track_results
from scoring.awards import Awards
from scoring.findings import Problem
from scoring.text import COMMA, Text

_HEADINGS = (
    Text("Track", "赛道"),
    Text("Division", "组别"),
    Text("Award", "奖项"),
    Text("Team", "队伍"),
    Text("Organisation", "单位"),
    Text("Members", "队员"),
    Text("Advisers", "指导教师"),
    Text("Rank", "名次"),
    Text("Total", "总分"),
    Text("Reason", "获奖理由"),
    Text("Result is", "成绩状态"),
)


@requires(Can.REVIEW)
@require_http_methods(["GET", "HEAD", "POST"])
def track_awards(request: HttpRequest, track: Track) -> HttpResponseBase:
    may_set = allows(request.user, Can.SET_REFERENCE, track)
    if request.method == "POST" and not may_set:
        raise PermissionDenied
    results, special = track_results(track), SpecialForm(posted(request, "give"), track)
    state, saved = results.state, results.setup.awards
    editable = may_set and not state["final"]
    quota, shown, done = _take_quota(request, [track], saved if saved.grades or not editable else None)
    if done or _take_special(request, track, special):
        return redirect("track-awards", track.pk)
    context = {
        "track": track,
        "final": state["final"],
        "editable": editable,
        "quota": quota,
        "previews": [_previewed(track, results, shown)],
        "special": special,
        "given": [
            award | {"seq": seq, "result": result}
            for seq, award in sorted(state["awards"].get("special", {}).items(), key=lambda item: int(item[0]))
            if (result := results.of_team(award["team"]))
        ],
        "awards": saved,
        "may_organise": allows(request.user, Can.ORGANISE, track.event),
        "languages": PRINT_LANGUAGES,
        "recipients": list(Recipient),
        "ranks": Order.ranks,
    }
    return page(request, "awards/track.html", context)


@requires(Can.ORGANISE)
@require_http_methods(["GET", "HEAD", "POST"])
def event_awards(request: HttpRequest, event: Event) -> HttpResponseBase:
    """Until the form is sent, each track shows its own grades if it has any."""
    scored = [(track, track_results(track)) for track in event.tracks.all()]
    open_tracks = [track for track, results in scored if not results.state["final"]]
    saved = next((results.setup.awards for track, results in scored if results.setup.awards.grades), None)
    quota, shown, done = _take_quota(request, open_tracks, saved)
    if done:
        return redirect("event-awards", event.pk)
    previews = []
    for track, results in scored:
        own = results.setup.awards
        keeps_own = results.state["final"] or (own.grades and not quota.is_bound)
        previews.append(_previewed(track, results, own if keeps_own else shown))
    return page(
        request, "awards/event.html", {"event": event, "quota": quota, "previews": previews, "open": len(open_tracks)}
    )


@requires(Can.ORGANISE)
@require_safe
def winners_file(request: HttpRequest, event: Event) -> HttpResponseBase:
    rows = [[say(each) for each in _HEADINGS], *(row for track in event.tracks.all() for row in _winners(track))]
    title = say(Text("Awards", "获奖名单"))
    return streamed(request, iter([xlsx_of(rows, title)]), f"{event.name} {title}.xlsx".replace("/", "_"), XLSX)


def _winners(track: Track) -> Iterator[Sequence[Cell]]:
    results = track_results(track)
    awards, people, divisions = results.setup.awards, people_of(results), results.setup.rulebook.divisions
    graded = awards.graded(each.row for each in results.teams)
    won = [(each, graded[name], "") for each in results.teams if (name := each.team["name"]) in graded]
    won += [
        (each, award.name, award.reason)
        for each in results.teams
        for award in awards.special.get(each.team["name"], ())
    ]
    standing = Text("final", "已定榜") if results.state["final"] else Text("provisional", "暂定")
    for result, award, reason in won:
        division, sheet, own = result.team["division"], result.row.sheet, people[result.team_id]
        yield [
            track.title,
            division and say(divisions.get(division, Text.of(division))),
            award,
            result.team["name"],
            result.team["organisation"],
            say(COMMA.join(own["members"])),
            say(COMMA.join(own["advisers"])),
            result.row.rank,
            Decimal(sheet.total.fixed) if sheet else None,
            reason,
            say(REHEARSAL if track.event.is_rehearsal else standing),
        ]


def _take_quota(request: HttpRequest, tracks: Sequence[Track], saved: Awards | None) -> tuple[QuotaForm, Awards, bool]:
    """The form, the quota to preview, and whether it was saved. With none `saved`, the usual one is proposed."""
    shown = usual_quota() if saved is None else saved
    form = QuotaForm(posted(request, "preview") or posted(request, "save"), shown)
    if form.is_valid():
        with form.showing_problems():
            shown = form.quota()
            if request.POST["do"] == "save":
                service.set_quota(tracks=tracks, quota=shown, by=actor(request))
                messages.success(request, say(Text("The grades are saved.", "奖项设置已保存。")))
                return form, shown, True
    return form, shown, False


def _take_special(request: HttpRequest, track: Track, form: SpecialForm) -> bool:
    if form.is_valid():
        with form.showing_problems():
            service.give_award(**form.cleaned_data, by=actor(request))
            messages.success(request, say(Text("The special award is given.", "已颁发单项奖。")))
            return True
    if not posted(request, "withdraw"):
        return False
    try:
        sent = cleaned_data(WithdrawalForm(request.POST))
        service.withdraw_award(track=track, given=sent["given"], reason=sent["reason"], by=actor(request))
        messages.success(request, say(Text("The special award is withdrawn.", "已撤销单项奖。")))
    except Problem as problem:
        messages.error(request, say(problem.message))
    return True


def _previewed(track: Track, results: TrackResults, quota: Awards) -> dict[str, Any]:
    saved = results.setup.awards
    return {
        "track": track,
        "final": results.state["final"],
        "unsaved": quota_of(quota) != quota_of(saved),
        "divisions": preview(results, quota) if quota.grades else None,
    }
