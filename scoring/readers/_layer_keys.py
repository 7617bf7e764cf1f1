"""What `read_as` can settle about a layer. It stands alone so that a rulebook can name it without loading a reader."""

from scoring.text import Text

LAYER_KEYS = {
    "layer": Text("Layer", "图层"),
    "attribute": Text("Attribute with the class", "类别所在的属性"),
    "class": Text("Class that counts", "计入的类别"),
}
