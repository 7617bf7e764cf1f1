"""The event's teams, and the import of its registration sheet: choose the file, correct the preview, confirm."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from django import forms
from django.contrib import messages
from django.core import signing
from django.db import transaction
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_safe

from competition.access import Can, actor, requires
from competition.errors import Refused
from competition.forms import Form, page, posted, reason_field, saved_as, words
from competition.glyphs import glyph_report, missing_glyphs
from competition.language import say
from competition.models import Event
from competition.organiser import _squads
from competition.organiser._signup.columns import Holds, Page, guess_columns, is_private, open_pages, without_private
from competition.organiser._signup.plan import LEAVE_OUT, Plan
from competition.organiser._signup.rows import read_rows
from competition.organiser._signup.service import import_plan
from scoring.readers.sheets import Row
from scoring.text import Text

_BLANK = Text(
    "No.,Track,Team number,Team,School,Division,Members,Advisers", "序号,赛道,队伍编号,队名,学校,组别,队员,指导教师"
)
_STATES = ("faulty", "changed", "new", "same")
_STALE = Text(
    "The preview had changed, so nothing was imported. Check it again.", "预览内容已有变化，因此尚未导入。请重新核对。"
)


class SheetForm(Form):
    table = forms.FileField(
        label=words("Registration sheet (Excel or CSV)", "报名表（Excel 或 CSV）"),
        help_text=words(
            "One sheet for all tracks. You check a preview before anything is saved.",
            "所有赛道一张表。保存前可先核对预览。",
        ),
    )


class PreviewForm(Form):
    """`sheet` carries the file's rows, signed, so that the server keeps nothing that is not imported."""

    sheet = forms.CharField()
    fill_down = forms.BooleanField(
        label=words("A blank cell repeats the one above (merged cells)", "空白单元格同上（合并单元格）"), required=False
    )
    reason = reason_field(
        words("Needed to change a team that has checked in or begun.", "修改已检录或已上场的队伍时必填。")
    )


@require_safe
@requires(Can.ORGANISE)
def event_teams(request: HttpRequest, event: Event) -> HttpResponse:
    if "blank" not in request.GET:
        return _teams_page(request, event, SheetForm())
    # Excel takes a CSV file for UTF-8 only if it starts with a byte-order mark.
    response = HttpResponse(f"\ufeff{say(_BLANK)}\r\n", content_type="text/csv; charset=utf-8")
    response["Content-Disposition"] = content_disposition_header(True, say(Text("teams.csv", "报名表.csv"))) or ""
    return response


@requires(Can.ORGANISE)
def event_import(request: HttpRequest, event: Event) -> HttpResponse:
    is_upload = request.method == "POST" and "sheet" not in request.POST
    upload = SheetForm(request.POST, request.FILES) if is_upload else SheetForm()
    if upload.is_valid():
        table = upload.cleaned_data["table"]
        with upload.showing_problems(), saved_as(table.name, table.read()) as path:
            pages = open_pages(path)
            stored = [(each.name, each.headings, each.rows) for each in pages]
            form = PreviewForm({"sheet": signing.dumps(stored, salt=str(event.uid), compress=True)})
            return _preview(request, event, pages, form)
    if is_upload or not posted(request):
        return _teams_page(request, event, upload)
    try:
        stored = signing.loads(request.POST["sheet"], salt=str(event.uid))
    except signing.BadSignature:
        messages.error(
            request, say(Text("The preview is damaged. Choose the file again.", "预览内容已损坏。请重新选择文件。"))
        )
        return redirect("event-teams", event.pk)
    pages = [Page(name, headings, [Row(*row) for row in rows]) for name, headings, rows in stored]
    return _preview(request, event, pages, PreviewForm(request.POST))


def _teams_page(request: HttpRequest, event: Event, form: SheetForm) -> HttpResponse:
    context = {"event": event, "squads": _squads.squads_of(event), "tracks": event.tracks.all(), "form": form}
    return page(request, "organiser/event_teams.html", context)


def _preview(request: HttpRequest, event: Event, pages: Sequence[Page], form: PreviewForm) -> HttpResponse:
    told = _told(request.POST, "column")
    holds = {
        heading: Holds(told[heading]) if told.get(heading) in [*Holds] else guess
        for heading, guess in guess_columns(pages).items()
    }
    ticked = {int(pk) for pk in request.POST.getlist("remove") if pk.isdecimal() and len(pk) < 20}
    context: dict[str, Any] = {"event": event, "form": form, "ticked": ticked, "meanings": list(Holds)}
    context["columns"] = [(each, holds[each], _example(pages, each)) for each in holds if not is_private(each)]
    context["private"] = [heading for heading in holds if is_private(heading)]
    is_import = form.is_valid() and posted(request, "import")
    with form.showing_problems(), transaction.atomic():
        context["rows"] = rows = read_rows(pages, holds, fill_down=form.cleaned_data["fill_down"])
        if is_import:
            _squads.lock(event)
        plan = Plan(event, rows.said, _told(request.POST, "track"), _told(request.POST, "division"))
        lines = sorted(plan.lines, key=lambda line: _STATES.index(line.state))
        context |= {
            "plan": plan,
            "lines": lines,
            "counts": dict(plan.counts),
            "digest": plan.digest,
            "leave_out": LEAVE_OUT,
            "track_choices": list(plan.tracks.items()),
        }
        # On a second import that raises no question, the changes come first.
        is_plain = not (plan.counts.keys() & {"new", "faulty"} or rows.has_gaps or rows.unread or told)
        context["is_folded"] = is_plain and bool(plan.lines)
        names = (name for line in plan.due for name in (line.name, line.organisation, *line.members, *line.advisers))
        context["unprintable"] = glyph_report(missing_glyphs(names))
        if is_import:
            if plan.due and request.POST.get("digest") != plan.digest:
                raise Refused(_STALE, code="stale")
            reason = form.cleaned_data["reason"]
            import_plan(event=event, plan=plan, remove=ticked, reason=reason, by=actor(request))
            _report(request, context["counts"], sum(team.pk in ticked for team in plan.absent))
            return redirect("event-teams", event.pk)
    response = page(request, "organiser/signup.html", context)
    response["Cache-Control"] = "private, no-cache"
    return response


def _report(request: HttpRequest, counts: dict[str, int], removed: int) -> None:
    done = Text("Teams imported: {new} new, {changed} changed.", "导入完成：新增 {new} 支，变更 {changed} 支。")
    messages.success(request, say(done.format(new=counts.get("new", 0), changed=counts.get("changed", 0))))
    if removed:
        messages.success(request, say(Text("Entries removed: {n}.", "已移除 {n} 项报名。").format(n=removed)))
    if faulty := counts.get("faulty"):
        left = Text(
            "Teams left out: {n}. Correct the sheet and import it again.",
            "有 {n} 支队伍未导入。请改正报名表后再次导入。",
        )
        messages.warning(request, say(left.format(n=faulty)))


def _told(data: QueryDict, what: str) -> dict[str, str]:
    return {name.removeprefix(f"{what}:"): str(data[name]) for name in data if name.startswith(f"{what}:")}


def _example(pages: Sequence[Page], heading: str) -> str:
    cells = (row.cells[each.headings.index(heading)] for each in pages if heading in each.headings for row in each.rows)
    return without_private(next(filter(None, cells), ""))
