"""Imports teams from a table: choose the file, look at the preview, confirm."""

from __future__ import annotations

from django import forms
from django.contrib import messages
from django.core import signing
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_safe

from competition.access import Can, actor, requires
from competition.forms import Form, page, posted, saved_as, words
from competition.language import say
from competition.models import Track
from competition.organiser import team_table, teams
from scoring.findings import Problem
from scoring.text import Text


class TableForm(Form):
    table = forms.FileField(
        label=words("Table of teams (CSV or Excel)", "队伍名单（CSV 或 Excel）"),
        help_text=words(
            "Columns: team, and if you have them organisation, members and division.",
            "须有“队名”一列，可另有“单位”“队员”“组别”。",
        ),
    )
    fill_down = forms.BooleanField(
        label=words("A blank cell repeats the one above (merged cells)", "空白单元格同上（合并单元格）"), required=False
    )


def _ticked(request: HttpRequest, track: Track) -> list[teams.Details]:
    """The rows come back as they were shown, signed, so the file need not be kept."""
    try:
        chosen = [signing.loads(row, salt=str(track.uid)) for row in request.POST.getlist("row")]
    except signing.BadSignature:
        raise Problem(
            Text("The preview is damaged. Choose the file again.", "预览内容已损坏。请重新选择文件。")
        ) from None
    if not chosen:
        raise Problem(Text("No team was ticked. Choose the file again.", "未勾选任何队伍。请重新选择文件。"))
    return chosen


@requires(Can.ORGANISE)
def import_teams(request: HttpRequest, track: Track) -> HttpResponse:
    form = TableForm(posted(request, "preview"), request.FILES if posted(request, "preview") else None)
    confirm = Form(posted(request, "import"), auto_id=False)
    context: dict[str, object] = {"track": track, "form": form, "confirm": confirm}
    if confirm.is_valid():
        with confirm.showing_problems():
            chosen = _ticked(request, track)
            teams.add_teams(track=track, teams=chosen, uid=confirm.cleaned_data["uid"], by=actor(request))
            messages.success(request, say(Text("Teams imported: {n}.", "已导入 {n} 支队伍。").format(n=len(chosen))))
            return redirect("track-teams", track.pk)
    if form.is_valid():
        table = form.cleaned_data["table"]
        with form.showing_problems(), saved_as(table.name, table.read()) as path:
            preview = team_table.read_teams(path, track, fill_down=form.cleaned_data["fill_down"])
            context |= {
                "preview": preview,
                "lines": [(line, signing.dumps(line.details, salt=str(track.uid))) for line in preview.lines],
                "new": sum(line.is_new for line in preview.lines),
                "faulty": sum(line.fault is not None for line in preview.lines),
            }
    return page(request, "organiser/import.html", context)


@require_safe
@requires(Can.ORGANISE)
def blank_table(request: HttpRequest, track: Track) -> HttpResponse:
    # Excel takes a CSV file for UTF-8 only if it starts with a byte-order mark.
    response = HttpResponse(f"\ufeff{team_table.BLANK}\r\n", content_type="text/csv; charset=utf-8")
    response["Content-Disposition"] = content_disposition_header(True, say(Text("teams.csv", "队伍名单.csv"))) or ""
    return response
