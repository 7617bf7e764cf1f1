from __future__ import annotations

from typing import Any

from django import forms

from competition.forms import Form, ReasonField, words
from competition.language import say
from judging.appeals.cases import _lines_of, line_label
from judging.forms import OnceForm
from judging.sheets.forms import DrawnForm
from judging.sheets.kinds import SIGNED_PAPERS, Paper
from scoring.formulas._scope import round_label
from scoring.rulebook import Rulebook
from scoring.text import Text


class SignatureForm(OnceForm):
    """A revision goes by its number here. Its hash would open the public check page, and could be guessed against."""

    paper = forms.TypedChoiceField(choices=[(each.value, each.value) for each in SIGNED_PAPERS], coerce=Paper)
    revision = forms.IntegerField(min_value=1, max_value=2**31 - 1)
    name = DrawnForm.base_fields["name"]
    strokes = DrawnForm.base_fields["strokes"]


class AppealForm(Form):
    in_round = forms.TypedChoiceField(label=words("Round", "轮次"), coerce=int)
    line = forms.ChoiceField(label=words("What is wrong", "申诉对象"), required=False)
    grounds = ReasonField(Text("Grounds", "申诉理由"))
    appellant = forms.CharField(label=words("Your name", "申诉人姓名"), max_length=100)

    def __init__(self, rulebook: Rulebook, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field, rounds = self.fields["line"], self.fields["in_round"]
        assert isinstance(field, forms.ChoiceField)
        assert isinstance(rounds, forms.ChoiceField)
        rounds.choices = [("", "–"), *((at + 1, say(round_label(at))) for at in range(rulebook.runs))]
        if rulebook.runs == 1:
            del self.fields["in_round"]
        field.choices = [
            (key, say(line_label(rulebook, key))) for key in ("", *(each.key for each in _lines_of(rulebook)))
        ]
