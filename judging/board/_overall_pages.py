"""The organiser sets overall standings up, and downloads them. Both show the true results, whatever is frozen."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from decimal import Decimal

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_http_methods, require_safe

from competition.access import Can, requires
from competition.forms import page, posted
from competition.language import say
from competition.models import Event
from judging.board import service
from judging.board._overall import Entrant, Source, entrants_of, overall_document, team_identities
from judging.board._overall_form import OverallForm
from judging.board.models import Overall
from judging.sheets._workbook import Cell, xlsx_of
from judging.standings.document import Document, public_document
from judging.standings.results import Stage, track_results
from scoring.text import COMMA, Text

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_MOST_NAMES = 8
_NO_SCHOOL = Text(
    "These teams have no school, and count for none: {names}.", "以下队伍未填写学校，不计入任何学校：{names}。"
)
_UNSCORED = Text(
    "These teams have run, but have no score yet: {names}.", "以下队伍已上场但尚未出分，暂未计入：{names}。"
)
_NO_GRADES = Text(
    "These tracks have no grades, and give no points: {names}.", "以下赛道未设奖项等级，不产生积分：{names}。"
)
_NO_POINTS = Text("These grades give no points: {names}.", "以下奖项等级未设积分，按 0 分计：{names}。")
_JOINED = Text(
    "Entries with the same name and school are taken for one team: {names}. To part them, give them team numbers.",
    "队名和学校均相同的报名视为同一支队伍：{names}。若不是同一支队伍，请为其填写队伍编号。",
)
_APART = Text(
    "Different teams share a name, and are listed apart: {names}.", "以下队名属于不同的队伍，分别排名：{names}。"
)


@require_http_methods(["GET", "HEAD", "POST"])
@requires(Can.ORGANISE)
def set_up(request: HttpRequest, event: Event, overall_id: int | None = None) -> HttpResponse:
    if overall_id is None:
        title = say(Text("School standings", "团体总分"))
        overall = Overall(event=event, title=title, of=Overall.Of.SCHOOLS, by=Overall.By.RANKS, best=1)
    else:
        overall = get_object_or_404(event.overalls, pk=overall_id)
    if overall.pk and posted(request, "remove"):
        service._remove_overall(overall)
        messages.success(request, say(Text("{title} is removed.", "已删除“{title}”。").format(title=overall.title)))
        return redirect("event-screens", event.pk)
    sources = _true_sources(event)
    form = OverallForm(posted(request), overall, sources)
    if form.is_valid() and posted(request, "save"):
        service._save_overall(overall)
        messages.success(request, say(Text("{title} is saved.", "已保存“{title}”。").format(title=overall.title)))
        return redirect("overall", event.pk, overall.pk)
    context = {"event": event, "form": form, "overall": overall}
    if overall.weights and not form.errors:
        entrants = entrants_of([event.pk]).get(event.pk, {})
        document = overall_document(overall, sources, entrants)
        lists = [(each["division"] and Text.load(each["division"]), each["rows"]) for each in document["lists"]]
        doubts = list(_doubts(overall, sources, entrants))
        context |= {"preview": document, "rule": Text.load(document["rule"]), "lists": lists, "doubts": doubts}
    return page(request, "board/overall_set_up.html", context)


@require_safe
@requires(Can.ORGANISE)
def download(request: HttpRequest, event: Event, overall_id: int) -> HttpResponse:
    overall = get_object_or_404(event.overalls, pk=overall_id)
    document = overall_document(overall, _true_sources(event), entrants_of([event.pk]).get(event.pk, {}))
    content = xlsx_of(_table(event, document), say(Text("Overall standings", "总排名")))
    disposition = content_disposition_header(True, f"{' '.join(overall.title.replace('/', ' ').split())}.xlsx")
    return HttpResponse(content, content_type=_XLSX, headers={"Content-Disposition": disposition})


def _true_sources(event: Event) -> list[Source]:
    scored = ((track, track_results(track)) for track in event.tracks.all())
    return [
        Source(str(track.uid), public_document(track, each), each.setup.rulebook.divisions) for track, each in scored
    ]


def _doubts(overall: Overall, sources: Sequence[Source], entrants: Mapping[int, Entrant]) -> Iterator[Text]:
    """What could make the list other than the organiser means it."""
    counted = [each for each in sources if each.uid in overall.weights]
    rows = [row for each in counted for row in each.document["standings"]]
    found = {_UNSCORED: [row["team"] for row in rows if row["stage"] in (Stage.MEASURING, Stage.BLOCKED)]}
    if overall.by == Overall.By.GRADES:
        found[_NO_GRADES] = [each.document["title"] for each in counted if not each.document.get("awards")]
        grades = [name for each in counted for name in each.document.get("awards", ())]
        found[_NO_POINTS] = [name for name in grades if name not in overall.points]
    if overall.of == Overall.Of.SCHOOLS:
        found[_NO_SCHOOL] = [row["team"] for row in rows if not row["organisation"].strip()]
    else:
        identities = team_identities(counted, entrants)
        named: list[tuple[str, Hashable]] = [(row["team"], identities[row["team_id"]]) for row in rows]
        found[_JOINED] = [name for (name, who), count in Counter(named).items() if count > 1 and isinstance(who, tuple)]
        found[_APART] = [name for name, count in Counter(name for name, _ in set(named)).items() if count > 1]
    for message, names in found.items():
        if listed := sorted(set(names)):
            yield message.format(names=COMMA.join(listed[:_MOST_NAMES] + ["…"] * (len(listed) > _MOST_NAMES)))


def _table(event: Event, document: Document) -> Iterator[list[Cell]]:
    standing = Text("final", "已定榜") if document["final"] else Text("provisional", "暂定")
    status = "演练，不计成绩 Rehearsal: counts for nothing" if event.is_rehearsal else say(standing)
    of_teams = document["of"] == Overall.Of.TEAMS
    who = [Text("Team", "队伍")] * of_teams + [Text("School", "学校")]
    yield [
        *map(say, (Text("Division", "组别"), Text("Rank", "名次"), *who, Text("Total", "总分"))),
        *(track["title"] for track in document["tracks"]),
        *map(say, (Text("Working", "计算过程"), Text("Result is", "成绩状态"))),
    ]
    for each in document["lists"]:
        for row in each["rows"]:
            yield [
                each["division"] and say(Text.load(each["division"])),
                row["rank"],
                row["name"],
                *[row["organisation"]] * of_teams,
                *(figure and Decimal(figure) for figure in (row["total"], *row["parts"])),
                row["working"],
                status,
            ]
