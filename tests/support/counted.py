"""Scores teams whose inputs are all typed, with no folder."""

from scoring.admission import RawRun, admit, set_up
from scoring.document import standings_document
from scoring.standings import rank_track


def standings(rulebook, usual, *changes, **rulings):
    """A row of `score --json` for each of `changes` to the `usual` inputs, in that order. A change may set `status`."""
    setup = set_up(rulebook, 0, rulings, {})
    runs = []
    for number, change in enumerate(changes):
        inputs = usual | change
        runs.append(admit(setup, RawRun(str(number), None, inputs.pop("status", None), inputs)))
    rows = standings_document(setup, "", rank_track(rulebook, runs))["standings"]
    return sorted(rows, key=lambda row: int(row["team"]))


def points(row):
    """The lines in their order, then the total."""
    return " ".join([*row["scores"].values(), row["total"]])


def fields_at_fault(row):
    return [problem["field"] for problem in row["problems"]]
