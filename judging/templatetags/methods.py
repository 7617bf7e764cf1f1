"""What the head judge's pages say of how a track and a run are measured."""

from typing import Any

from django import template

from judging.ledger.facts import cell_value, files_of, lapsed_ruled_files
from judging.standings._methods import can_measure_again, mixed_methods, outdated_teams
from judging.standings.results import TeamResult, TrackResults
from scoring.kinds import Flag
from scoring.rulebook import Rulebook
from tracks.parts.figure import MEASUREMENT, TILLED_MASK

register = template.Library()


@register.simple_tag(name="earlier_methods")
def _earlier_methods(results: TrackResults | None) -> dict[str, Any] | None:
    if not results or not can_measure_again(results):
        return None
    return {"teams": len(outdated_teams(results)), "mixed": list(mixed_methods(results))}


@register.simple_tag(name="last_word")
def _last_word(rulebook: Rulebook, result: TeamResult | None) -> dict[str, Any] | None:
    """The ways in which the head judge can correct the machine on this run, and which of them are in force."""
    if not result:
        return None
    facts = result.run_state
    flags = [each for each in rulebook.inputs if each.by_referee and isinstance(each.kind, Flag)]
    mask = facts["ruled_files"].get(TILLED_MASK.name)
    paintable = TILLED_MASK in rulebook.files and MEASUREMENT.is_due(result.entered)
    if not (mask or paintable or (flags and files_of(facts))):
        return None
    return {
        "flags": [(each, bool(cell_value(facts, each.name))) for each in flags],
        "paintable": paintable,
        "mask": mask,
        "mask_lapsed": TILLED_MASK.name in lapsed_ruled_files(rulebook, facts),
    }
