"""A referee's mask as a file: a PNG with one pixel for each cell of the grid, white where the ground is tilled."""

from __future__ import annotations

from io import BytesIO

import numpy as np
from PIL import Image, PngImagePlugin

from scoring.findings import Problem
from scoring.measures.grid import Mask
from scoring.text import Text

_UNREADABLE = Text(
    "The mask is not a readable PNG image. Paint it again.", "已耕区域标注图不是可读取的 PNG 图像。请重新标注。"
)
_OTHER_SIZE = Text(
    "The mask is {found} pixels, but the grid over the work area is {wanted}. If the "
    "work area has changed, paint the mask again.",
    "已耕区域标注图为 {found} 像素，而作业区域的网格为 {wanted}。如作业区域已更改，请重新标注。",
)
_NOT_PLAIN = Text(
    "The mask has grey, coloured or transparent pixels. Use white for tilled ground and black for untilled.",
    "已耕区域标注图含有灰色、彩色或透明像素。请用白色表示已耕，黑色表示未耕。",
)


def mask_to_png(tilled: Mask) -> bytes:
    file = BytesIO()
    Image.fromarray(np.asarray(tilled, bool)).save(file, "PNG")
    return file.getvalue()


def mask_from_png(data: bytes, shape: tuple[int, ...]) -> Mask:
    """Raises `Problem` unless the image is black and white and has `shape` (rows, columns)."""
    try:
        with PngImagePlugin.PngImageFile(BytesIO(data)) as image:
            if image.size != shape[::-1]:
                raise Problem(
                    _OTHER_SIZE.format(found=f"{image.width} × {image.height}", wanted=f"{shape[1]} × {shape[0]}")
                )
            pixels = np.asarray(image.convert("RGBA"))
    except (OSError, SyntaxError, ValueError):
        raise Problem(_UNREADABLE) from None
    white, black = (pixels[..., :3] == 255).all(axis=-1), (pixels[..., :3] == 0).all(axis=-1)
    if not (white | black).all() or pixels[..., 3].min() < 255:
        raise Problem(_NOT_PLAIN)
    return np.asarray(white)
