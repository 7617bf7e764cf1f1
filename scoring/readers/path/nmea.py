"""NMEA 0183 from any talker: GGA sentences or, in a log that has none, GNS, RMC or GLL. Others are passed over."""

import math
import re
from typing import NamedTuple

import numpy as np

from scoring.findings import Finding
from scoring.readers.path._solutions import NOT_MEASURED
from scoring.readers.path.source import Points, Source
from scoring.text import Text


class _Kind(NamedTuple):
    """Where the time and the latitude stand, the fields of a whole sentence, and what its flags say of the fix."""

    time: int
    latitude: int
    fields: int
    no_fix: re.Pattern[str]
    not_measured: re.Pattern[str]


def _flag(field: int, letters: str) -> str:
    return f"(?:[^,]*,){{{field}}}(?:{letters})(?:,|$)"


_KINDS = {
    "GGA": _Kind(1, 2, 13, re.compile(_flag(6, "0?")), re.compile(_flag(6, "[678]"))),
    "GNS": _Kind(1, 2, 11, re.compile(_flag(6, "N*")), re.compile(_flag(6, "N*[EMS][NEMS]*"))),
    "RMC": _Kind(1, 3, 10, re.compile(f"{_flag(2, 'V?')}|{_flag(12, 'N')}"), re.compile(_flag(12, "[EMS]"))),
    "GLL": _Kind(5, 1, 7, re.compile(f"{_flag(6, 'V?')}|{_flag(7, 'N')}"), re.compile(_flag(7, "[EMS]"))),
}
_ANY = rf"\$[A-Z]{{2}}(?:{'|'.join(_KINDS)}),"
_POSITION = r"(\d{1,2})([0-5]\d\.\d+),([NS]),(\d{1,3})([0-5]\d\.\d+),([EW]),"
_NOISE = bytes(code for code in range(256) if not 32 <= code < 127 and code not in b"\t\n\r")
_NOISE_MARK = "~"


def is_nmea(head: str) -> bool:
    return bool(re.search(r"\$[A-Z]{2}GGA,", head)) or len(re.findall(_ANY, head)) > 1


def _among_noise(data: bytes) -> str | None:
    """The text of sentences that stand among other bytes, each of those as a `~`. None for any other file."""
    if len(re.findall(_ANY.encode(), data[:2_000_000])) < 2:
        return None
    return data.replace(b"\r\n", b"\n").translate(bytes.maketrans(_NOISE, _NOISE_MARK.encode() * len(_NOISE))).decode()


def read_nmea(source: Source) -> Points:
    """A sentence that fails its checksum, or has none and is incomplete, is left out and noted."""
    name = next((name for name in _KINDS if re.search(rf"\$[A-Z]{{2}}{name},", source.text)), "GGA")
    kind, position = _KINDS[name], re.compile(f"(?:[^,]*,){{{_KINDS[name].latitude}}}{_POSITION}", re.ASCII)
    source.check_count(source.text.count(f"{name},"))
    source.draft.note(Text("Sentences", "语句"), name)
    # One byte a character, so that offsets hold. Two running sums give the checksum of what lies between them.
    sums = np.bitwise_xor.accumulate(np.frombuffer(source.text.encode("ascii", "replace"), np.uint8)).tobytes()
    xy, offsets, guessed = [], [], []
    fixes: list[str] = []
    for sentence in re.finditer(rf"\$([A-Z]{{2}}{name},[^*$\n]*)(?:\*([0-9A-Fa-f]{{2}}))?", source.text):
        body, checksum = sentence.groups()
        if checksum:
            sound = sums[sentence.start()] ^ sums[sentence.end(1) - 1] == int(checksum, 16)
        else:
            sound = body.count(",") >= kind.fields - 1 and _NOISE_MARK not in body
        if sound and kind.no_fix.match(body):
            xy.append((math.nan, math.nan))
        elif sound and (fix := position.match(body)):
            xy.append((_degrees(*fix.group(4, 5, 6)), _degrees(*fix.group(1, 2, 3))))
            guessed += [sentence.start()] if kind.not_measured.match(body) else []
            fixes[5:] = [body]
        else:
            source.skipped.append(sentence.start())
            continue
        offsets.append(sentence.start())
    if len(source.skipped) > len(xy):
        what = Text(
            "this {name} sentence and most others are damaged or fail their checksum. Copy the receiver's log again.",
            "这条及大部分 {name} 语句已损坏或校验和不符。请重新拷贝接收机的记录。",
        )
        raise source.problem(source.skipped[0], what.format(name=name))
    if guessed:
        message = NOT_MEASURED.format(place=source.place(guessed[0]), count=len(guessed))
        source.remarks.append(Finding("fix_not_measured", message))
    rows = [body.split(",") for body in fixes]
    source.draft.quote((), rows)
    span = [
        re.sub(r"^(\d\d)(\d\d)(.+)", r"\1:\2:\3 UTC", "".join(row[kind.time :][:1])) for row in rows[:1] + rows[-1:]
    ]
    return Points(np.array(xy, dtype=float).reshape(-1, 2), offsets.__getitem__, in_minutes=True, span=span)


def _degrees(whole: str, minutes: str, hemisphere: str) -> float:
    return (int(whole) + float(minutes) / 60) * (-1 if hemisphere in "SW" else 1)
