"""NMEA 0183 GGA sentences, from any talker. Other sentences are passed over."""

import math
import re

import numpy as np

from scoring.readers.path.source import Points, Source
from scoring.text import Text

_SENTENCE = re.compile(r"\$([A-Z]{2}GGA,[^*$\n]*)(?:\*([0-9A-Fa-f]{2}))?")
_FIX = re.compile(r"[^,]*,[^,]*,(\d{1,2})([0-5]\d\.\d+),([NS]),(\d{1,3})([0-5]\d\.\d+),([EW]),[1-9],", re.ASCII)
_NO_FIX = re.compile(r"(?:[^,]*,){6}0?,")
_FIELDS = 15


def is_nmea(head: str) -> bool:
    return bool(_SENTENCE.search(head))


def read_nmea(source: Source) -> Points:
    """A sentence that fails its checksum, or has none and is incomplete, is left out and noted."""
    source.check_count(source.text.count("GGA,"))
    # One byte a character, so that offsets hold. Two running sums give the checksum of what lies between them.
    sums = np.bitwise_xor.accumulate(np.frombuffer(source.text.encode("ascii", "replace"), np.uint8)).tobytes()
    xy, offsets = [], []
    for sentence in _SENTENCE.finditer(source.text):
        body, checksum = sentence.groups()
        if checksum:
            sound = sums[sentence.start()] ^ sums[sentence.end(1) - 1] == int(checksum, 16)
        else:
            sound = body.count(",") >= _FIELDS - 3
        if sound and (fix := _FIX.match(body)):
            xy.append((_degrees(*fix.group(4, 5, 6)), _degrees(*fix.group(1, 2, 3))))
        elif sound and _NO_FIX.match(body):
            xy.append((math.nan, math.nan))
        else:
            source.skipped.append(sentence.start())
            continue
        offsets.append(sentence.start())
    if len(source.skipped) > len(xy):
        what = Text(
            "this GGA sentence and most others are damaged or fail their checksum. Copy the receiver's log again.",
            "这条及大部分 GGA 语句已损坏或校验和不符。请重新拷贝接收机的记录。",
        )
        raise source.problem(source.skipped[0], what)
    return Points(np.array(xy, dtype=float).reshape(-1, 2), offsets.__getitem__, in_minutes=True)


def _degrees(whole: str, minutes: str, hemisphere: str) -> float:
    return (int(whole) + float(minutes) / 60) * (-1 if hemisphere in "SW" else 1)
