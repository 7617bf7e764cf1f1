"""Turns what is pasted or uploaded into parts of a reference."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path, PurePath
from typing import Any

from django import forms

from competition.forms import KindField, saved_as
from competition.language import say
from judging.files.bundles import Bundle, Part, make_bundle
from scoring.compounds import ListOf, LonLat
from scoring.exact import plain
from scoring.fields import FileForm
from scoring.findings import Finding, Problem
from scoring.kinds import Kind
from scoring.readers.point_reports import read_reports
from scoring.readers.sidecars import sidecar_names
from scoring.text import COMMA, Text, excerpt

_HEADER = Text("longitude, latitude", "经度, 纬度")
# Degrees given as minutes and seconds have no last decimal. This one is a ten-thousandth of a millimetre.
_DEGREE_DECIMALS = 12


def is_positions(kind: Kind[Any]) -> bool:
    return isinstance(kind, ListOf) and isinstance(kind.item, LonLat)


class PositionsField(KindField):
    """Rows of longitude and latitude, in any form that a table of reported positions may have."""

    def __init__(self, kind: Kind[Any], **options: Any) -> None:
        example = f"{say(_HEADER)}\n116.0200000, 39.0300000"
        super().__init__(kind, widget=forms.Textarea({"rows": 6, "placeholder": example, "wrap": "off"}), **options)
        self.warnings: list[Finding] = []

    def read(self, text: str) -> object:
        with saved_as(say(Text("the pasted text", "粘贴内容")), text.encode()) as path:
            return self.read_table(path)

    def read_table(self, path: Path) -> list[list[str]]:
        positions = read_reports(path, self.warnings.append)
        return [[plain(round(degrees, _DEGREE_DECIMALS)) for degrees in position] for position in positions]

    def write(self, stored: Any) -> str:
        return "" if stored is None else "\n".join([say(_HEADER), *(", ".join(map(str, each)) for each in stored)])


def bundle_of(parts: Sequence[Part], form: FileForm) -> Bundle:
    """The one main file among `parts`, with its sidecars. What else a GIS writes beside them is left out."""
    mains = [part for part in parts if PurePath(part["name"]).suffix.lower() in form.suffixes]
    if len(mains) != 1:
        none = Text(
            "None of the chosen files ({names}) will do. Choose: {form}.",
            "所选文件（{names}）均不适用。请选择：{form}。",
        )
        several = Text(
            "Several files could be meant ({names}). Choose one, with the files that belong to it.",
            "所选文件中有多个主文件（{names}）。请只选一个，连同它的附属文件。",
        )
        names = COMMA.join(excerpt(part["name"]) for part in (mains or parts)[:5])
        raise Problem((several if mains else none).format(names=names, form=form.label))
    beside = sidecar_names(mains[0]["name"], (part["name"] for part in parts)).values()
    return make_bundle(mains[0], [part for part in parts if part["name"] in beside])
