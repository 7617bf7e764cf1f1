from html import unescape

import pytest
from django.urls import reverse

from tests.support.events import client_of, imported, new_track, official
from tracks.parts.common import COMMON_RULINGS
from tracks.registry import rulebook_ids


def page_text(track, person=None, language="en"):
    response = client_of(person, language).get(reverse("rules", args=[track.pk]))
    assert response.status_code == 200
    return unescape(response.content.decode())


@pytest.mark.parametrize("language", ["en", "zh"])
@pytest.mark.parametrize("rulebook_id", rulebook_ids())
def test_it_shows_the_whole_declaration(event, rulebook_id, language):
    track = new_track(event, rulebook_id, teams=())
    rules, text = track.rules, page_text(track, language=language)
    wanted = [
        *(part for line in (*rules.lines, rules.total) for part in (line.label, line.formula, line.clause)),
        *(each.label for each in (*rules.ties, *rules.inputs, *rules.files)),
        *(each.reading for each in (*rules.fixed_rulings, *COMMON_RULINGS)),
        *rules.warnings.values(),
    ]
    assert [each for each in wanted if each.pick(language) not in text] == []
    assert str(rules.limit_s) in text


def test_it_marks_the_ruling_that_the_track_chose(event):
    track = imported(event, "tomato-picking-rulings")
    choices, text = track.rules.rulings[0].choices, page_text(track)
    assert f"In force: </strong>{choices['sound'].en}" in text
    assert f"Not chosen: {choices['all'].en}" in text


def test_a_track_that_is_not_public_shows_its_rules_only_to_its_officials(event):
    track = new_track(event)
    track.is_public = False
    track.save()
    assert client_of().get(reverse("rules", args=[track.pk])).status_code == 404
    assert track.rules.title.en in page_text(track, official(track, "judge"))
