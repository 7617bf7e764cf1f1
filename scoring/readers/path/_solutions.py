"""Two forms whose columns are fixed, and not named by headings: RTKLIB's solutions, and MAVLink's missions."""

import json
import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any

import numpy as np
from pyproj import Transformer

from scoring.findings import Finding
from scoring.readers.path.source import NoPath, Points, Source
from scoring.readers.sheets import Row, Sheet
from scoring.text import Text

_SOLUTION = re.compile(
    r"(?m)^%[ ,;]*(?:GPST|UTC|JST)[ ,;]+(latitude\(deg\)|latitude\(d'\"\)|x-ecef\(m\)|e-baseline\(m\)).*"
)
_BARE_SOLUTION = re.compile(r"\d{4}/\d\d/\d\d [\d:.]+ +-?\d+\.\d{9} +-?\d+\.\d{9} +-?\d+\.\d{4} +\d +\d+ ")
_BASE = re.compile(r"(?m)^% ref pos *:(.*)")
_SEPARATOR = re.compile(r"[ ,;]+")
_WEEK_AND_SECONDS = re.compile(r"\d{4} \d{1,6}(?:\.\d+)?")
_GPS_EPOCH = datetime.fromisoformat("1980-01-06")
_MISSION = re.compile(r'\A\s*QGC WPL|"fileType" *: *"Plan"')
_DEAD_RECKONING = 7
# Waypoint, the four kinds of loiter, land, take-off, and spline waypoint.
_GOES_THERE = {"16", "17", "18", "19", "31", "21", "22", "82"}
NOT_MEASURED = Text(
    "{place}: the receiver marks this position as estimated, entered by hand or simulated. {count:,} such point(s) "
    "count like the others.",
    "{place}：接收机将该定位标记为推算、手工输入或模拟。共 {count:,} 个这样的点，均照常计入。",
)


def is_solution(head: str) -> bool:
    return bool(_SOLUTION.search(head) or _BARE_SOLUTION.match(head))


def read_solution(source: Source) -> Points:
    """A time is a date and a clock, a week and seconds, or one number. Its position has 3 values, or 7 in d m s."""
    header = _SOLUTION.search(source.text)
    form = header[1] if header else "latitude(deg)"
    size = 7 if "d'" in form else 3
    source.check_count(source.text.count("\n"))
    lines = list(re.finditer(r"(?m)^ *[^%#\s].*", source.text))
    rows = [_SEPARATOR.split(line[0].strip(), maxsplit=size + 4) for line in lines]
    start = 1 if rows and re.fullmatch(r"\d+\.\d+", rows[0][0]) else 2
    values, kept = [], []
    for at, row in enumerate(rows):
        try:
            # The quality flag follows the position, and shows that it is whole.
            values.append([*map(float, row[start : start + size]), int(row[start + size])])
            kept.append(at)
        except (ValueError, IndexError):
            if at == len(rows) - 1:
                source.cut_short = True
            else:
                source.skipped.append(lines[at].start())
    table = np.array(values, dtype=float).reshape(-1, size + 1)
    table[~np.isfinite(table).all(axis=1)] = np.nan
    headings = ["time", *_SEPARATOR.split(header[0][header.start(1) - header.start() :])[:4]] if header else []
    shown = [
        (row[:start], *((row[start : start + 3], row[start + 3 : start + 6]) if size == 7 else ())) for row in rows[:5]
    ]
    source.draft.quote(
        headings,
        [
            [*map(" ".join, parts), *row[sum(map(len, parts)) : start + size + 1]]
            for parts, row in zip(shown, rows, strict=False)
        ],
    )
    if len(guessed := np.flatnonzero(table[:, -1] == _DEAD_RECKONING)):
        place = source.place(lines[kept[guessed[0]]].start())
        source.remarks.append(Finding("fix_not_measured", NOT_MEASURED.format(place=place, count=len(guessed))))
    times = [_time(rows[at][:start]) for at in kept]
    offsets = [lines[at].start() for at in kept]
    return Points(_degrees(source, form, table[:, :-1]), offsets.__getitem__, (), times)


def _time(parts: list[str]) -> str:
    if not _WEEK_AND_SECONDS.fullmatch(text := " ".join(parts)):
        return text
    return (_GPS_EPOCH + timedelta(weeks=int(parts[0]), seconds=float(parts[1]))).isoformat(" ", "milliseconds")


def _degrees(source: Source, form: str, values: np.ndarray) -> np.ndarray:
    if form == "latitude(deg)":
        return values[:, 1::-1]
    if form.startswith("latitude"):
        return np.column_stack([_from_parts(values[:, 3:6]), _from_parts(values[:, :3])])
    if form.startswith("x-ecef"):
        return np.column_stack(Transformer.from_crs(4978, 4979, always_xy=True).transform(*values.T)[:2])
    try:
        base = np.array(_SEPARATOR.split(_BASE.findall(source.text)[0].strip()), dtype=float)
        latitude, longitude = (_from_parts(base[:6].reshape(2, 3)) if len(base) == 7 else base[:2]).tolist()
        if not (abs(latitude) <= 90 and abs(longitude) <= 360 and abs(base[-1]) < 1e4):
            raise ValueError
    except (IndexError, ValueError):
        what = Text(
            "this RTKLIB solution has baselines, but not the position of their base. Export it as latitude and "
            "longitude.",
            "该 RTKLIB 解算结果为基线形式，但缺少基站坐标。请按经纬度格式导出。",
        )
        raise source.problem(0, what) from None
    steps = f"+step +inv +proj=topocentric +lon_0={longitude} +lat_0={latitude} +h_0={base[-1]} +step +inv +proj=cart"
    return np.column_stack(Transformer.from_pipeline(f"+proj=pipeline +ellps=WGS84 {steps}").transform(*values.T)[:2])


def _from_parts(parts: np.ndarray) -> np.ndarray:
    return np.asarray(np.copysign(np.abs(parts) @ (1, 1 / 60, 1 / 3600), parts[:, 0]))


def is_mission(head: str) -> bool:
    return bool(_MISSION.search(head))


def as_sheet(name: str, text: str) -> Sheet:
    """A `.waypoints` or `.plan` file, less its home position and the commands that go nowhere."""
    if text.lstrip().startswith("QGC"):
        lines = [(number, line.split()) for number, line in enumerate(text.split("\n"), 1) if line.strip()][1:]
        items = [(number, row[3:4], row[8:10]) for number, row in lines if row[0] != "0"]
    else:
        try:
            found = _items(json.loads(text, parse_float=str, parse_int=str)["mission"]["items"])
            items = [(1, [str(item["command"])], [str(each) for each in item["params"][4:6]]) for item in found]
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
            raise NoPath(name) from None
    rows = [
        Row(number, position) for number, command, position in items if _GOES_THERE & set(command) and any(position)
    ]
    return Sheet(name, None, [Row(1, ["lat", "lon"]), *rows], "\t")


def _items(items: Any) -> Iterator[Any]:
    """A survey holds the waypoints that it stands for."""
    for item in items:
        yield from _items(item["TransectStyleComplexItem"]["Items"]) if "command" not in item else [item]
