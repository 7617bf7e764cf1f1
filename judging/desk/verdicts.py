"""What the desk and the team are told of a file: whether it can be read, and never how it scores."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from scoring.admission import Setup
from scoring.jobs import Outcome, can_check_files
from scoring.text import Text


@dataclass(frozen=True)
class Verdict:
    """`tone` is a class of the style sheet. `notes` say what the file holds, what was repaired, or what is wrong."""

    tone: str
    label: Text
    notes: Sequence[Text] = ()


_CHECKING = Verdict("info", Text("Checking", "检查中"))
_WAITING = Verdict(
    "warn",
    Text("Not checked yet", "暂未检查"),
    [Text("The check must wait until the referees have set the reference.", "须待裁判组设定标准值后才能检查。")],
)
_UNSETTLED = Text("Needs settling", "读法待确认")
_UNTRIED = Verdict("info", Text("Checked once chosen", "选用后检查"))
WRONG_FORM = Verdict(
    "warn",
    Text("Unexpected form", "格式不符"),
    [Text("This is not the form that is asked for here.", "此项要求的不是这种格式。")],
)


def verdict_on(outcome: Outcome | None, setup: Setup) -> Verdict:
    """`outcome` is that of the file's check, if it has ended."""
    if outcome is None:
        return _CHECKING if can_check_files(setup) else _WAITING
    # Without the reference a reader can still ask which column is meant, but cannot tell whether the file is on site.
    return _trial_verdict(outcome) if can_check_files(setup) or _is_ambiguous(outcome) else _WAITING


def _trial_verdict(outcome: Outcome | None) -> Verdict:
    """Whether or not there is a reference."""
    if outcome is None:
        return _CHECKING
    if outcome.problem is None:
        notes = [outcome.summary, *(each.message for each in outcome.warnings if not each.about_reference)]
        return Verdict("good", Text("Readable", "可读取"), [note for note in notes if note])
    if outcome.problem.about_reference:
        return _WAITING
    if _is_ambiguous(outcome):
        return Verdict("warn", _UNSETTLED, [outcome.problem.message])
    return Verdict("bad", Text("Unreadable", "无法读取"), [outcome.problem.message])


def _is_ambiguous(outcome: Outcome | None) -> bool:
    """Whether the file was refused for want of a column or a unit that somebody can pick."""
    if outcome is None or outcome.problem is None:
        return False
    choices = outcome.reading.choices if outcome.reading else ()
    return outcome.problem.code == "ambiguous" or any(choice.open for choice in choices)
