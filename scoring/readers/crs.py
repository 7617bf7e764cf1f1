"""Places data on a site, from a coordinate system that the file declares or from the few that it could be in."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely
from numpy.typing import NDArray
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from scoring.findings import Finding, Problem, Warn
from scoring.site import Floats, Site
from scoring.text import COMMA, Text, excerpt

Shapes = NDArray[np.object_]

SITE_MARGIN_M = 100
WGS84 = CRS.from_epsg(4326)

_CODE = re.compile(r"(?:urn:ogc:def:crs:|https?://www\.opengis\.net/def/crs/)?EPSG[:/](?:[\d.]*[:/])?(\d{4,6})", re.I)
# GDAL writes Web Mercator with the grid `@null`, which is built into PROJ.
_NAMES_A_FILE = re.compile(r"(init|grids|file|model)\s*=(?!@null(?![^\s\"]))", re.I)
_MAX_DEFINITION_CHARS = 20_000
_MODERN_RADIUS_M = 6_378_137

_ASSUMED = Text(
    "{name} names no usable coordinate system. It was read as {system}, the only one that puts it on the site.",
    "{name} 未注明可用的坐标系。已按 {system} 读取，只有该坐标系能使数据落在场地内。",
)
_SWAPPED = Text(
    "{name} has north before east in its coordinates. They were swapped back.",
    "{name} 的坐标为北向（纬度）在前、东向（经度）在后，已自动对调。",
)
_OLD_DATUM = Text(
    "{name} is in {system}, whose shift to WGS84 is known only roughly. It may lie metres off; export it in WGS84.",
    "{name} 采用 {system}，该基准与 WGS84 之间只能近似转换，位置可能偏差数米以上。建议以 WGS84 导出。",
)
_AMBIGUOUS = Text(
    "{name} names no usable coordinate system, and more than one fits: {systems}. Export it with its coordinate "
    "system (.prj).",
    "{name} 未注明可用的坐标系，且有多个坐标系都可能适用：{systems}。请连同坐标系（.prj）一起导出。",
)
_UNPLACED = Text(
    "{name} names no usable coordinate system, and neither WGS84, UTM nor Gauss-Krüger puts it on the site (it starts "
    "at {x:.10g}, {y:.10g}). {advice}",
    "{name} 未注明可用的坐标系，按 WGS84、UTM 或高斯-克吕格读取都不在场地内（首个坐标为 {x:.10g}, {y:.10g}）。{advice}",
)
_INFINITE = Text(
    "{name} has coordinates that cannot be projected from {system}, such as {x:.10g}, {y:.10g}. {advice}",
    "{name} 中有坐标无法从 {system} 转换，例如 {x:.10g}, {y:.10g}。{advice}",
)
_OFF_SITE = Text(
    "{name}, read as {system}, lies wholly off the site, {distance:,.0f} m away. {advice}",
    "{name} 按 {system} 读取后完全不在场地内，相距 {distance:,.0f} 米。{advice}",
)
_MOSTLY_OFF_SITE = Text("Most of {name} lies off the site. {advice}", "{name} 的大部分不在场地内。{advice}")
_GCJ02 = Text(
    "The offset looks like GCJ-02, which Chinese web maps use. Export it in WGS84.",
    "该偏移量与 GCJ-02（国内网络地图使用的“火星坐标”）相符。请以 WGS84 导出。",
)
_WOULD_FIT = Text(
    "Its numbers would fit {system}. Correct its coordinate system and export it again.",
    "其坐标数值与 {system} 相符。请更正坐标系后重新导出。",
)
_CHECK = Text(
    "Check that it is the right file, and export it with its true coordinate system.",
    "请确认文件是否正确，并连同实际使用的坐标系一起导出。",
)


@dataclass(frozen=True)
class Placement:
    """How a file's coordinates are to be read. `swapped` means that they have north first."""

    crs: CRS
    label: Text
    swapped: bool = False

    def metres(self, points: Floats, site: Site) -> Floats:
        """Rows of the file's coordinates in the site's metres; infinite where the projection fails."""
        x, y = (points[:, ::-1] if self.swapped else points).T
        try:
            return np.column_stack(_transformer(self.crs.srs, site.epsg).transform(x, y))
        except ProjError:
            return np.full_like(points, np.inf)


