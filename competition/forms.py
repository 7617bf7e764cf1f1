"""What all forms share."""

from __future__ import annotations

import re
import tempfile
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from competition.errors import status_of
from competition.glyphs import glyph_report, missing_glyphs
from competition.language import say, say_later
from scoring.compounds import ListOf, MapOf
from scoring.findings import Problem
from scoring.kinds import Flag, Kind, Number
from scoring.text import Text, excerpt
from tracks.folder.layout import REASON

_DAMAGED = Text(
    "The form was incomplete. Go back, reload the page and try again.", "表单不完整。请返回并刷新页面后重试。"
)
_BETWEEN = re.compile(r"[,，、;；\t\r\n]+")
_AFTER_NAME = re.compile(r"\s*[:：,，\t]\s*|\s+(?=\d+$)")


def words(en: str, zh: str) -> str:
    """A form's label or hint, in the language of whoever reads it later."""
    return say_later(Text(en, zh))


class Form(forms.Form):
    """`uid` is new for each blank form, so a form that is sent twice takes effect once."""

    uid = forms.UUIDField(widget=forms.HiddenInput, initial=uuid.uuid4, required=False)
    status = 400

    def clean_uid(self) -> uuid.UUID:
        return self.cleaned_data["uid"] or uuid.uuid4()

    @contextmanager
    def showing_problems(self) -> Iterator[None]:
        """A service's refusal ends the block and appears on the form, with all that was typed."""
        try:
            yield
        except Problem as problem:
            self.status = status_of(problem)
            self.add_error(problem.field if problem.field in self.fields else None, say(problem.message))


def posted(request: HttpRequest, button: str | None = None) -> Any:
    """The data for a form, or None to leave it blank. On a page with several forms, `button` names this one's."""
    return request.POST if request.method == "POST" and button in (None, request.POST.get("do")) else None


def page(request: HttpRequest, template: str, context: Mapping[str, Any]) -> HttpResponse:
    """Has the status of the form in `context` that has errors, if one has."""
    refused = (each.status for each in context.values() if isinstance(each, Form) and each.errors)
    return render(request, template, context, status=next(refused, 200))


def _warn_unprintable(request: HttpRequest, *names: str) -> None:
    if report := glyph_report(missing_glyphs(names)):
        messages.warning(request, say(report))


@contextmanager
def saved_as(name: str, content: bytes) -> Iterator[Path]:
    """A small upload as a temporary file. It keeps its name, because the readers' messages quote that."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / (excerpt(name.replace("/", "_"), 60).strip(".") or "table")
        path.write_bytes(content)
        yield path


class KindField(forms.CharField):
    """A value of a declared kind, typed as text: a list with commas or lines between, a mapping as a line each."""

    def __init__(self, kind: Kind[Any], **options: Any) -> None:
        self.kind = kind
        if isinstance(kind, ListOf | MapOf):
            options.setdefault("widget", forms.Textarea({"rows": 5}))
        super().__init__(**options)

    def clean(self, value: Any) -> Any:
        text = super().clean(value)
        try:
            return self.kind.parse(self.read(text)) if text else None
        except Problem as problem:
            raise forms.ValidationError(say(problem.message)) from None

    def read(self, text: str) -> object:
        return _read(self.kind, text)

    def write(self, stored: Any) -> str:
        """The text that `read` turns back into `stored`."""
        if isinstance(stored, Mapping):
            return "\n".join(f"{name}: {_one_line(item)}" for name, item in stored.items())
        return "\n".join(map(str, stored)) if isinstance(stored, list) else "" if stored is None else str(stored)


def declared_field(kind: Kind[Any], label: Text, stored: Any, *, hint: Text | None, required: bool) -> forms.Field:
    """The control for a value that a rulebook declares."""
    if isinstance(kind, Number) and kind.unit:
        label = Text("{label} ({unit})", "{label}（{unit}）").format(label=label, unit=kind.unit)
    hints = [say(hint)] if hint else []
    if isinstance(kind, Flag):
        return forms.BooleanField(label=say(label), help_text=" ".join(hints), required=False, initial=stored)
    if isinstance(kind, MapOf):
        hints.append(say(Text("Write a line for each, as “name: value”.", "每行一项，格式为“名称：内容”。")))
    field = KindField(kind, label=say(label), help_text=" ".join(hints), required=required)
    field.initial = field.write(stored)
    return field


class ReasonField(KindField):
    """Every reason, note and ground. It takes only what an exported track.yaml can hold, and keeps its lines."""

    def __init__(self, label: Text, *, required: bool = True, hint: str = "") -> None:
        widget = forms.Textarea({"rows": 2})
        options = {"label": say_later(label), "help_text": hint, "max_length": REASON.most, "widget": widget}
        super().__init__(REASON, required=required, **options)

    def clean(self, value: Any) -> Any:
        return self.to_python(value) if super().clean(value) else ""


def reason_field(hint: str = "", *, required: bool = False) -> KindField:
    return ReasonField(Text("Reason", "理由"), required=required, hint=hint)


def cleaned_data(form: forms.Form) -> dict[str, Any]:
    """For a small form inside a page. Raises `Problem` with its first fault."""
    for name, errors in form.errors.items():
        label = form.fields[name].label if name in form.fields else None
        raise Problem(Text.of(errors[0]), field=name).within(str(label)) if label else Problem(_DAMAGED, field=name)
    return form.cleaned_data


def _read(kind: Kind[Any], text: str) -> object:
    if isinstance(kind, ListOf):
        return [item.strip() for item in _BETWEEN.split(text) if item.strip()]
    if not isinstance(kind, MapOf):
        return text
    found: dict[str, object] = {}
    for line in filter(None, map(str.strip, text.splitlines())):
        name, *rest = re.split("[:：]", line, maxsplit=1) if re.search("[:：]", line) else _AFTER_NAME.split(line, 1)
        if name.strip() in found:
            message = Text("“{name}” has two lines. Remove one.", "“{name}”出现了两行，请删去一行。")
            raise Problem(message.format(name=excerpt(name)))
        found[name.strip()] = _read(kind.item, "".join(rest))
    return found


def _one_line(item: object) -> str:
    return ", ".join(map(str, item)) if isinstance(item, list) else str(item)
