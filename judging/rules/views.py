from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from competition.access import tracks_of
from competition.models import Track
from judging.ledger.facts import setup_of
from judging.ledger.reader import current_state
from scoring.exact import plain
from scoring.fields import FileSlot, Input, Need
from scoring.text import Text
from tracks.parts.common import COMMON_RULINGS

_NEEDS = {
    Need.ALWAYS: Text("required", "必需"),
    Need.TO_FINISH: Text("required to finish", "完赛时必需"),
    Need.OPTIONAL: Text("optional", "可选"),
}


@require_safe
def rules(request: HttpRequest, track_id: int) -> HttpResponse:
    visible = Track.objects.filter(is_public=True) | tracks_of(request.user)
    track = get_object_or_404(visible.distinct().select_related("event"), pk=track_id)
    setup = setup_of(current_state(track))
    rulebook = setup.rulebook
    frozen = track.board.frozen_copy_for(request.user)
    chosen = frozen["rulings"] if frozen else {}
    context = {
        "track": track,
        "frozen": frozen,
        "rulebook": rulebook,
        "limit_min": f"{rulebook.limit_s / 60:g}",
        "lines": [
            (line, None if line.most is None else plain(line.most)) for line in (*rulebook.lines, rulebook.total)
        ],
        "rulings": [(ruling, chosen.get(ruling.name, setup[ruling])) for ruling in rulebook.rulings],
        "common_rulings": COMMON_RULINGS,
        "inputs": [(each, _need(each)) for each in rulebook.inputs],
        "files": [(slot, _need(slot)) for slot in rulebook.files],
    }
    return render(request, "rules/rules.html", context)


def _need(declared: Input[Any] | FileSlot) -> Text:
    if isinstance(declared, Input) and declared.default is not None:
        return Text("if left out: {value}", "未填写时为：{value}").format(value=declared.kind.show(declared.default))
    return _NEEDS[declared.need]