def parse_crs(definition: str) -> CRS | None:
    """The horizontal system of WKT (ESRI's too), a PROJ string or an EPSG code.

    None if it is unreadable, is not tied to the earth, or would have PROJ open a file.
    """
    text = definition.strip()
    if len(text) > _MAX_DEFINITION_CHARS or _NAMES_A_FILE.search(text):
        return None
    try:
        if code := _CODE.fullmatch(text):
            crs = CRS.from_epsg(code[1])
        elif text.upper().endswith(("CRS84", "CRS84H")):
            crs = WGS84
        else:
            crs = CRS.from_proj4(text) if text.startswith("+proj=") else CRS.from_wkt(text)
        crs = crs.sub_crs_list[0] if crs.is_compound else crs
        return crs if (crs.is_geographic or crs.is_projected) and "PARAMETERFILE" not in crs.to_wkt() else None
    except (ProjError, ValueError):
        return None


def place(
    shapes: Shapes, crs: CRS | None, site: Site, name: str, warn: Warn, *, may_swap: bool = True
) -> tuple[Shapes, Placement]:
    """`shapes` (not all empty; an image's footprint, say) in the site's metres, and the reading that put them there.

    Raises `Problem` unless some part of them lies within `SITE_MARGIN_M` of the site.
    """
    metres, placement = _project(shapes, crs, site, name, warn, may_swap=may_swap)
    return shapely.set_coordinates(shapes.copy(), metres), placement


def _project(
    shapes: Shapes, crs: CRS | None, site: Site, name: str, warn: Warn, *, may_swap: bool = True
) -> tuple[Floats, Placement]:
    """As `place`, but it gives the coordinates alone."""
    swaps = (False, True) if may_swap else (False,)
    points = shapely.get_coordinates(shapes)
    if crs is None:
        placement = _only_fit(shapes, points, site, name, swaps)
        warn(Finding("crs_assumed", _ASSUMED.format(name=name, system=placement.label)))
    else:
        readings = [Placement(crs, Text.of(excerpt(crs.name, 60)), swapped) for swapped in swaps]
        placement = next((each for each in readings if _reaches(shapes, each, site)), readings[0])
    metres = placement.metres(points, site)
    lost = ~np.isfinite(metres).all(axis=1)
    if lost.any():
        x, y = points[lost][0]
        advice = _advice(shapes, metres, site) if lost.all() else _CHECK
        raise Problem(_INFINITE.format(name=name, system=placement.label, x=x, y=y, advice=advice))
    near = _share_near(metres, site)
    if not near and not _meets(_surroundings(site), placed := shapely.set_coordinates(shapes.copy(), metres)):
        distance, advice = np.nanmin(shapely.distance(site.area, placed)), _advice(shapes, metres, site)
        message = _OFF_SITE.format(name=name, system=placement.label, distance=distance, advice=advice)
        raise Problem(message, code="off_site")

    if placement.swapped:
        warn(Finding("axes_swapped", _SWAPPED.format(name=name)))
    if placement.crs.ellipsoid and abs(placement.crs.ellipsoid.semi_major_metre - _MODERN_RADIUS_M) > 0.5:
        warn(Finding("old_datum", _OLD_DATUM.format(name=name, system=placement.label)))
    if near < 0.5 and _share_near(metres - _gcj02_offset(site), site) > 0.9:
        warn(Finding("gcj02_offset", _MOSTLY_OFF_SITE.format(name=name, advice=_GCJ02)))
    return metres, placement


def fits_wgs84(shapes: Shapes, site: Site) -> bool:
    """Whether the numbers, read as longitude and latitude, lie on the site."""
    return _reaches(shapes, _usual_systems(site)[0], site)


@lru_cache(maxsize=64)
def _transformer(definition: str, epsg: int) -> Transformer:
    return Transformer.from_crs(definition, epsg, always_xy=True)


def _surroundings(site: Site) -> shapely.Polygon:
    ground = site.area.buffer(SITE_MARGIN_M)
    shapely.prepare(ground)
    return ground


def _reaches(shapes: Shapes, placement: Placement, site: Site) -> bool:
    """Takes the site to the file's coordinates, which is cheap however large the file is."""
    x, y = shapely.get_coordinates(_surroundings(site)).T
    try:
        ring = np.column_stack(_transformer(placement.crs.srs, site.epsg).transform(x, y, direction="INVERSE"))
    except ProjError:
        return False
    if not np.isfinite(ring).all():
        return False
    ground = shapely.Polygon(ring[:, ::-1] if placement.swapped else ring)
    shapely.prepare(ground)
    return _meets(ground, shapes)


