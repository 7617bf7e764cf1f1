"""numpy's numbers as `yaml.dump` and `repr` write them. Nothing is unpickled: the bytes are read as plain numbers."""

import base64
import math
import re

import numpy as np

from scoring.readers.path.source import Cell, Group, Node

_REPR = re.compile(r"\b(?:np|numpy)\.(?:float|u?int|str_)\d*\(([^()\n]*)\)")
_ARRAY = re.compile(r"\b(?:np\.)?array\((\[[^()]*\])(?:, *(?:dtype=[\w.]+|shape=\([\d, ]*\)))*\)")
_TUPLES = re.compile(r"\s*\[\s*\(")
_NUMBER_TYPE = re.compile(r"[<>](?:f[48]|[iu][1248])")


def without_reprs(text: str) -> str:
    """`np.float64(1.5)` as `1.5`, and an array or a list of tuples as a list of lists."""
    if "(" not in text:
        return text
    text = _REPR.sub(r"\1", text) if "np." in text or "numpy." in text else text
    text = _ARRAY.sub(r"\1", text) if "array(" in text else text
    return text.replace("(", "[").replace(")", "]") if _TUPLES.match(text) else text


def plain(tag: str, group: Group, most_values: int) -> Node:
    """What a node with one of numpy's tags stands for; the node itself if that is not plain numbers."""
    parts = dict(zip((key.text for key in group.keys or ()), group.items, strict=False))
    try:
        if tag.endswith("numpy.dtype"):
            return Cell(_texts(parts["state"])[1].replace("|", "<") + _texts(parts["args"])[0], group.at)
        if tag.endswith("multiarray.scalar"):
            return Cell(repr(_numbers(*_texts(group))[0].item()), group.at)
        if tag.endswith("multiarray._reconstruct") and isinstance(state := parts["state"], Group):
            shape, (kind, by_column, data) = [int(size) for size in _texts(state.items[1])], _texts(state)[2:]
            if 0 < math.prod(shape) <= most_values and len(shape) <= 3:
                values = _numbers(kind, data).reshape(shape, order="F" if by_column == "true" else "C")
                return _nested(values.tolist(), group.at)
    except (LookupError, TypeError, ValueError):
        pass
    return group


def _texts(node: Node) -> list[str]:
    return [item.text if isinstance(item, Cell) else "" for item in node.items] if isinstance(node, Group) else []


def _numbers(kind: str, data: str) -> np.ndarray:
    if not _NUMBER_TYPE.fullmatch(kind):
        raise ValueError(kind)
    return np.frombuffer(base64.b64decode(data), kind)


def _nested(values: object, at: int) -> Node:
    return Group([_nested(each, at) for each in values], at) if isinstance(values, list) else Cell(repr(values), at)
