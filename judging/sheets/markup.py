"""Draws one copy of a paper as HTML. The page and the PDF both come from here."""

from __future__ import annotations

import io
from base64 import b64encode
from collections.abc import Callable, Mapping
from typing import Any

import segno
from django.template.loader import render_to_string
from django.utils import timezone

from judging.sheets._certificates.frame import border, ear
from judging.sheets.content.draft import _unchanged_bytes, load_content, read_unchanged
from judging.sheets.kinds import Paper
from judging.sheets.signatures import DRAWN
from scoring.text import COMMA, LANGUAGES, SEMICOLON, Text


def _embedded(data: bytes, media_type: str) -> str:
    return f"data:{media_type};base64,{b64encode(data).decode()}"


def paper_html(
    copy: Mapping[str, Any],
    frame: Mapping[str, Any],
    address_of: Callable[[str], str],
    address_of_picture: Callable[[bytes, str], str] = _embedded,
) -> str:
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
        "comma": COMMA.pick(language),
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
    if face := copy.get("face"):
        context |= {"face": face, "art": _art(face, address_of, address_of_picture)}
    if people := copy.get("people"):
        for row in (*(row for division in content["divisions"] for row in division["rows"]), *content["special"]):
            row["people"] = people[row["team"]["name"]]
    with timezone.override(frame["letterhead"]["zone"]):
        return render_to_string(paper.template, {**frame, **context})


def _art(
    face: Mapping[str, Any], of_svg: Callable[[str], str], of_picture: Callable[[bytes, str], str]
) -> dict[str, str]:
    """A certificate's pictures. Bought stock gets none, and a background of the organiser's stands for our own."""
    if face["stock"]:
        return {}
    art = {"logo": of_picture(_unchanged_bytes(face["logo"]["sha256"]), "image/png")} if face["logo"] else {}
    if face["background"]:
        return art | {"ground": of_picture(_unchanged_bytes(face["background"]["sha256"]), "image/jpeg")}
    return art | {
        "ground": of_svg(border(face["colour"])),
        "left": of_svg(ear(left=True)),
        "right": of_svg(ear(left=False)),
    }


def _drawing(place: Mapping[str, Any]) -> str | None:
    signature = place["signature"]
    return signature["picture"] if signature and signature["method"] == DRAWN else None


def _qr(url: str) -> str:
    drawing = io.BytesIO()
    segno.make_qr(url, error="m").save(drawing, kind="svg", border=2, omitsize=True, xmldecl=False, light="#fff")
    return drawing.getvalue().decode()