def _meets(ground: shapely.Polygon, shapes: Shapes) -> bool:
    """The first shape nearly always settles it."""
    return any(shapely.intersects(ground, some).any() for some in (shapes[:1], shapes))


def _usual_systems(site: Site) -> list[Placement]:
    """WGS84, the site's UTM zone, and its 3° and 6° Gauss-Krüger zones with and without the zone prefix."""
    utm = Text.of(f"WGS84 UTM {site.epsg % 100}{'N' if site.latitude >= 0 else 'S'}")
    systems = [Placement(WGS84, Text.of("WGS84")), Placement(CRS.from_epsg(site.epsg), utm)]
    east = site.longitude % 360
    narrow, wide = math.floor(east / 3 + 0.5), math.floor(east / 6) + 1
    zones = ((3 * narrow, 0), (3 * narrow, narrow), (6 * wide - 3, 0), (6 * wide - 3, wide))
    for meridian, prefix in dict.fromkeys(zones):
        label = (
            Text("CGCS2000 Gauss-Krüger (zone {zone})", "CGCS2000 高斯-克吕格（{zone} 带，含带号）")
            if prefix
            else Text("CGCS2000 Gauss-Krüger (meridian {meridian}°)", "CGCS2000 高斯-克吕格（中央经线 {meridian}°）")
        )
        crs = CRS.from_proj4(f"+proj=tmerc +lon_0={meridian} +x_0={prefix * 10**6 + 500_000} +ellps=GRS80")
        systems.append(Placement(crs, label.format(zone=prefix, meridian=meridian)))
    return systems


def _fits(shapes: Shapes, site: Site, swaps: Sequence[bool]) -> list[Placement]:
    readings = [Placement(each.crs, each.label, swapped) for each in _usual_systems(site) for swapped in swaps]
    return [each for each in readings if _reaches(shapes, each, site)]


def _only_fit(shapes: Shapes, points: Floats, site: Site, name: str, swaps: Sequence[bool]) -> Placement:
    fits = _fits(shapes, site, swaps)
    if len(fits) > 1:
        raise Problem(_AMBIGUOUS.format(name=name, systems=COMMA.join(each.label for each in fits)))
    if not fits:
        shifted = any(_is_gcj02(each.metres(_thinned(points), site), site) for each in _usual_systems(site))
        message = _UNPLACED.format(name=name, x=points[0, 0], y=points[0, 1], advice=_GCJ02 if shifted else _CHECK)
        raise Problem(message, code="off_site")
    return fits[0]


def _advice(shapes: Shapes, metres: Floats, site: Site) -> Text:
    if _is_gcj02(metres, site):
        return _GCJ02
    fits = _fits(shapes, site, (False,))
    return _WOULD_FIT.format(system=fits[0].label) if fits else _CHECK


def _thinned(points: Floats) -> Floats:
    return points[:: len(points) // 2000 + 1]


def _share_near(metres: Floats, site: Site) -> float:
    return float(shapely.intersects_xy(_surroundings(site), _thinned(metres)).mean())


def _is_gcj02(metres: Floats, site: Site) -> bool:
    return bool(np.isfinite(metres).all()) and _share_near(metres - _gcj02_offset(site), site) > 0.5


def _gcj02_offset(site: Site) -> Floats:
    """Metres east and north by which GCJ-02 moves the site, to a few metres: enough for a hint, not for a repair."""
    if not (72 < site.longitude < 138 and 0 < site.latitude < 56):
        return np.zeros(2)
    x, y = site.longitude - 105, site.latitude - 35

    def waves(degrees: float, *terms: tuple[float, float]) -> float:
        return sum(size * math.sin(math.pi * degrees / half_period) for size, half_period in terms) * 2 / 3

    ripple = waves(x, (20, 1 / 6), (20, 1 / 2))
    east = 300 + x + 2 * y + 0.1 * (x * x + x * y + math.sqrt(abs(x)))
    east += waves(x, (20, 1), (40, 3), (150, 12), (300, 30))
    north = -100 + 2 * x + 3 * y + 0.2 * y * y + 0.1 * x * y + 0.2 * math.sqrt(abs(x))
    north += waves(y, (20, 1), (40, 3), (160, 12), (320, 30))
    return np.array([east + ripple, north + ripple])
