from random import Random

import pytest

from tracks.registry import get_rulebook, rulebook_ids
from tracks.samples.programme import PROGRAMME


def test_the_programme_has_sixty_teams_and_seventy_entries_over_every_rulebook():
    assert sorted(contest.rulebook for contest in PROGRAMME) == rulebook_ids()
    teams = {each.rulebook: [(one.number, one.name) for one in each.entrants] for each in PROGRAMME}
    entries = [team for track in teams.values() for team in track]
    assert (len(entries), len(dict(entries)), len({name for _, name in entries})) == (70, 60, 60)
    assert teams["evac-search"] == teams["evac-life-support"] == teams["evac-elite"]


@pytest.mark.parametrize("contest", PROGRAMME, ids=lambda contest: contest.rulebook)
def test_a_run_follows_from_its_seed(contest, tmp_path):
    draw = get_rulebook(contest.rulebook).fresh_inputs

    def performed(name, seed):
        (tmp_path / name).mkdir()
        done = contest.perform(contest.entrants[0], tmp_path / name, draw(Random(1)) if draw else {}, seed)
        return done.inputs, {slot: path.read_bytes() for slot, path in done.files.items()}

    assert performed("first", 5) == performed("again", 5) != performed("other", 6)
