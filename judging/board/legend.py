"""What a board needs to know of a rulebook to label and explain its figures."""

from functools import cache

from judging.standings.document import Document
from judging.standings.results import Stage
from scoring.formulas._syntax import parse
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
        "rounds": _rounds(rulebook) if rulebook.has_rounds else None,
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
        "symbol": line.symbol,
        "label": line.label.dump(),
        "formula": line.formula.dump(),
        "most": None if line.most is None else float(line.most),
        "part_of": line.part_of,
    }


def _rounds(rulebook: Rulebook) -> Document:
    """A round's column has what is `shown`: the lines of a run that the total rests on, less those that feed them."""
    lines = {line.key: line for line in (*rulebook.each_run, *rulebook.lines)}

    @cache
    def beneath(line: Line) -> set[str]:
        words = [each.word for each in parse(line.expression).walk() if each.kind == "name"] if line.expression else []
        named = [lines[word] for word in words if word in lines]
        return {key for each in named for key in (each.key, *beneath(each))}

    used = [line for line in rulebook.each_run if line.key in beneath(rulebook.total)] or rulebook.each_run
    return {
        "count": rulebook.runs,
        "lines": [_line(line) for line in rulebook.each_run],
        "shown": [line.key for line in used if not any(line.key in beneath(other) for other in used)],
    }
