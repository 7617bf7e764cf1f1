"""Draws one copy of a paper as HTML. The page and the PDF both come from here."""

from __future__ import annotations

import io
from collections.abc import Callable, Mapping
from typing import Any

import segno
from django.template.loader import render_to_string
from django.utils import timezone

from judging.sheets.content.draft import load_content, read_unchanged
from judging.sheets.kinds import Paper
from judging.sheets.signatures import DRAWN
from scoring.text import LANGUAGES, SEMICOLON, Text


def paper_html(copy: Mapping[str, Any], frame: Mapping[str, Any], address_of: Callable[[str], str]) -> str:
    """`frame` holds `language`, `letterhead`, `final` and `seal`. `address_of` gives an SVG's `src`."""
    content = load_content(copy["content"])
    paper, language = Paper(content["paper"]), frame["language"]

    def stored(sha256: str) -> str:
        return address_of(read_unchanged(sha256))

    context = {
        "content": content,
        "copy": copy,
        "title": paper.label,
        "colon": Text(": ", "：").pick(language),
        "semicolon": SEMICOLON.pick(language),
        "qr": address_of(_qr(copy["check_url"])) if "check_url" in copy else None,
        "pictures": [
            {"title": picture["title"][each], "src": stored(picture["files"][each])}
            for picture in content.get("evidence", ())
            for each in LANGUAGES
            if language in (each, "both")
        ],
        "places": [
            place | {"drawing": stored(sha256) if (sha256 := _drawing(place)) else None} for place in copy["places"]
        ],
    }
    with timezone.override(frame["letterhead"]["zone"]):
        return render_to_string(paper.template, {**frame, **context})


def _drawing(place: Mapping[str, Any]) -> str | None:
    signature = place["signature"]
    return signature["picture"] if signature and signature["method"] == DRAWN else None


def _qr(url: str) -> str:
    drawing = io.BytesIO()
    segno.make_qr(url, error="m").save(drawing, kind="svg", border=2, omitsize=True, xmldecl=False, light="#fff")
    return drawing.getvalue().decode()
