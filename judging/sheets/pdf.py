"""Sets the copies of a print as one A4 PDF. Only workers and the command import this."""

from __future__ import annotations

import hashlib
import io
import re
import string
import zipfile
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from django.conf import settings
from django.template.loader import render_to_string
from PIL import ImageFile
from weasyprint import CSS, HTML
from weasyprint.text.fonts import FontConfiguration
from weasyprint.urls import URLFetcher, URLFetcherResponse

from judging.sheets.glyphs import WEIGHTS, font_file, missing_glyphs, spelled_out
from judging.sheets.kinds import Paper
from judging.sheets.markup import paper_html
from judging.sheets.printing import file_title
from scoring.evidence.lettering import cut_font
from scoring.evidence.picture import FONT_FAMILY
from scoring.text import Text

# Importing WeasyPrint turns this on for the whole process, which would then take a cut-off photo for a whole one.
ImageFile.LOAD_TRUNCATED_IMAGES = False

# A name of its own, so that no font of the machine can answer to it.
_FAMILY = "FieldJudge Sheet"
_STYLES = ("sheet.css", "sheet-print.css")
_CERTIFICATE_STYLES = ("certificate.css", "certificate-print.css")
_SMALLER = (0.85, 0.72, 0.58, 0.42, 0.26)


@dataclass(frozen=True)
class Printed:
    pdf: bytes
    pages: int
    missing_glyphs: list[str]
    zipped: bytes | None = None


class Assets(URLFetcher):  # type: ignore[misc]
    """Answers only with what was put in, and with `data:` addresses: no file and no host."""

    def __init__(self) -> None:
        super().__init__(allowed_protocols={"data"}, allow_redirects=False, fail_on_errors=True)
        self._held: dict[str, tuple[bytes, str]] = {}

    def add(self, data: bytes, media_type: str) -> str:
        url = f"asset:{hashlib.sha256(data).hexdigest()}"
        self._held[url] = (data, media_type)
        return url

    def fetch(self, url: str, headers: Any = None) -> Any:
        if url not in self._held:
            return super().fetch(url, headers)
        data, media_type = self._held[url]
        return URLFetcherResponse(url, data, {"Content-Type": media_type})


def make_pdf(spec: Mapping[str, Any], progress: Callable[[int, int], None]) -> Printed:
    """Each copy is laid out alone, so that it numbers its own pages. The fonts are cut once for all."""
    assets, fonts = Assets(), FontConfiguration()
    characters: set[str] = set()
    pages = [_page(spec, copy, assets, characters) for copy in spec["copies"]]
    names = _CERTIFICATE_STYLES if spec["paper"] == Paper.CERTIFICATE else _STYLES
    style = CSS(string=_style(assets, characters, names), font_config=fonts, url_fetcher=assets)
    documents = []
    pictures: dict[str, Any] = {}
    # The last step writes the file.
    steps = len(pages) + 1
    for done, (copy, page) in enumerate(zip(spec["copies"], pages, strict=True)):
        progress(done, steps)
        render = partial(HTML(string=page, url_fetcher=assets).render, font_config=fonts, cache=pictures)
        documents.append(_fitted(render, style) if "face" in copy else render(stylesheets=[style]))
    progress(len(pages), steps)
    whole = documents[0].copy([page for document in documents for page in document.pages])
    whole.metadata.title = spelled_out(file_title(spec))
    pdf = _sealed(whole.write_pdf(), spec["seal"])
    zipped = _zip(spec, documents, lambda: progress(len(pages), steps)) if spec.get("zipped") else None
    return Printed(pdf, len(whole.pages), missing_glyphs(characters), zipped)


def _fitted(render: Callable[..., Any], style: Any) -> Any:
    """A certificate's type shrinks until its text ends above the issuer."""
    document = render(stylesheets=[style])
    for size in _SMALLER:
        marks = document.pages[0].anchors
        if len(document.pages) == 1 and "text-ends" in marks and marks["text-ends"][1] <= marks["foot"][1]:
            break
        document = render(stylesheets=[style, CSS(string=f".middle {{ font-size: {size}em !important }}")])
    return document


def _sealed(pdf: bytes, claim: Mapping[str, Any] | None) -> bytes:
    if not claim:
        return pdf
    # pyHanko takes a second to import, which a provisional sheet need not wait for.
    from judging.sheets.seal import seal

    return seal(pdf, **claim)


def _zip(spec: Mapping[str, Any], documents: Sequence[Any], still_working: Callable[[], None]) -> bytes:
    """A PDF for each certificate, sealed with its own figures alone."""
    packed, claim = io.BytesIO(), spec["seal"]
    with zipfile.ZipFile(packed, "w") as archive:
        for index, (copy, document) in enumerate(zip(spec["copies"], documents, strict=True)):
            still_working()
            face = copy["face"]
            named = dict.fromkeys(
                (face["team"], face["name"], Text.load(face["award"]).pick(spec["language"].replace("both", "zh")))
            )
            document.metadata.title = spelled_out(title := " ".join(named))
            name = re.sub(r'[\\/:*?"<>|]', "_", title)[:60]
            own = claim and claim | {"figures": claim["figures"][index : index + 1]}
            archive.writestr(f"{index + 1:03d} {name}.pdf", _sealed(document.write_pdf(), own))
    return packed.getvalue()


def _page(spec: Mapping[str, Any], copy: Mapping[str, Any], assets: Assets, characters: set[str]) -> str:
    """One copy as a whole document. Adds the characters that it and its pictures use to `characters`."""
    own: set[str] = set()

    def address_of(svg: str) -> str:
        own.update(svg)
        lettered = spelled_out(svg).replace(f"'{FONT_FAMILY}', sans-serif", f"'{_FAMILY}'", 1)
        return assets.add(lettered.encode(), "image/svg+xml")

    paper = paper_html(copy, spec, address_of, assets.add)
    if missing_glyphs([*own, paper]):
        paper = paper_html(copy, {**spec, "lacks_glyphs": True}, address_of, assets.add)
    page = render_to_string("sheets/papers/document.html", {"paper": paper, "language": spec["language"]})
    characters.update(own, page)
    return spelled_out(page)


def _style(assets: Assets, characters: set[str], names: Sequence[str]) -> str:
    """WeasyPrint subsets a font again, slowly where libharfbuzz-subset is missing. One this small costs it nothing."""
    rules = "".join((settings.STATIC_ROOT / "css" / name).read_text(encoding="utf-8") for name in names)
    needed = characters | set(rules) | set(string.printable)
    for weight in WEIGHTS:
        url = assets.add(cut_font(font_file(weight), needed), "font/woff")
        rules += f'@font-face {{ font-family: "{_FAMILY}"; font-weight: {weight}; src: url("{url}"); }}'
    return rules
