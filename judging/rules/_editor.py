"""The rule editor's page, and the server's part in it. The draft lives in the browser until it is saved."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import yaml
from django.contrib import messages
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.csrf import ensure_csrf_cookie
from django.views.decorators.http import require_POST, require_safe

from competition.access import Can, actor, allows, requires, tracks_of
from competition.errors import status_of
from competition.language import say
from competition.models import Track
from judging.entry.form import form_facts
from judging.ledger._rules import RULES_SET
from judging.ledger.facts import rulebook_in, rulings_of
from judging.ledger.models import Record
from judging.ledger.reader import current_state
from judging.oversight._rules import mark_of
from judging.rules._trial import figures_of, tried
from judging.rules.service import _has_runs, change_rules
from scoring.findings import Problem
from scoring.formulas.declare import RuleFault
from scoring.kinds import Words, is_blank
from scoring.rulebook import Rulebook
from scoring.text import Text
from tracks.folder.layout import read_rules
from tracks.registry import all_rulebooks, get_rulebook
from tracks.rule_files._catalogue import CATALOGUE
from tracks.rule_files._draft import Draft, brought, christened, draft_of, rules_of
from tracks.rule_files._entries import Entry
from tracks.rule_files.build import rulebook_of, stored_rulebook
from tracks.rule_files.differences import differences

Sent = Mapping[str, Any]
Start = tuple[str, Text, Text, Callable[[], Rulebook]]
"""Its key, the heading that it stands under, its name, and its rules."""

_MALFORMED = Text(
    "The editor sent something that cannot be read. Reload the page.", "编辑器发送的内容无法读取。请刷新页面。"
)
_PASSING_KEY = re.compile(r" \(new__\d+\)")
"""A line that cannot be worked out is told with its name, which a new one does not have yet."""
_GONE = Text("Those rules can no longer be opened.", "该规则已无法打开。")


@require_safe
@requires(Can.SET_REFERENCE)
@ensure_csrf_cookie
def page(request: HttpRequest, track: Track) -> HttpResponse:
    state = current_state(track)
    facts = {
        "url": reverse("rules-draft", args=[track.pk]),
        "key": f"{track.uid}/{actor(request).handle}",
        "over": mark_of(state),
        "draft": draft_of(rulebook_in(state)),
        "has_runs": _has_runs(state),
        "final": state["final"],
        "measures": {kind: say(label) for kind, (label, _) in CATALOGUE.items()},
        "starts": [[key, say(heading), say(name)] for key, heading, name, _ in _starts(request, track)],
    }
    context = {"track": track, "facts": facts, "may_organise": allows(request.user, Can.ORGANISE, track)}
    return render(request, "rules/editor.html", context)


@require_POST
@requires(Can.SET_REFERENCE)
def draft(request: HttpRequest, track: Track) -> HttpResponse:
    """Answers JSON, with the API's shape for an error."""
    try:
        try:
            sent = json.loads(request.body)
            step = _STEPS[sent["do"]]
            if step is not _open:
                _check_shape(sent["draft"])
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
            raise Problem(_MALFORMED) from None
        return JsonResponse(step(request, track, sent))
    except Problem as problem:
        error = {"code": problem.finding.code, "message": say(problem.message), "fields": {}}
        return JsonResponse({"error": error}, status=status_of(problem))


def _check_shape(sent: Draft) -> None:
    try:
        rules_of(christened(sent, {}))
    except RuleFault:
        return


def _check(request: HttpRequest, track: Track, sent: Sent) -> dict[str, Any]:
    answer: dict[str, Any] = {}
    try:
        answer["brought"] = brought(sent["draft"])
        rulebook = _rulebook(sent["draft"])
    except RuleFault as fault:
        return answer | {
            "fault": {"place": fault.place, "cause": say(fault.cause), "start": fault.start, "end": fault.end}
        }
    state = current_state(track)
    # By the names that they will get, an input that is removed and added again is no change.
    changes = differences(rulebook_in(state), _settled(track, sent["draft"]))
    trial = tried(rulebook, rulings_of(rulebook, state), [each or {} for each in sent.get("runs") or ()])
    return answer | {
        "form": form_facts(rulebook),
        "runs": rulebook.runs,
        "figures": [{"name": each.name, "label": say(each.label)} for each in figures_of(rulebook)],
        "trial": _PASSING_KEY.sub("", render_to_string("rules/trial.html", {"trial": trial}, request)),
        "total": trial.sheet and trial.sheet.total.written,
        "changes": render_to_string("rules/differences.html", {"differences": changes}, request),
        "changed": len(changes),
    }


