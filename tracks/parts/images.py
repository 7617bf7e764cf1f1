"""The forms of image that a rulebook can ask for."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from scoring.fields import FileForm
from scoring.reading import Reading, Sketch
from scoring.text import Text, excerpt

if TYPE_CHECKING:
    from scoring.readers.image import Image

GEOTIFF = FileForm("geotiff", Text("GeoTIFF", "GeoTIFF 影像"), (".tif", ".tiff"))
PHOTO = FileForm(
    "photo", Text("GeoTIFF, JPEG or PNG", "GeoTIFF、JPEG 或 PNG 图像"), (*GEOTIFF.suffixes, ".jpg", ".jpeg", ".png")
)

_SYSTEM = Text("Coordinate system", "坐标系")
_MARKED = Text("Transparency, a mask or a nodata value", "透明通道、掩膜或无效值")
_UNMARKED = Text("Black or white only", "仅黑色或白色")


def summary(image: Image) -> Text:
    """What the desk is told of a readable image."""
    width, height = image.shown_size
    return Text("{width:,} × {height:,} pixels", "{width:,} × {height:,} 像素").format(width=width, height=height)


def reading_of(image: Image) -> Reading:
    """What the desk is shown of a readable image. The sketch is its frame on the ground, if it names its place."""
    from scoring.readers._sketch import in_metres
    from scoring.readers.georeference import _crs, _frame

    dataset, crs, frame = image.dataset, _crs(image), _frame(image)
    kind = dataset.dtypes[0]
    depth = (
        Text("floating point", "浮点") if "float" in kind else Text("{n} bits", "{n} 位").format(n=kind.lstrip("uint"))
    )
    facts = [
        (Text("Form", "格式"), Text.of("TIFF" if dataset.driver == "GTiff" else dataset.driver)),
        (Text("Size", "尺寸"), summary(image)),
        (Text("Bands", "波段"), Text("{n}, {depth}", "{n} 个，{depth}").format(n=dataset.count, depth=depth)),
        (Text("Gaps are marked by", "空缺的标记方式"), _MARKED if image.marks_absence else _UNMARKED),
    ]
    if frame is None:
        return Reading(facts=[*facts, (_SYSTEM, Text("None: a plain photo", "无（普通照片）"))])
    ring = in_metres(frame, crs)
    across, down = (math.dist(ring[0], ring[corner]) for corner in (1, 3))
    ground = Text(
        "{across:,.1f} × {down:,.1f} m, {pixel:.1f} cm a pixel",
        "{across:,.1f} × {down:,.1f} 米，每像素 {pixel:.1f} 厘米",
    )
    facts += [
        (_SYSTEM, Text.of(excerpt(crs.name, 60)) if crs else Text("Not named", "未注明")),
        (Text("On the ground", "实地范围"), ground.format(across=across, down=down, pixel=100 * across / image.width)),
    ]
    return Reading(facts=facts, sketch=Sketch("map", [[*ring.tolist(), ring[0].tolist()]]))
