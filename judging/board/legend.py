"""What a board needs to know of a rulebook to label and explain its figures."""

from judging.standings.document import Document
from judging.standings.results import Stage
from scoring.lines import Line
from scoring.rulebook import Rulebook
from scoring.run import Status


def legend(rulebook: Rulebook) -> Document:
    return {
        "title": rulebook.title.dump(),
        "limit_s": rulebook.limit_s,
        "clock_pauses": rulebook.clock_pauses_for is not None,
        "lines": [_line(line) for line in rulebook.lines],
        "total": _line(rulebook.total),
        "ties": {tie.key: tie.label.dump() for tie in rulebook.ties},
        "divisions": {name: label.dump() for name, label in rulebook.divisions.items()},
        "measures": {
            measure.name: {"label": measure.label.dump(), "unit": getattr(measure.kind, "unit", "")}
            for measure in rulebook.measures
            if not measure.confidential
        },
        "states": {state.value: state.label.dump() for state in (*Stage, *Status)},
    }


def _line(line: Line) -> Document:
    return {
        "key": line.key,
        "label": line.label.dump(),
        "formula": line.formula.dump(),
        "most": None if line.most is None else float(line.most),
        "part_of": line.part_of,
    }
