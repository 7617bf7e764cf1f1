"""Draws synthetic teams for any built-in rulebook. Figures stand in for files, so that no file is read."""

import copy
from dataclasses import dataclass, field
from fractions import Fraction

from scoring.admission import RawRun, admit, set_up
from scoring.compounds import ListOf, Record
from scoring.exact import plain
from scoring.fields import Need, ReferenceFile
from scoring.jobs import Outcome, measure_jobs, measurement_of, perform, with_outcomes
from scoring.kinds import Count, Flag, Number
from scoring.standings import rank_track
from tests.support.folders import CASES, read_track
from tracks.parts.cages import fresh_layout

FIGURES = ("count", "length_cm", "width_cm", "weight_g")
TRUE_FIGURE = 70
_RANGES = {
    "depths_cm": (5, 20), "entry_s": (0, 900), "flight_s": (900, 1230), "pool_s": (1000, 2450), "width_m": (1, 6),
    "interventions_s": (0, 600), "ventilation_delay_s": (0, 240), "weeds_before": (10, 15), "weeds_cleared": (0, 9),
    "crops_total": (300, 900), "sound": (0, 40), "noise_db": (60, 63), "vibration_peak": (1, 4),
    "tracking_error_cm": (0, 30),
}  # fmt: skip
_LEFT_OUT = {"aboard", "image_corners", "reports", "faults", "stated_mu"}


@dataclass
class Team:
    name: str
    division: str | None
    status: str
    inputs: dict
    files: dict
    figures: dict = field(default_factory=dict)

    def copy(self):
        return copy.deepcopy(self)


def draw_setup(rulebook, chance):
    rulings = {ruling.name: chance.choice(list(ruling.choices)) for ruling in rulebook.rulings}
    reference = read_track(CASES / rulebook.id).get("reference", {})
    reference |= {part.name: "unread" for part in rulebook.reference if isinstance(part, ReferenceFile)}
    return set_up(rulebook, 1, rulings, reference)


def draw_teams(rulebook, chance):
    """Some teams are copies of others, so that ties occur."""
    teams = []
    for number in range(chance.randint(1, 7)):
        team = chance.choice(teams).copy() if teams and chance.random() < 0.2 else _team(rulebook, chance)
        team.name = f"Team {number}"
        teams.append(team)
    return teams


def run_of(setup, team):
    rulebook = setup.rulebook
    run = admit(setup, RawRun(team.name, team.division, team.status, team.inputs, team.files))
    outcomes = [
        Outcome({each.name: team.figures[each.name] for each in measurement_of(rulebook, job).yields})
        if any(key.startswith("files.") for key in job["given"])
        else perform(rulebook, job, None)
        for job in measure_jobs(setup, run)
    ]
    return with_outcomes(rulebook, run, outcomes)


def rows_for(setup, teams):
    return rank_track(setup.rulebook, [run_of(setup, team) for team in teams])


def _team(rulebook, chance):
    inputs = {
        each.name: _value(each.name, each.kind, chance)
        for each in rulebook.inputs
        if each.name not in _LEFT_OUT and (each.need is not Need.OPTIONAL or chance.random() < 0.5)
    }
    inputs["time_s"] = str(rulebook.limit_s * chance.randint(10, 22) // 20)
    if "dead_layout" in inputs:
        inputs |= fresh_layout(chance)
        inputs["dead_marked"] = {cage: chance.randint(0, 2) for cage in (*inputs["dead_layout"], "1-01")}
        inputs["barren_marked"] = chance.sample(inputs["barren_layout"], chance.randint(0, 9))
    status = chance.choices(["finished", "dnf", "dsq", "dns"], [16, 2, 1, 1])[0]
    files = {slot.name: "unread" for slot in rulebook.files if chance.random() < 0.98}
    figures = {measure.name: _figure(measure, chance) for measure in rulebook.measures}
    return Team("", chance.choice([None, None, None, "youth"]), status, inputs, files, figures)


def _figure(measure, chance):
    def stated():
        return plain(TRUE_FIGURE + Fraction(chance.randint(-70, 70), 7))

    name = measure.name
    if name.endswith("_species"):
        return {
            fish: {key: stated() if name == "stated_species" else TRUE_FIGURE for key in FIGURES} for fish in "abcd"
        }
    if name.startswith(("true_pool", "pool")):
        return TRUE_FIGURE if name.startswith("true") else stated()
    if name == "casualty_errors_m":
        return {str(n): chance.randint(0, 10) for n in range(1, chance.randint(1, 6))}
    return _value(name, measure.kind, chance)


def _value(name, kind, chance):
    if isinstance(kind, ListOf):
        return [_value(name, kind.item, chance) for _ in range(kind.length or chance.randint(0, 3))]
    if isinstance(kind, Record):
        return {key: _value(key, part, chance) for key, (_, part) in kind.parts.items()}
    if isinstance(kind, Flag):
        return chance.random() < 0.8
    if isinstance(kind, Count):
        return chance.randint(*_RANGES.get(name, (kind.least, kind.least + chance.choice([1, 3, 12]))))
    if isinstance(kind, Number):
        low, high = _RANGES.get(name, (70, 100) if name.endswith("_pct") else (0, kind.most or 10))
        scale = chance.choice([1, 100])
        return plain(Fraction(chance.randint(low * scale, high * scale), scale))
    return None
