"""The pictures of a tilled figure: the photo, what was classed as tilled, and the difference from the target."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np

from scoring.evidence.maps import Map
from scoring.evidence.styles import BLANK, CROSS_HATCH, DARK, GREY, SOLID, Style
from scoring.measures.grid import CELL_M, Grid, Mask
from scoring.measures.rectify import View
from scoring.measuring import Evidence
from scoring.text import Text

_PHOTO = Text("The field after the run", "作业后图像")
_TILLED = Text("Ground classed as tilled", "判定为已耕的区域")
_MARKED = Text("Ground that a referee marked as tilled", "裁判标注为已耕的区域")
_DIFFERENCE = Text("Difference from the target figure", "与目标图形的差异")
_UNSURE = Style(stroke="none", fill="#aaa")


def figure_evidence(
    grid: Grid, after: View | None, target: Mask, tilled: Mask, unsure: Mask | None = None, by_referee: bool = False
) -> list[Evidence]:
    pictures = _Pictures(grid, target, tilled, unsure, _MARKED if by_referee else _TILLED)
    return [
        *([Evidence("figure_photo", _PHOTO, partial(pictures.photo, after))] if after else []),
        Evidence("figure_tilled", pictures.title, pictures.classes),
        Evidence("figure_difference", _DIFFERENCE, pictures.difference),
    ]


@dataclass(frozen=True)
class _Pictures:
    grid: Grid
    target: Mask
    tilled: Mask
    unsure: Mask | None
    title: Text

    def photo(self, after: View, language: str) -> str:
        drawing = Map(language, [self.grid.area], _PHOTO)
        drawing.raster(np.dstack([after.colour, 255 * after.seen]).astype(np.uint8), self.grid.transform[:6])
        return self._finished(drawing)

    def classes(self, language: str) -> str:
        drawing = Map(language, [self.grid.area], self.title)
        self._fill(drawing, self.tilled, DARK, Text("Tilled", "已耕"))
        drawing.key(BLANK, self._with_area(Text("Untilled", "未耕"), self.grid.inside & ~self.tilled))
        if self.unsure is not None and self.unsure.any():
            self._fill(drawing, self.unsure, _UNSURE, Text("Of these, unsure", "其中难以判定"))
        return self._finished(drawing)

    def difference(self, language: str) -> str:
        drawing = Map(language, [self.grid.area], _DIFFERENCE)
        background = self.grid.inside & ~self.target
        self._fill(drawing, self.target & ~self.tilled, GREY, Text("Character left standing", "字符保留"))
        self._fill(drawing, self.target & self.tilled, CROSS_HATCH, Text("Character tilled away", "字符被误耕"))
        self._fill(drawing, background & ~self.tilled, DARK, Text("Background not tilled", "背景漏耕"))
        return self._finished(drawing)

    def _fill(self, drawing: Map, mask: Mask, style: Style, label: Text) -> None:
        drawing.cells(mask, self.grid.transform[:6], style, self._with_area(label, mask))

    def _with_area(self, label: Text, mask: Mask) -> Text:
        return Text("{label}: {m2:,.0f} m²", "{label} {m2:,.0f} m²").format(label=label, m2=mask.sum() * CELL_M**2)

    def _finished(self, drawing: Map) -> str:
        drawing.line(self.grid.area, SOLID, Text("Work area", "作业区域"))
        return drawing.svg()
