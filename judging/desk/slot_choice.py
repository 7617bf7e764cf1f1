"""Proposes a file for each slot, by its name and else by its contents. Where two readings are possible, it asks."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from competition.models import Team
from judging.desk.contents import Candidate
from judging.desk.listing import slots_taking
from judging.desk.team_names import without_teams
from judging.desk.verdicts import _is_ambiguous
from scoring.fields import FileSlot
from scoring.jobs import Outcome
from scoring.readers.text import has_cue
from scoring.text import Text

_BY_NAME = Text("By its name.", "根据文件名判断。")
_BY_CONTENTS = Text("By its contents. Please check.", "根据文件内容判断，请核对。")
_SEVERAL = Text("Several files could be this one. Ask the team which.", "有多个文件可能是此项，请向参赛队伍核实。")
_PERHAPS = Text(
    "The names do not say whether this is here. Ask the team.", "无法从文件名判断是否含有此项，请向参赛队伍核实。"
)


@dataclass(frozen=True)
class SlotGuess:
    """With no `path`, either nothing fits, or the desk is asked (`ask`)."""

    path: str | None = None
    why: Text | None = None
    ask: bool = False


def guess_slots(
    candidates: Sequence[Candidate], slots: Sequence[FileSlot], teams: Sequence[Team]
) -> dict[str, SlotGuess]:
    claims = {candidate.path: _claims(candidate, slots, teams) for candidate in candidates}

    def wanting(slot: FileSlot, *whys: Text) -> list[str]:
        return [path for path, (claimed, why) in claims.items() if slot in claimed and why in whys]

    def guess(slot: FileSlot) -> SlotGuess:
        for why in (_BY_NAME, _BY_CONTENTS):
            if paths := wanting(slot, why):
                return SlotGuess(paths[0], why) if len(paths) == 1 else SlotGuess(why=_SEVERAL, ask=True)
        return SlotGuess(why=_PERHAPS, ask=True) if wanting(slot, _PERHAPS) else SlotGuess()

    return {slot.name: guess(slot) for slot in slots}


def _claims(candidate: Candidate, slots: Sequence[FileSlot], teams: Sequence[Team]) -> tuple[list[FileSlot], Text]:
    """The slots that a file is for, or may be for, and how that is known."""
    taking = slots_taking(candidate.path, slots)
    fitting = [slot for slot in slots if candidate.fits(slot.name)]
    # A GeoPackage with several layers fills several slots.
    picked = [slot for slot in fitting if _one_of_its_layers(candidate.outcomes[slot.name])]
    if len(picked) > 1:
        return picked, _BY_CONTENTS
    # A table of another kind may be ambiguous too, so that counts only where it is named or nothing else can read it.
    unsettled = [slot for slot in slots if _is_ambiguous(candidate.outcomes.get(slot.name))]
    named = _named(candidate.path, taking or fitting or unsettled, teams)
    fitting = [*fitting, *(slot for slot in unsettled if slot in named or not fitting)]
    if not named and not taking and len(unreadable := _named(candidate.path, slots, teams)) == 1:
        return unreadable, _PERHAPS
    if len(named) == 1:
        elsewhere = fitting and named[0] not in fitting
        return ([*named, *fitting], _PERHAPS) if elsewhere else (named, _BY_NAME)
    if named:
        both = [slot for slot in named if slot in fitting]
        return (both, _BY_NAME) if len(both) == 1 else (both or named, _PERHAPS)
    return (fitting, _BY_CONTENTS) if len(fitting) == 1 else (fitting or taking, _PERHAPS)


def _one_of_its_layers(outcome: Outcome) -> bool:
    return any(warning.code == "layer_chosen" for warning in outcome.warnings)


def _named(path: str, slots: Sequence[FileSlot], teams: Sequence[Team]) -> list[FileSlot]:
    """By the file's own name, else by its nearest folder with a cue. A cue in an organisation's name is none."""
    for piece in reversed(path.split("/")):
        words = without_teams(piece, teams)[0]
        if named := [slot for slot in slots if has_cue(words, slot.cues) and not has_cue(words, slot.unless)]:
            return named
    return []
