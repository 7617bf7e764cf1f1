"""What a change of rules does to a track's state."""

from collections.abc import Collection
from typing import Any

from judging.ledger.models import Record
from judging.ledger.state import STARTED_AT, STATUS, TrackState

RULES_SET = "rules.set"


def set_rules(state: TrackState, record: Record) -> None:
    """`rules` is the rule file as JSON text, since the order of its keys counts; None for the published rulebook.

    `keeps` names the cells, files and measures that these rules know. What a run has of any other is shelved until
    later rules know it again. `methods` and `rulings` hold only where the track has none yet.
    """
    facts = record.payload
    state.update({"rulebook": facts["rulebook"], "version": facts["version"], "rules": facts["rules"]})
    state["methods"] = facts.get("methods", {}) | state["methods"]
    state["rulings"] = facts.get("rulings", {}) | state["rulings"]
    state["keeps_measures"] |= facts.get("keeps_measures", False)
    for run in state["runs"].values() if "keeps" in facts else ():
        cells, files = {STATUS, STARTED_AT, *facts["keeps"]["cells"]}, facts["keeps"]["files"]
        _sort(run, cells=cells, disputed=cells, tallies=cells, overrides=facts["keeps"]["measures"], ruled_files=files)
        for hand_in in run["hand_ins"]:
            _sort(hand_in, files=files, read_as=files)


def _sort(holder: Any, **known: Collection[str]) -> None:
    """Moves the entries of each of the holder's mappings to its shelf, or back."""
    shelf = holder.pop("shelved", {})
    for part, names in known.items():
        every = shelf.pop(part, {}) | holder.get(part, {})
        # A tally's share may be of a place in a cell.
        if unknown := {key: each for key, each in every.items() if key.partition("/")[0] not in names}:
            shelf[part] = unknown
        if every:
            holder[part] = {key: each for key, each in every.items() if key not in unknown}
    if shelf:
        holder["shelved"] = shelf
