"""The small forms that the pages of the day share. `competition.forms` has the fields and the base."""

from __future__ import annotations

import uuid
from typing import Any, TypeVar

from django import forms
from django.http import HttpRequest

from competition.forms import ReasonField, cleaned_data
from scoring.text import Text

F = TypeVar("F", bound=forms.Form)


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
    return cleaned_data(form_class(request.POST))
