from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from competition.access import Can, allows, tracks_of
from competition.models import Track
from judging.ledger._rules import RULES_SET
from judging.ledger.facts import rulebook_in, rulings_of
from judging.ledger.reader import current_state
from scoring.exact import plain
from scoring.fields import FileSlot, Input, Need
from scoring.lines import Line
from scoring.rulebook import Rulebook
from scoring.text import Text
from tracks.parts.common import _common_rulings
from tracks.rule_files.build import OWN_RULES, stored_rulebook
from tracks.rule_files.differences import amendments, checks_of, expected

_NEEDS = {
    Need.ALWAYS: Text("required", "必需"),
    Need.TO_FINISH: Text("required to finish", "完赛时必需"),
    Need.OPTIONAL: Text("optional", "可选"),
}
_AMENDED, _ADDED = Text("amended", "已修订"), Text("added", "新增")


@require_safe
def rules(request: HttpRequest, track_id: int) -> HttpResponse:
    visible = Track.objects.filter(is_public=True) | tracks_of(request.user)
    track = get_object_or_404(visible.distinct().select_related("event"), pk=track_id)
    state, frozen = current_state(track), track.board.frozen_copy_for(request.user)
    rulebook = _at_the_freeze(track) if frozen else rulebook_in(state)
    chosen = rulings_of(rulebook, state) | (frozen["rulings"] if frozen else {})
    differing = amendments(rulebook)
    marks = {(each.group, each.name): _AMENDED if each.old else _ADDED for each in differing}
    lines = (*rulebook.each_run, *rulebook.lines, rulebook.total)
    compares = any(line.compares or line.expression is None for line in lines)
    levels = [
        (Text("In each run", "每轮计算"), rulebook.each_run),
        (Text("Over all runs", "综合各轮") if rulebook.each_run else None, (*rulebook.lines, rulebook.total)),
    ]
    context = {
        "track": track,
        "frozen": frozen,
        "rulebook": rulebook,
        "is_own": rulebook.id == OWN_RULES,
        "may_edit": allows(request.user, Can.SET_REFERENCE, track) and not state["final"],
        "amendments": differing,
        "limit": _limit(rulebook.limit_s),
        "levels": [(heading, [_row(rulebook, line, marks) for line in some]) for heading, some in levels if some],
        "rulings": [(ruling, chosen.get(ruling.name, ruling.default)) for ruling in rulebook.rulings],
        "common_rulings": _common_rulings(rulebook, compares_teams=compares),
        "inputs": [
            (each, expected(each.kind), _need(each), marks.get(("inputs", each.name))) for each in rulebook.inputs
        ],
        "checks": checks_of(rulebook),
        "files": [(slot, _need(slot)) for slot in rulebook.files],
    }
    return render(request, "rules/rules.html", context)


def _at_the_freeze(track: Track) -> Rulebook:
    """A frozen board stores no snapshot, so its latest is as old as the freeze."""
    frozen_at = track.snapshots.values_list("created_at", flat=True).last()
    record = track.records.filter(action=RULES_SET, at__lte=frozen_at).last() or track.records.get(seq=1)
    return stored_rulebook(record.payload["rulebook"], record.payload["version"], record.payload.get("rules"))


def _limit(limit_s: int) -> Text:
    if limit_s % 60:
        return Text("Time limit: {s} s.", "限时 {s} 秒。").format(s=limit_s)
    return Text("Time limit: {min} min ({s} s).", "限时 {min} 分钟（{s} 秒）。").format(min=limit_s // 60, s=limit_s)


def _row(rulebook: Rulebook, line: Line, marks: dict[tuple[str, str], Text]) -> dict[str, Any]:
    is_total = line is rulebook.total
    whole = next((each for each in (*rulebook.each_run, *rulebook.lines) if each.key == line.part_of), None)
    remarks = [line.clause] if line.clause.en else []
    if line.signed and not is_total:
        remarks.append(Text("may fall below 0", "可为负分"))
    if line.decimals != 2:
        remarks.append(Text("{n} decimals", "保留 {n} 位小数").format(n=line.decimals))
    return {
        "line": line,
        "most": None if line.most is None else plain(line.most),
        "part_of": whole and (whole.symbol or whole.label),
        "remarks": Text.of(" · ").join(remarks),
        "mark": marks.get(("total", "") if is_total else ("lines", line.key)),
    }


def _need(declared: Input[Any] | FileSlot) -> Text:
    if isinstance(declared, Input) and declared.default is not None:
        return Text("if left out: {value}", "未填写时为：{value}").format(value=declared.kind.show(declared.default))
    return _NEEDS[declared.need]
