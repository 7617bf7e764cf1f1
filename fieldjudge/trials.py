"""Gives each native library a small real job, and says what it did. Each imports its library, which may be broken."""

import contextlib
import io
import math

from django.conf import settings

from judging.sheets.glyphs import WEIGHTS, font_file
from scoring.text import Text

LINE = "成绩单 喆玥 Score 98.50"
_FAMILY = "FieldJudge Trial"
_MERIDIAN_TO_30_DEGREES_M = 3_320_113.398


def read_a_raster() -> Text:
    import numpy as np
    import pyogrio
    import rasterio

    pixels = np.arange(16, dtype="uint8").reshape(1, 4, 4)
    place = {"crs": "EPSG:4547", "transform": rasterio.Affine(1, 0, 500_000, 0, -1, 3_320_000)}
    with rasterio.MemoryFile() as memory:
        with memory.open(driver="GTiff", width=4, height=4, count=1, dtype="uint8", compress="lzw", **place) as image:
            image.write(pixels)
        with memory.open() as image:
            if (image.read() != pixels).any() or image.crs.to_epsg() != 4547:
                raise RuntimeError("GTiff")
    if "GPKG" not in pyogrio.list_drivers(read=True):
        raise RuntimeError("GPKG")
    done = Text("{version} wrote and read a GeoTIFF.", "{version}，GeoTIFF 读写正常。")
    return done.format(version=rasterio.__gdal_version__)


def project_a_point() -> Text:
    import pyproj
    from pyproj.network import set_network_enabled  # type: ignore[attr-defined]

    set_network_enabled(False)
    found = pyproj.Transformer.from_crs(4490, 4547, always_xy=True).transform(114, 30)
    if not math.dist(found, (500_000, _MERIDIAN_TO_30_DEGREES_M)) < 0.01:
        raise RuntimeError(f"EPSG:4547 (114, 30) → {found}")
    done = Text("{version} projected a CGCS2000 point correctly.", "{version}，CGCS2000 坐标投影正确。")
    return done.format(version=pyproj.proj_version_str)


def set_a_line() -> Text:
    """WeasyPrint raises nothing when it prints boxes or takes another font, so this looks at the glyphs it drew."""
    with contextlib.redirect_stdout(io.StringIO()):
        from weasyprint import HTML
    from weasyprint.text.fonts import FontConfiguration

    from judging.sheets.pdf import Assets
    from scoring.evidence.lettering import cut_font

    assets = Assets()
    for weight in WEIGHTS:
        font_file(weight).with_suffix(".woff2").stat()
        url = assets.add(cut_font(font_file(weight), set(LINE)), "font/woff")
        style = f'@font-face {{ font-family: "{_FAMILY}"; src: url("{url}") }} p {{ font-family: "{_FAMILY}" }}'
        page = HTML(string=f"<style>{style}</style><p>{LINE}</p>", url_fetcher=assets)
        document = page.render(font_config=FontConfiguration())
        document.write_pdf()
        own = [font for font in document.fonts.values() if font.family == _FAMILY and not font.missing]
        if lacking := set(LINE).difference(*(font.to_unicode.values() for font in own)):
            raise RuntimeError(f"{font_file(weight).name} ✗ {''.join(sorted(lacking))}")
    done = Text("Set “{line}” in a PDF with the fonts in {path}.", "已用 {path} 中的字体在 PDF 中排出“{line}”。")
    return done.format(line=LINE, path=settings.STATIC_ROOT / "fonts")
