"""Logs that are tables in all but layout: ArduPilot's text log, and a ROS echo or JSON Lines of a sensor."""

import json
import re

Rows = list[tuple[int, list[str]]]

_FORMAT = re.compile(r"(?m)^FMT, ?\d+, ?\d+, ?(\w+), ?\w+, ?(.+)")
_INSTANCE = ("I", "Instance", "C")
_STAMP = re.compile(r"(?m)^header: *\n(?: +seq: \d+\n)? +stamp: *$")
_FIELD = re.compile(r"( *)(\w+):(?: +(.*))?")
_SECONDS = {"header.stamp.sec": "header.stamp.nanosec", "header.stamp.secs": "header.stamp.nsecs"}


def split_streams(text: str, rows: int, columns: int, cells: int) -> dict[str | None, Rows]:
    """Tables by name, each with its header first. Empty for any other text, and for one over these limits."""
    head = text[:4000].lstrip()
    if _STAMP.search(head):
        records = _echoed(text, rows)
    elif head.startswith('{"') and head.partition("\n")[0].rstrip().endswith("}") and text.count("\n") <= rows:
        records = _json_lines(text)
    else:
        small = text.count("\n") <= rows and text.count(",") <= cells
        return _by_message(text) if head.startswith("FMT,") and small else {}
    records = [(line, record) for line, record in records if any(record.values())]
    keys = list(dict.fromkeys(key for _, record in records for key in record))
    if not records or len(records) > rows or len(keys) > columns or len(keys) * len(records) > cells:
        return {}
    return {None: [(records[0][0], keys), *((line, [each.get(key, "") for key in keys]) for line, each in records)]}


def _by_message(text: str) -> dict[str | None, Rows]:
    """Each message type is declared by an FMT line. Two receivers or sensors share a type, and have a number."""
    formats = {each[1]: [name.strip() for name in each[2].split(",")] for each in _FORMAT.finditer(text)}
    tables: dict[str | None, Rows] = {}
    for number, line in enumerate(text.split("\n"), 1):
        kind, *cells = (cell.strip() for cell in line.split(","))
        names = formats.get(kind, [])
        if "TimeUS" in names and len(cells) == len(names):
            name = f"{kind}[{cells[1]}]" if names[1:2] and names[1] in _INSTANCE else kind
            tables.setdefault(name, [(number, names)]).append((number, cells))
    return tables


def _echoed(text: str, most: int) -> list[tuple[int, dict[str, str]]]:
    """Each message's values under their dotted names, with its stamp as one time."""
    records: list[tuple[int, dict[str, str]]] = []
    parents: list[str] = []
    for number, line in enumerate(text.split("\n"), 1):
        if not (field := _FIELD.fullmatch(line.rstrip())):
            continue
        parents[len(field[1]) // 2 :] = [field[2]]
        if parents == ["header"]:
            records.append((number, {"time": ""}))
        if len(records) > most:
            break
        if records and field[3]:
            records[-1][1][".".join(parents)] = field[3].strip("\"'")
    for _, record in records:
        for seconds, nanoseconds in _SECONDS.items():
            if seconds in record:
                record["time"] = f"{record.pop(seconds)}.{record.pop(nanoseconds, '0'):0>9}"
    return records


def _json_lines(text: str) -> list[tuple[int, dict[str, str]]]:
    lines = ((number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip())
    try:
        return [(number, _leaves(json.loads(line, parse_float=str, parse_int=str), "")) for number, line in lines]
    except (ValueError, RecursionError):
        return []


def _leaves(value: object, name: str) -> dict[str, str]:
    if isinstance(value, dict | list):
        items = value.items() if isinstance(value, dict) else enumerate(value)
        return {key: leaf for part, item in items for key, leaf in _leaves(item, f"{name}.{part}".lstrip(".")).items()}
    return {name: "" if value is None else str(value)}
