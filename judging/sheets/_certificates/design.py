"""How an event's certificates look and read. It is a ledger record that attests nothing, so a final track takes it."""

from __future__ import annotations

import io
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import IO

from PIL import Image, ImageOps

from competition.models import Event
from judging.files import store
from judging.files.bundles import Part, safe_name
from judging.ledger._awards import CERTIFICATE_DESIGNED
from judging.ledger.models import Record
from scoring.findings import Problem
from scoring.text import COMMA, Text, excerpt

PLACEHOLDERS = (
    Text("event", "赛事"),
    Text("track", "赛道"),
    Text("division", "组别"),
    Text("team", "队伍"),
    Text("school", "学校"),
    Text("award", "奖项"),
    Text("rank", "名次"),
)
USUAL = {
    "title": Text("Certificate of Award", "获奖证书"),
    "wording": Text("has won the following award in {track} at {event}", "在{赛事}“{赛道}”比赛中，荣获"),
    "adviser_wording": Text(
        "advised {team}, winner of the following award in {track} at {event}",
        "指导的{队伍}在{赛事}“{赛道}”比赛中，荣获",
    ),
    "closing": Text("In recognition of this achievement.", "特发此证，以资鼓励。"),
    "issuer": Text("The organising committee", "{赛事}组织委员会"),
    "notice": Text(
        "The awards are hereby published. Address any objection to the issuer in writing.",
        "现将获奖名单予以公示。如有异议，请以书面形式向发布单位反映。",
    ),
}
_PLACEHOLDER = re.compile(r"[{｛]([^{}｛｝]*)[}｝]")
# A4 at 300 dots to the inch.
_MOST_PIXELS = {"logo": (1800, 600), "background": (3508, 2480)}


@dataclass(frozen=True)
class Design:
    """An empty text stands for the usual words, and an empty `date` for the day of finalising.

    `stock` is bought paper, which gets the text alone. There the text begins `lower_mm` further down.
    """

    title: str = ""
    wording: str = ""
    adviser_wording: str = ""
    closing: str = ""
    issuer: str = ""
    notice: str = ""
    date: str = ""
    colour: str = "red"
    stock: bool = False
    lower_mm: int = 0
    logo: Part | None = None
    background: Part | None = None

    def words(self, name: str, values: Mapping[str, Text]) -> Text:
        """`values` are under the English names of the `PLACEHOLDERS`."""
        own = getattr(self, name)
        text = Text.of(own) if own else USUAL[name]

        def filled(language: str) -> str:
            return _PLACEHOLDER.sub(lambda found: values[_name_of(found[1])].pick(language), text.pick(language))

        return Text(filled("en"), filled("zh"))


def design_of(event: Event) -> Design:
    """The newest on any of its tracks, so that one which is added later has it too."""
    record = Record.objects.filter(track__event=event, action=CERTIFICATE_DESIGNED).order_by("pk").last()
    return Design(**record.payload) if record else Design()


def check_placeholders(words: str) -> None:
    for name in _PLACEHOLDER.findall(words):
        _name_of(name)


def store_picture(purpose: str, name: str, upload: IO[bytes]) -> Part:
    """Drawn anew, upright and no larger than it prints, so that nothing but its pixels reaches a PDF."""
    saved = io.BytesIO()
    try:
        with Image.open(upload, formats=("JPEG", "PNG", "WEBP")) as opened:
            if opened.width * opened.height > 50_000_000:
                raise ValueError
            picture = (ImageOps.exif_transpose(opened) or opened).convert("RGBA")
    except (OSError, SyntaxError, ValueError, Image.DecompressionBombError):
        message = Text(
            "{name} is not a readable PNG, JPEG or WebP of up to 50 megapixels.",
            "{name} 不是可读取的 PNG、JPEG 或 WebP 图片（不超过 5000 万像素）。",
        )
        raise Problem(message.format(name=safe_name(name)), field=purpose) from None
    picture.thumbnail(_MOST_PIXELS[purpose])
    if purpose == "logo":
        picture.save(saved, "PNG")
    else:
        Image.alpha_composite(Image.new("RGBA", picture.size, "white"), picture).convert("RGB").save(
            saved, "JPEG", quality=92
        )
    data = saved.getvalue()
    return Part(
        name="logo.png" if purpose == "logo" else "background.jpg", sha256=store.put_bytes(data), size=len(data)
    )


def _name_of(written: str) -> str:
    for each in PLACEHOLDERS:
        if written.strip().lower() in (each.en, each.zh):
            return each.en
    message = Text(
        "“{name}” cannot be filled in. In braces, use: {names}.", "无法填入“{name}”。花括号中可用：{names}。"
    )
    raise Problem(message.format(name=excerpt(written), names=COMMA.join(PLACEHOLDERS)))
