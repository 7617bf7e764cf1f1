"""What `read_as` can settle about a layer. It stands alone so that a rulebook can name it without loading a reader."""

from collections.abc import Mapping

from scoring.reading import Choice, Option
from scoring.text import Text

LAYER_KEYS = {
    "layer": Text("Layer", "图层"),
    "attribute": Text("Attribute with the class", "类别所在的属性"),
    "class": Text("Class that counts", "计入的类别"),
}


def as_stored(name: str) -> str | int:
    """A name as it comes back from `read_as`, which keeps digits as a number."""
    return int(name) if name.isascii() and name.isdigit() and len(name) < 16 else name


def layer_choice(key: str, options: Mapping[str, Text], taken: str | None, *, must: bool) -> Choice:
    listed = [Option(as_stored(name), label) for name, label in options.items()]
    return Choice(key, LAYER_KEYS[key], listed, None if taken is None else as_stored(taken), must)
