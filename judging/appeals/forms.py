from __future__ import annotations

from datetime import timedelta
from typing import Any

from django import forms
from django.http import HttpRequest
from django.utils import timezone

from competition.access import actor
from competition.forms import ReasonField
from competition.language import say, say_later
from competition.models import Run, Track
from judging.appeals.cases import Verdict, _lines_of, line_label
from judging.files import store
from judging.files.bundles import Part, safe_name
from judging.forms import OnceForm
from judging.standings.results import label_of
from judging.uploads.service import finished_part
from scoring.text import Text

_USUAL_TIME_TO_DECIDE = timedelta(hours=1)


class FilingForm(OnceForm):
    run = forms.TypedChoiceField(label=say_later(Text("Against the run of", "申诉针对的上场")), coerce=int)
    line = forms.ChoiceField(label=say_later(Text("Line", "得分项")), required=False)
    appellant = forms.CharField(
        label=say_later(Text("Appellant", "申诉人")),
        max_length=200,
        help_text=say_later(
            Text("The person and their team, which may be another team.", "申诉人及其所属队伍，可以是其他队伍。")
        ),
    )
    grounds = ReasonField(Text("Grounds", "申诉理由"))
    deadline = forms.DateTimeField(
        label=say_later(Text("To be decided by", "裁决期限")),
        widget=forms.DateTimeInput({"type": "datetime-local"}, format="%Y-%m-%dT%H:%M"),
        initial=lambda: timezone.now() + _USUAL_TIME_TO_DECIDE,
    )

    def __init__(self, track: Track, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        runs = Run.objects.filter(team__track=track, team__removed=False, round__lte=track.rules.runs).select_related(
            "team__track"
        )
        self._choose(
            "run", [("", "–"), *((run.pk, _name_of(run)) for run in runs.order_by("team", "round", "-attempt"))]
        )
        keys = ["", *(line.key for line in _lines_of(track.rules))]
        self._choose("line", [(key, say(line_label(track.rules, key))) for key in keys])

    def _choose(self, name: str, choices: list[tuple[Any, str]]) -> None:
        field = self.fields[name]
        assert isinstance(field, forms.ChoiceField)
        field.choices = choices

    def clean_deadline(self) -> Any:
        deadline = self.cleaned_data["deadline"]
        if deadline > timezone.now() + timedelta(days=366):
            raise forms.ValidationError(say(Text("Choose a deadline within a year.", "请选择一年以内的期限。")))
        return deadline


class DecisionForm(OnceForm):
    verdict = forms.TypedChoiceField(
        label=say_later(Text("Decision", "裁决结果")),
        choices=[(each.value, say_later(each.label)) for each in Verdict],
        coerce=Verdict,
        widget=forms.RadioSelect,
    )
    reasons = ReasonField(
        Text("Reasons", "裁决理由"),
        hint=say_later(
            Text(
                "The team reads these at once. Do not quote the reference, or standings that are frozen.",
                "参赛队伍会立即看到这些理由。请勿引用标准值或封榜后的排名。",
            )
        ),
    )


def attachments_of(request: HttpRequest) -> list[Part]:
    """The page's script sends files ahead and names them in `uploads`. Without it they come with the form."""
    parts = [finished_part(upload, by=actor(request)) for upload in request.POST.getlist("uploads")]
    for sent in request.FILES.getlist("attachments"):
        sha256, size = store.put(sent)
        parts.append(Part(name=safe_name(sent.name or ""), sha256=sha256, size=size))
    return parts


def _name_of(run: Run) -> str:
    replaced = Text("{team} (attempt {n}, replaced)", "{team}（第 {n} 次上场，已被重赛取代）")
    return say(replaced.format(team=label_of(run), n=run.attempt) if run.replaced else label_of(run))
