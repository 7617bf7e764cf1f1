"""What holds for every rulebook, on seeded synthetic tracks under random rulings."""

import re
from fractions import Fraction
from functools import cache
from random import Random

import pytest

from scoring.document import standings_document
from scoring.exact import fixed, plain
from scoring.standings import rank_track
from tests.support.calculator import assert_working_holds, calculate, rounded
from tests.support.runs import TRUE_FIGURE, draw_setup, draw_teams, rows_for, run_of
from tracks.registry import all_rulebooks

TRACKS = 16

pytestmark = pytest.mark.parametrize("rulebook", all_rulebooks(), ids=lambda rulebook: rulebook.id)

LESS_IS_BETTER = {
    "time_s", "pool_s", "flight_s", "entry_s", "interventions", "interventions_s", "mishaps", "assists", "lasers",
    "crops_burned", "crops_crushed", "weeds_before", "collisions", "boundary_crossings", "data_fault", "bounces",
    "relaunches", "low_flights", "reports_until_found", "ventilation_delay_s", "noise_db", "vibration_peak",
    "tracking_error_cm", "species_missed", "species_invented", "decoys_reported", "casualty_errors_m",
}  # fmt: skip
MORE_IS_BETTER = re.compile(
    "sound|weeds_cleared|crops_total|width_m|autonomous|dead_marked|.*panel|.*_mark|.*_valid|ecg_checks|stretchers"
    "|pattern|.*_pct"
)
TRUTH_IS_BETTER = re.compile(r"stated_species|pool\d_.*")


@cache
def tracks_of(rulebook):
    tracks = []
    for seed in range(TRACKS):
        chance = Random(f"{rulebook.id} {seed}")
        setup, teams = draw_setup(rulebook, chance), draw_teams(rulebook, chance)
        tracks.append((setup, teams, rows_for(setup, teams)))
    return tracks


def sheets_of(rulebook):
    sheets = [row.sheet for _, _, rows in tracks_of(rulebook) for row in rows if row.sheet]
    assert len(sheets) > 2 * TRACKS
    return sheets


def improved(name, value, chance):
    """`value` with some of its parts made better for the team."""
    if isinstance(value, list | dict):
        value = value.copy()
        for key in range(len(value)) if isinstance(value, list) else value:
            if chance.random() < 0.6:
                value[key] = improved(name, value[key], chance)
        return value
    if isinstance(value, bool):
        return name not in LESS_IS_BETTER
    number = Fraction(value)
    if TRUTH_IS_BETTER.fullmatch(name):
        return plain((number + TRUE_FIGURE) / 2)
    step = chance.choice([1, 1, 1 + number // 4])
    return plain(max(0, number - step) if name in LESS_IS_BETTER else number + step)


def test_the_order_of_teams_changes_nothing(rulebook):
    for setup, teams, rows in tracks_of(rulebook):
        shuffled = rows_for(setup, Random(1).sample(teams, len(teams)))

        assert standings_document(setup, "", shuffled) == standings_document(setup, "", rows)


def test_a_better_input_never_lowers_the_total(rulebook):
    raised = 0
    chance = Random(rulebook.id)
    for setup, teams, rows in tracks_of(rulebook):
        for before in [row for row in rows if row.sheet][-1:]:
            others = [row.run for row in rows if row is not before and row.run.division == before.run.division]
            team = next(team for team in teams if team.name == before.run.team)
            for name, better in improvements(team, rulebook, chance):
                after = next(
                    r for r in rank_track(rulebook, [*others, run_of(setup, better)]) if r.run.team == team.name
                )
                if after.sheet:
                    assert after.sheet.total.value >= before.sheet.total.value, (name, team, better)
                    raised += after.sheet.total.value > before.sheet.total.value
                else:
                    assert after.run.problems, name
    assert raised > TRACKS / 2


def improvements(team, rulebook, chance):
    measures = {measure.name: measure for measure in rulebook.measures}
    for group in ("inputs", "figures"):
        for name, value in getattr(team, group).items():
            if name in LESS_IS_BETTER or MORE_IS_BETTER.fullmatch(name) or TRUTH_IS_BETTER.fullmatch(name):
                better = team.copy()
                getattr(better, group)[name] = improved(name, value, chance)
                if group == "figures" and name.endswith("_pct"):
                    better.figures[name] = plain(min(measures[name].kind.most, Fraction(better.figures[name])))
                yield name, better


def test_lines_stay_in_their_range(rulebook):
    for sheet in sheets_of(rulebook):
        for points in (*sheet.lines, sheet.total):
            assert points.line.most is None or points.value <= points.line.most, points.working
            assert points.line.signed or points.value >= 0, points.working


def test_the_total_and_each_subtotal_follow_from_the_printed_lines(rulebook):
    for sheet in sheets_of(rulebook):
        printed = {points.line.key: f"({fixed(points.value).replace('-', '−')})" for points in sheet.lines}
        formula = re.sub(
            r"[A-Za-z]\w*", lambda key, printed=printed: printed[key[0]], rulebook.total.expression.replace("*", "×")
        )

        assert rounded(calculate(formula)) == sheet.total.value
        for points in sheet.lines:
            parts = [part.value for part in sheet.lines if part.line.part_of == points.line.key]
            assert len(parts) < 2 or sum(parts) == points.value


def test_each_printed_working_gives_its_printed_value(rulebook):
    for sheet in sheets_of(rulebook):
        for points in (*sheet.lines, sheet.total):
            assert_working_holds(points)


def test_a_rank_counts_the_teams_that_are_ahead(rulebook):
    def merit(row):
        return row.sheet.total.value, *(tie.metric(row.run, row.sheet) for tie in rulebook.ties)

    for _, _, rows in tracks_of(rulebook):
        ranked = [row for row in rows if row.sheet]
        for row in ranked:
            rivals = [other for other in ranked if other.run.division == row.run.division]
            assert row.rank == 1 + sum(merit(other) > merit(row) for other in rivals)


def test_unranked_teams_and_other_divisions_move_nobody(rulebook):
    for _, _, rows in tracks_of(rulebook):
        kept = [row for row in rows if row.sheet and row.run.division is None]

        assert rank_track(rulebook, [row.run for row in kept]) == kept
