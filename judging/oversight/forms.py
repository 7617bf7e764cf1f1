"""The plain forms of the head judge's pages."""

from __future__ import annotations

import uuid
from typing import Any, TypeVar

from django import forms
from django.http import HttpRequest

from competition.language import say, say_later
from scoring.findings import Problem
from scoring.text import Text
from tracks.folder.layout import REASON

F = TypeVar("F", bound=forms.Form)

_DAMAGED = Text(
    "The form was incomplete. Go back, reload the page and try again.", "表单不完整。请返回并刷新页面后重试。"
)


class ReasonField(forms.CharField):
    """Takes only what an exported track.yaml can hold as a reason."""

    def __init__(self, label: Text, *, required: bool = True) -> None:
        widget = forms.Textarea({"rows": 2})
        super().__init__(label=say_later(label), required=required, max_length=REASON.most, widget=widget)

    def validate(self, value: Any) -> None:
        super().validate(value)
        try:
            REASON.check_unfinished(value)
        except Problem as problem:
            raise forms.ValidationError(say(problem.message)) from None


class OnceForm(forms.Form):
    """Sent twice, it is recorded once."""

    uid = forms.UUIDField(widget=forms.HiddenInput, initial=uuid.uuid4)


class ReasonForm(forms.Form):
    reason = ReasonField(Text("Reason", "理由"))


class ReasonOnceForm(ReasonForm, OnceForm):
    pass


class SeenForm(ReasonForm):
    """`seen` is the last ledger record when the page was made, so that only what was edited there is proposed."""

    seen = forms.IntegerField(min_value=0, max_value=2**31 - 1, widget=forms.HiddenInput)


class ChoiceForm(ReasonForm):
    """`seq` is the ledger record that was chosen."""

    seq = forms.IntegerField(min_value=0, max_value=2**31 - 1)


class NoteForm(forms.Form):
    note = ReasonField(Text("Note", "备注"), required=False)


def cleaned(form_class: type[F], request: HttpRequest) -> dict[str, Any]:
    """For a small form inside a page, whose fields the browser has checked already."""
    form = form_class(request.POST)
    if form.is_valid():
        return form.cleaned_data
    name = next(iter(form.errors))
    if isinstance(form.fields[name], ReasonField):
        raise Problem(Text.of(form.errors[name][0]), field=name).within(str(form.fields[name].label))
    raise Problem(_DAMAGED, field=name)
