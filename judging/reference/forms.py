"""The form of a track's rulings and reference, made from its rulebook's declaration."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any
from urllib.parse import quote

from django import forms
from django.core import signing
from django.http import HttpRequest

from competition.access import actor
from competition.forms import Form, declared_field, reason_field, saved_as, words
from competition.language import say
from competition.models import Track
from judging.files import store
from judging.files.bundles import Bundle, Part
from judging.ledger.facts import setup_of
from judging.ledger.state import TrackState
from judging.reference.fields import PositionsField, bundle_of, is_positions
from judging.reference.service import any_run_counts
from judging.uploads.service import finished_part
from scoring.compounds import ListOf
from scoring.fields import ReferenceFile, ReferenceValue
from scoring.findings import Finding, Problem
from scoring.text import SENTENCES, Text


class ReferenceForm(Form):
    """Only what was changed on the page is saved, so two people can fill in different parts at once."""

    def __init__(self, request: HttpRequest, track: Track, state: TrackState) -> None:
        self._sent = request.POST.copy()
        super().__init__(*((self._sent, request.FILES) if request.method == "POST" else ()))
        self._request, self._track, self._stored = request, track, state["reference"]
        self._chosen: dict[str, Bundle] = {}
        self.reference: dict[str, Any] = {}
        setup = setup_of(state)
        for ruling in track.rules.rulings:
            self.fields[f"ruling-{ruling.name}"] = forms.ChoiceField(
                label=say(ruling.label),
                help_text=say(ruling.why),
                choices=[(choice, say(text)) for choice, text in ruling.choices.items()],
                initial=setup[ruling],
                widget=forms.RadioSelect,
                required=False,
                show_hidden_initial=True,
            )
        for part in track.rules.reference:
            field = _file_field(part) if isinstance(part, ReferenceFile) else self._value_field(part)
            self.fields[f"part-{part.name}"] = field
        if any_run_counts(state):
            hint = words(
                "Runs have been scored. You will see what changes before the head judge applies it.",
                "已有上场计入成绩。提交后先预览影响，再由裁判长执行。",
            )
            self.fields["reason"] = reason_field(hint, required=True)

    def _value_field(self, part: ReferenceValue[Any]) -> forms.Field:
        stored = self._stored.get(part.name)
        field: forms.Field
        if is_positions(part.kind):
            field = PositionsField(part.kind, label=say(part.label), help_text=say(_how(part)), required=False)
            field.initial = field.write(stored)
        else:
            field = declared_field(part.kind, part.label, stored, hint=None, required=False)
        field.show_hidden_initial = True
        return field

    def ruling_fields(self) -> list[forms.BoundField]:
        return [self[f"ruling-{ruling.name}"] for ruling in self._track.rules.rulings]

    def parts(self) -> list[dict[str, Any]]:
        """For the page. A file that was chosen travels on, signed, while another part of the form is corrected."""
        shown = []
        for part in self._track.rules.reference:
            one: dict[str, Any] = {
                "part": part,
                "field": self[f"part-{part.name}"],
                "stored": self._stored.get(part.name),
            }
            if isinstance(part, ReferenceFile):
                chosen = self._chosen.get(part.name)
                one |= {"is_file": True, "chosen": chosen, "kept": chosen and signing.dumps(chosen, salt=self._salt)}
                one["blank"] = part.form.blank and "data:text/csv;charset=utf-8," + quote(
                    f"\ufeff{part.form.blank}\r\n"
                )
            else:
                one["takes_table"] = is_positions(part.kind)
            shown.append(one)
        return shown

    @property
    def rulings(self) -> Mapping[str, str]:
        changed = (name for name in self.changed_data if name.startswith("ruling-") and self.cleaned_data[name])
        return {name.removeprefix("ruling-"): self.cleaned_data[name] for name in changed}

    @property
    def warnings(self) -> list[Finding]:
        """What was assumed or left out while reading the coordinates."""
        return [each for field in self.fields.values() if isinstance(field, PositionsField) for each in field.warnings]

    def clean(self) -> None:
        for part in self._track.rules.reference:
            try:
                if isinstance(part, ReferenceFile):
                    self._take_file(part)
                else:
                    self._take_value(part)
            except Problem as problem:
                self.add_error(f"part-{part.name}", say(problem.message))

    def _take_value(self, part: ReferenceValue[Any]) -> None:
        name, table = f"part-{part.name}", self._request.FILES.get(f"table-{part.name}")
        field = self.fields[name]
        if table and isinstance(field, PositionsField):
            with saved_as(table.name or "", table.read()) as path:
                self.reference[part.name] = part.kind.dump(part.kind.parse(field.read_table(path)))
            # Shown again if another part is refused, since a browser forgets the file.
            self._sent[name] = field.write(self.reference[part.name])
        elif name in self.cleaned_data and name in self.changed_data:
            value = self.cleaned_data[name]
            self.reference[part.name] = None if value is None else part.kind.dump(value)

    def _take_file(self, part: ReferenceFile) -> None:
        sent = self._sent
        parts = [finished_part(each, by=actor(self._request)) for each in sent.getlist(f"upload-{part.name}")]
        for file in self._request.FILES.getlist(f"part-{part.name}"):
            sha256, size = store.put(file)
            parts.append(Part(name=file.name or "", sha256=sha256, size=size))
        if parts:
            self._chosen[part.name] = bundle_of(parts, part.form)
        elif kept := sent.get(f"kept-{part.name}"):
            try:
                self._chosen[part.name] = signing.loads(kept, salt=self._salt)
            except signing.BadSignature:
                raise Problem(Text("Choose the file again.", "请重新选择文件。")) from None
        if part.name in self._chosen:
            self.reference[part.name] = self._chosen[part.name]
        elif part.optional and sent.get(f"clear-{part.name}"):
            self.reference[part.name] = None

    @property
    def _salt(self) -> str:
        return f"reference {self._track.uid}"


class _FilesInput(forms.FileInput):
    allow_multiple_selected = True


def _file_field(part: ReferenceFile) -> forms.Field:
    hint = part.form.label
    if ".shp" in part.form.suffixes:
        hint = Text("{form}. Choose a shapefile's parts together.", "{form}。Shapefile 的各个文件请一并选择。").format(
            form=hint
        )
    widget = _FilesInput({"data-upload": f"upload-{part.name}"})
    return forms.Field(label=say(part.label), help_text=say(hint), required=False, widget=widget)


def _how(part: ReferenceValue[Any]) -> Text:
    sentences = [
        Text("Paste WGS84 degrees from a spreadsheet, a row for each point.", "从表格中粘贴 WGS84 经纬度，每行一个点。")
    ]
    if isinstance(part.kind, ListOf) and part.kind.length:
        sentences.append(Text("There are {n}.", "共 {n} 个点。").format(n=part.kind.length))
    elif isinstance(part.kind, ListOf) and not part.kind.least:
        sentences.append(
            Text("If there are none, write only “longitude, latitude”.", "如果没有，只写“经度, 纬度”一行。")
        )
    return SENTENCES.join(sentences)
