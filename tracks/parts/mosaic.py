"""A survey's orthomosaic, and how much of the target area it covers."""

from __future__ import annotations

from fractions import Fraction
from functools import partial

from scoring.exact import from_float
from scoring.fields import FileSlot, FixedRuling, Measure, Need
from scoring.findings import Finding
from scoring.kinds import Number
from scoring.measuring import Evidence, Given, Measured, Measurement
from scoring.text import Text
from tracks.parts.images import GEOTIFF, reading_of, summary
from tracks.parts.layers import TARGET_AREA

_GAPS = Text("Gaps in the orthomosaic", "正射影像丢失区域")
_DOUBTFUL_PCT = 5
_DARK = Text(
    "Parts of {name} are so dark or so bright that they were lost as a collar, though they may be ground. Check its "
    "exposure, and look at the picture of the gaps.",
    "{name} 的部分区域过暗或过亮，已按黑边或白边计为丢失，但也可能是地面。请检查曝光，并查看丢失区域图。",
)


def _check(given: Given) -> Text:
    from scoring.readers.georeference import locate
    from scoring.readers.image import open_image
    from scoring.site import Site

    with given.reading(ORTHOMOSAIC) as path, open_image(path) as image:
        image.probe()
        given.show(reading_of(image))
        if TARGET_AREA in given:
            with given.blaming(TARGET_AREA):
                site = Site.around(given[TARGET_AREA])
            locate(image, site, given.warn)
        return summary(image)


ORTHOMOSAIC = FileSlot(
    "orthomosaic",
    Text("Orthomosaic", "正射影像"),
    GEOTIFF,
    _check,
    Need.OPTIONAL,
    cues=("ortho", "mosaic", "dom", "正射", "影像"),
)
COVERAGE_PCT: Measure[Fraction] = Measure(
    "coverage_pct", Text("Target area covered", "目标区域覆盖率"), Number(most=100, unit="%")
)
COVERAGE_RULING = FixedRuling(
    Text("Lost ground", "影像丢失区域"),
    Text(
        "Ground is lost if it is outside the image, transparent, masked, nodata, or under a collar: pixels within 12 "
        "levels of black or white that connect to the image's edge. Pure black or white further in is lost only in a "
        "file with no alpha, mask or nodata, since such a file has no other way to mark a hole.",
        "位于影像范围之外、透明、被掩膜、为无效值，或属于黑边、白边（与纯黑或纯白相差不超过 12 级且与影像边缘连通）"
        "的区域计为丢失。影像内部的纯黑或纯白斑块，仅在文件没有透明通道、掩膜和无效值时计为丢失，因为这类文件无法用其他方式标记空洞。",
    ),
)


def _take(given: Given) -> Measured:
    from scoring.evidence.mosaic import draw_gaps
    from scoring.measures.coverage import measure_coverage
    from scoring.readers.georeference import locate
    from scoring.readers.image import open_image
    from scoring.site import Site

    with given.blaming(TARGET_AREA):
        site = Site.around(given[TARGET_AREA])
    with given.reading(ORTHOMOSAIC) as path, open_image(path) as image:
        coverage = measure_coverage(image, locate(image, site, given.warn), site.area)
        if coverage._tinted_pct > _DOUBTFUL_PCT:
            given.warn(Finding("dark_mosaic", _DARK.format(name=path.name)))
    picture = Evidence("coverage", _GAPS, partial(draw_gaps, coverage, site.area, _GAPS))
    return Measured({COVERAGE_PCT: from_float(coverage.pct)}, [picture])


COVERAGE = Measurement("coverage", 2, _take, (COVERAGE_PCT,), needs=(ORTHOMOSAIC,), also=(TARGET_AREA,), heavy=True)
