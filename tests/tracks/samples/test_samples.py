from random import Random

import pytest

from tracks.registry import get_rulebook, rulebook_ids
from tracks.samples.programme import PROGRAMME


def test_the_programme_has_seventy_different_teams_over_every_rulebook():
    assert sorted(contest.rulebook for contest in PROGRAMME) == rulebook_ids()
    assert len({entrant.name for contest in PROGRAMME for entrant in contest.entrants}) == 70


@pytest.mark.parametrize("contest", PROGRAMME, ids=lambda contest: contest.rulebook)
def test_a_run_follows_from_its_seed(contest, tmp_path):
    draw = get_rulebook(contest.rulebook).fresh_inputs

    def performed(name, seed):
        (tmp_path / name).mkdir()
        done = contest.perform(contest.entrants[0], tmp_path / name, draw(Random(1)) if draw else {}, seed)
        return done.inputs, {slot: path.read_bytes() for slot, path in done.files.items()}

    assert performed("first", 5) == performed("again", 5) != performed("other", 6)
