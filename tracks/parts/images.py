"""The forms of image that a rulebook can ask for."""

from __future__ import annotations

from typing import TYPE_CHECKING

from scoring.fields import FileForm
from scoring.text import Text

if TYPE_CHECKING:
    from scoring.readers.image import Image

GEOTIFF = FileForm("geotiff", Text("GeoTIFF", "GeoTIFF 影像"), (".tif", ".tiff"))
PHOTO = FileForm(
    "photo", Text("GeoTIFF, JPEG or PNG", "GeoTIFF、JPEG 或 PNG 图像"), (*GEOTIFF.suffixes, ".jpg", ".jpeg", ".png")
)


def summary(image: Image) -> Text:
    """What the desk is told of a readable image."""
    width, height = image.shown_size
    return Text("{width:,} × {height:,} pixels", "{width:,} × {height:,} 像素").format(width=width, height=height)