def _open(request: HttpRequest, track: Track, sent: Sent) -> dict[str, Any]:
    if isinstance(sent.get("file"), str):
        return {"draft": draft_of(read_rules(sent["file"].removeprefix("\ufeff")))}
    rules = next((rules for key, _, _, rules in _starts(request, track) if key == sent.get("start")), None)
    if rules is None:
        raise Problem(_GONE)
    return {"draft": draft_of(rules())}


def _download(request: HttpRequest, track: Track, sent: Sent) -> dict[str, Any]:
    _settled(track, sent["draft"])
    rules = rules_of(christened(sent["draft"], _earlier_labels(track)))
    return {"text": yaml.safe_dump(rules, allow_unicode=True, sort_keys=False, width=2000)}


def _save(request: HttpRequest, track: Track, sent: Sent) -> dict[str, Any]:
    reason = "" if is_blank(sent.get("reason")) else Words(1000).parse(sent["reason"])
    rules = _settled(track, sent["draft"])
    proposal = change_rules(track=track, rules=rules, by=actor(request), reason=reason, over=str(sent.get("over")))
    if proposal:
        return {"url": reverse("proposal", args=[track.pk, proposal.pk]), "proposed": True}
    messages.success(request, say(Text("The rules have been saved.", "规则已保存。")))
    return {"url": reverse("rules", args=[track.pk])}


_STEPS = {"check": _check, "open": _open, "download": _download, "save": _save}


def _rulebook(sent: Draft) -> Rulebook:
    """A draft that amends nothing is the published rulebook itself."""
    rules = rules_of(sent)
    if rules.keys() == {"extends", "extends_version"}:
        return get_rulebook(rules["extends"], rules["extends_version"])
    return rulebook_of(rules)


def _settled(track: Track, sent: Draft) -> Rulebook:
    return _rulebook(christened(sent, _earlier_labels(track)))


def _records(track: Track) -> list[Record]:
    return list(track.records.filter(action__in=("track.opened", RULES_SET)))


def _earlier_labels(track: Track) -> dict[str, Text | None]:
    labels: dict[str, Text | None] = {}
    for record in _records(track):
        published = () if record.payload.get("rules") else get_rulebook(*_origin(record)).inputs
        labels |= {each.name: each.label for each in published}
        rules = json.loads(record.payload.get("rules") or "{}")
        for group in ("inputs", "measures"):
            labels |= {name: Entry(each, None).text("label") for name, each in (rules.get(group) or {}).items() if each}
    return labels


def _origin(record: Record) -> tuple[str, int]:
    return record.payload["rulebook"], record.payload["version"]


def _starts(request: HttpRequest, track: Track) -> Iterator[Start]:
    def stored(record: Record) -> Callable[[], Rulebook]:
        return lambda: stored_rulebook(*_origin(record), record.payload.get("rules"))

    def of_track(other: Track) -> Callable[[], Rulebook]:
        return lambda: other.rules

    def published(rulebook: Rulebook) -> Callable[[], Rulebook]:
        return lambda: rulebook

    for age, record in enumerate(reversed(_records(track))):
        name = Text("The rules of {time}", "{time} 的规则") if age else Text("The rules in force", "现行规则")
        name = name.format(time=f"{timezone.localtime(record.at):%Y-%m-%d %H:%M:%S}")
        yield f"record/{record.seq}", Text("This track", "本赛道"), name, stored(record)
    blank = {"title": track.title, "total": "0"}
    yield "nothing", Text("New", "新建"), Text("Empty rules", "空白规则"), lambda: rulebook_of(blank)
    for rulebook in all_rulebooks():
        yield (
            f"rulebook/{rulebook.id}",
            Text("Published rulebooks", "已公布的规则"),
            rulebook.title,
            published(rulebook),
        )
    for other in tracks_of(request.user).exclude(pk=track.pk).exclude(rule_file="").select_related("event").reverse():
        name = Text.of(f"{other.event.name} · {other.title}")
        yield f"track/{other.pk}", Text("Other tracks", "其他赛道"), name, of_track(other)
