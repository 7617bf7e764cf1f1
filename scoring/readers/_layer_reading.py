"""What the desk is shown of a layer."""

from __future__ import annotations

from dataclasses import dataclass, field

from scoring.readers._sketch import sketch
from scoring.readers.crs import Placement, Shapes, parse_crs
from scoring.readers.features import Features, Geometry
from scoring.reading import Choice, Reading
from scoring.text import Text, excerpt

_ROWS, _COLUMNS = 5, 12


@dataclass
class Notes:
    """Filled in as a layer is read. `counted` is in the site's metres once there is a `placement`."""

    choices: list[Choice] = field(default_factory=list)
    found: Features | None = None
    placement: Placement | None = None
    counted: Shapes | None = None
    geometry: Geometry = Geometry.POLYGONS

    def reading(self) -> Reading:
        if self.found is None:
            return Reading(self.choices)
        named = parse_crs(self.found.crs) if self.found.crs else None
        system = Text.of(excerpt(named.name, 60)) if named else Text("Not named", "未注明")
        if self.placement and not named:
            system = Text("Not named; read as {system}", "未注明，按 {system} 读取").format(system=self.placement.label)
        facts = [
            (Text("Form", "格式"), Text.of(self.found.form)),
            (Text("Coordinate system", "坐标系"), system),
            (Text("Features in the file", "文件中的要素"), Text.of(f"{len(self.found.wkb):,}")),
        ]
        picture = None
        if self.counted is not None:
            label = Text("Counted {shapes}", "计入的{shapes}").format(shapes=self.geometry.label)
            facts.append((label, Text.of(f"{len(self.counted):,}")))
            picture = sketch(self.counted, None if self.placement else named)
        taken = [each.taken for each in self.choices if each.key == "attribute"]
        headings = [each for at, each in enumerate(self.found.table.headings) if at < _COLUMNS or each in taken]
        rows = [[excerpt(cell) for cell in row] for row in self.found.table.first_rows(headings, _ROWS)]
        return Reading(self.choices, [excerpt(each) for each in headings], rows, facts, picture)
