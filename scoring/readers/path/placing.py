"""Takes a path's points as written, and puts them in order on the site."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from scoring.findings import Finding, Problem, Warn
from scoring.readers._draft import SKETCH_POINTS, Draft, unsure
from scoring.readers._memo import Packed, remembered
from scoring.readers.crs import SITE_MARGIN_M, WGS84, place
from scoring.readers.path._notations import ANYWHERE, DEGREES, METRES, NOTATIONS
from scoring.readers.path.forms import read_points
from scoring.readers.path.order import driving_order
from scoring.readers.path.source import MAX_PATH_BYTES, Points, Source
from scoring.readers.times import NotATime, read_times
from scoring.reading import VALUE_WORDS, Option, ReadAs, Show, Sketch
from scoring.site import Floats, Site
from scoring.text import Text, excerpt

STRAY_M = 5_000
METRES_PER_DEGREE = 111_320

_MOST_DECIMALS = 9
_SAMPLE = 500
_CORNERS = ((-1, -1), (1, -1), (1, 1), (-1, 1))

_NO_FIX = Text(
    "{place}: there is no position fix. {count:,} such point(s) were left out.",
    "{place}：没有定位结果。已略去 {count:,} 个这样的点。",
)
_STRAY = Text(
    "{place}: the point is over 5 km from the field. {count:,} such point(s) were left out.",
    "{place}：该点距场地超过 5 千米。已略去 {count:,} 个这样的点。",
)
_SKIPPED = Text(
    "{place}: this holds no usable position. {count:,} such line(s) were left out.",
    "{place}：没有可用的坐标。已略去 {count:,} 行这样的内容。",
)
_CUT_SHORT = Text(
    "{place}: the file breaks off after this point. Any unfinished record was left out. Check that the copy is whole.",
    "{place}：文件在该点之后中断，未写完的记录已略去。请确认文件已完整拷贝。",
)
_TOO_FEW = Text(
    "{name} has {count} different position(s), too few for a path. Export the whole path again.",
    "{name} 只有 {count} 个不同的位置，不足以构成路径。请重新导出完整的路径。",
)
_CONVERTED = Text(
    "{name}: the coordinates were read as {notation}, which puts them on the field.",
    "{name}：坐标已按{notation}读取，换算后位于场地内。",
)
_UNITS = {**{name: notation.label for name, notation in NOTATIONS.items()}, METRES: VALUE_WORDS[METRES]}
_IMPOSSIBLE = Text(
    "{x:.12g}, {y:.12g} is not a longitude and a latitude. Correct or delete this point, or export the path again.",
    "{x:.12g}, {y:.12g} 不是有效的经纬度。请改正或删除该点，或重新导出路径。",
)


@dataclass(frozen=True)
class GnssPath:
    """Rows of [easting, northing] in the order driven, and the same rows as the file has them, east first.

    `decimals` is how many decimals of a degree the coordinates carry, or are worth if written in other units.
    """

    name: str
    metres: Floats
    written: Floats
    decimals: int

    @property
    def grid_m(self) -> float:
        """The step between two positions that the file can tell apart."""
        return METRES_PER_DEGREE * 10.0**-self.decimals


def read_path(
    path: Path,
    site: Site | None,
    warn: Warn,
    read_as: ReadAs | None = None,
    show: Show | None = None,
    *,
    planned: bool = False,
) -> GnssPath:
    """Raises `Problem` for a bad record, fewer than two positions, or a path that never comes near the site.

    Of a target and an actual position in one file, the target is the `planned` path. With no `site`, the path is
    placed around its own middle, and metres stay as they are.
    """
    return remembered(
        path,
        MAX_PATH_BYTES,
        ["path", site and [site.epsg, site.longitude, site.latitude, site.area.wkb_hex]],
        lambda draft: _read(path, site, draft, planned=planned),
        (_pack, _unpack),
        read_as=read_as,
        warn=warn,
        show=show,
        role="plan" if planned else "drive",
    )


def _pack(path: GnssPath) -> Packed:
    return [path.name, path.decimals], np.stack([path.metres, path.written]).astype("<f8").tobytes()


def _unpack(about: Any, numbers: bytes) -> GnssPath:
    metres, written = np.frombuffer(numbers, "<f8").reshape(2, -1, 2).copy()
    return GnssPath(about[0], metres, written, about[1])


def _read(path: Path, site: Site | None, draft: Draft, *, planned: bool) -> GnssPath:
    about, warn = (site.longitude, site.latitude) if site else ANYWHERE, draft.warn
    source, points = read_points(path, about, draft, planned=planned)
    source.check_count(len(points.xy))
    for remark in source.remarks:
        warn(remark)
    if source.skipped:
        where = source.place(source.skipped[0])
        warn(Finding("lines_skipped", _SKIPPED.format(place=where, count=len(source.skipped))))
    if source.cut_short and len(points.xy):
        warn(Finding("cut_short", _CUT_SHORT.format(place=points.place(source, len(points.xy) - 1))))

    def without(rows: NDArray[np.intp], unwanted: NDArray[np.bool_], code: str, message: Text) -> NDArray[np.intp]:
        if unwanted.any():
            where = points.place(source, int(rows[unwanted.argmax()]))
            warn(Finding(code, message.format(place=where, count=int(unwanted.sum()))))
        return rows[~unwanted]

    rows = driving_order(source, points, warn)
    x, y = points.xy[rows].T
    rows = without(rows, np.isnan(x) | ((x == 0) & (y == 0)), "no_fix", _NO_FIX)
    _require_movement(source, points.xy[rows])
    site = site or _own_site(points.xy[rows], draft.read_as.get("unit"))
    unit = _unit(source, points.xy[rows], site)
    written, metres = _placed(source, points, rows, unit, site) if site else (points.xy[rows],) * 2
    near = np.hypot(*(metres - (site.area.centroid.coords[0] if site else np.median(metres, axis=0))).T) < STRAY_M
    rows = without(rows, ~near, "stray_points", _STRAY)
    written, metres = (written, metres) if near.all() else (written[near], metres[near])
    _require_movement(source, written)
    _describe(draft, points, rows, metres)
    decimals = _decimals(written) + 5 if unit == METRES else _decimals_of_degrees(written)
    return GnssPath(source.name, metres, written, decimals)


def _own_site(xy: Floats, told: str | int | None) -> Site | None:
    """A kilometre around the middle point, in the first usual notation that makes it a place. None for metres."""
    middle = xy[np.abs(xy - np.median(xy, axis=0)).sum(axis=1).argmin()]
    usual = [DEGREES, "ddmm.mm", *["1e7"] * bool((middle % 1 == 0).all() and np.abs(middle).max() > 1e8)]
    for name in (name for name in NOTATIONS if name in ([told] if told else usual)):
        x, y = NOTATIONS[name].to_degrees(middle).tolist()
        x, y = (y, x) if abs(y) > 90 else (x, y)
        if abs(x) <= 180 and abs(y) < 84:
            return Site.around([(Fraction(x) + Fraction(a, 200), Fraction(y) + Fraction(b, 200)) for a, b in _CORNERS])
    return None


def _unit(source: Source, xy: Floats, site: Site | None) -> str:
    """Degrees if that puts the path on the site, else the one notation that does; metres if too large for degrees."""
    sample, told = xy[:: len(xy) // _SAMPLE + 1], source.draft.read_as.get("unit")
    fitting = [name for name, notation in NOTATIONS.items() if site and _reaches(notation.to_degrees(sample), site)]
    plain = DEGREES if np.median(np.abs(sample)) <= 360 else METRES
    unit = told or (DEGREES if DEGREES in fitting else fitting[0] if fitting else plain)
    is_open = unit not in _UNITS or (not told and DEGREES not in fitting and len(fitting) > 1)
    source.draft.offer("unit", [Option(*each) for each in _UNITS.items()], unit, is_open=is_open)
    if is_open:
        what = Text("The coordinates of {name} could be in: {units}.", "{name} 的坐标写法可能是：{units}。")
        units = Text("; ", "；").join(excerpt(each) for each in (_UNITS if told else fitting))
        raise unsure(what.format(name=source.name, units=units))
    source.draft.note(Text("Unit", "单位"), _UNITS[str(unit)])
    if not told and unit not in (DEGREES, METRES):
        source.draft.warn(Finding("degrees_converted", _CONVERTED.format(name=source.name, notation=_UNITS[str(unit)])))
    return str(unit)


def _describe(draft: Draft, points: Points, rows: NDArray[np.intp], metres: Floats) -> None:
    draft.note(Text("Points", "点数"), f"{len(rows):,}")
    if all(span := [points.times[rows[0]], points.times[rows[-1]]] if points.times else points.span or [""]):
        try:
            first, last = read_times(span).seconds
        except NotATime:
            draft.note_span(span[0], span[1], None)
        else:
            draft.note_span(span[0], span[1], last - first)
    # Corners are kept, which every n-th point would cut. Nothing is placed against the field: that is the reference.
    sample = metres[:: len(metres) // (10 * SKETCH_POINTS) + 1] - metres[0]
    line = shapely.LineString(sample).simplify(np.ptp(sample, axis=0).max() / 500, preserve_topology=False)
    outline = shapely.get_coordinates(line)
    draft.sketch = Sketch("map", [outline[:: len(outline) // SKETCH_POINTS + 1].round(2).tolist()])


def _require_movement(source: Source, xy: Floats) -> None:
    if not len(xy) or (xy == xy[0]).all():
        raise Problem(_TOO_FEW.format(name=source.name, count=min(len(xy), 1)))


def _placed(source: Source, points: Points, rows: NDArray[np.intp], unit: str, site: Site) -> tuple[Floats, Floats]:
    """The coordinates east first, as degrees unless they are metres, and the same in the site's metres."""
    in_degrees, warn = unit != METRES, source.draft.warn
    xy = NOTATIONS[unit].to_degrees(points.xy[rows]) if in_degrees else points.xy[rows]
    if np.isnan(xy).any():
        row = int(rows[np.isnan(xy).any(axis=1).argmax()])
        raise Problem(_IMPOSSIBLE.format(x=points.xy[row, 0], y=points.xy[row, 1])).within(points.place(source, row))
    sample = xy[:: len(xy) // _SAMPLE + 1]
    if in_degrees:
        sample = _nearest_degrees(xy, site)
    _, placement = place(shapely.points(sample), WGS84 if in_degrees else None, site, source.name, warn)
    written = xy[:, ::-1] if placement.swapped else xy
    impossible = (np.abs(written[:, 0]) > 180) | (np.abs(written[:, 1]) > 90)
    if in_degrees and impossible.any():
        row = int(impossible.argmax())
        what = _IMPOSSIBLE.format(x=written[row, 0], y=written[row, 1])
        raise Problem(what).within(points.place(source, int(rows[row])))
    return written, placement.metres(xy, site)


def _nearest_degrees(xy: Floats, site: Site) -> Floats:
    """The few points that decide whether the path reaches the site; one wild fix must not."""
    reach = (SITE_MARGIN_M + site.area.length) / METRES_PER_DEGREE
    distance = _distances(xy, site)
    near = xy[distance <= distance.min() + reach]
    return np.vstack([xy[distance.argmin()], near[:: len(near) // _SAMPLE + 1]])


def _reaches(degrees: Floats, site: Site) -> bool:
    return bool(np.fmin.reduce(_distances(degrees, site)) * METRES_PER_DEGREE < SITE_MARGIN_M + site.area.length / 2)


def _distances(xy: Floats, site: Site) -> Floats:
    """In degrees from the site, with the axes in the order that comes nearer."""
    stretch = (np.cos(np.radians(site.latitude)), 1)
    both = [np.hypot(*((each - (site.longitude, site.latitude)) * stretch).T) for each in (xy, xy[:, ::-1])]
    return np.asarray(min(both, key=np.fmin.reduce))


def _decimals_of_degrees(written: Floats) -> int:
    """They may have been written in minutes or seconds, or kept in 32 bits, whose steps are about half a metre."""
    sample = written[:: len(written) // _SAMPLE + 1]
    decimals = min(_decimals(sample), _decimals(sample * 60) + 2, _decimals(sample * 3600) + 4)
    step = float(np.spacing(np.float32(np.abs(sample).max())))
    in_32_bits = step > 10.0 ** (1 - decimals) and (np.abs(sample - sample.astype(np.float32)) < 10.0**-decimals).all()
    return round(-np.log10(step)) if in_32_bits and len(sample) > 10 else decimals


def _decimals(values: Floats) -> int:
    """The coarsest grid that nearly all values lie on.

    Counting digits would be wrong both ways: JSON drops trailing zeros, and a fixed format pads with them.
    """
    distinct = np.unique(values[:: len(values) // _SAMPLE + 1])
    for decimals in range(_MOST_DECIMALS):
        scaled = distinct * 10.0**decimals
        if (np.abs(scaled - scaled.round()) < 1e-12 * 10.0**decimals + np.abs(scaled) * 1e-15).mean() > 0.9:
            return decimals
    return _MOST_DECIMALS
