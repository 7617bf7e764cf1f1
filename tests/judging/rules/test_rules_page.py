from html import unescape

import pytest
from django.urls import reverse

from judging.rules.service import change_rules
from judging.standings.publisher import set_frozen
from tests.support.events import client_of, imported, new_track, official
from tracks.parts.common import COMMON_RULINGS
from tracks.registry import get_rulebook, rulebook_ids
from tracks.rule_files.build import rulebook_of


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
        *(each.reading for each in (*rules.fixed_rulings, COMMON_RULINGS[0])),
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


def amend(track, rules):
    change_rules(track=track, rules=rulebook_of(rules), by=official(track, "head_judge"))


def test_it_marks_what_differs_from_the_published_rulebook_but_not_during_a_freeze(event):
    track = new_track(event)
    assert "What differs" not in page_text(track)
    amend(track, {"extends": "laser-weeding", "total": "55% * A + 45% * B", "lines": {"C": None}})
    set_frozen(track=track, frozen=True)
    amend(track, {"extends": "laser-weeding", "total": "65% * A + 35% * B + C"})
    told = page_text(track).partition("What differs")[2].partition("</section>")[0]
    assert "55% × A + 45% × B" in told
    assert f"“{get_rulebook('laser-weeding').lines[-1].label.en}”" in told
    assert "65%" not in page_text(track)
    assert "65% × A" in page_text(track, official(track, "judge"))


def test_own_rules_show_rounds_options_and_checks_by_their_labels(event):
    track = new_track(event)
    soil = {"label": "Soil", "kind": "choice", "options": {"is_wet": {"label": "Wet", "value": 2}}}
    rules = {
        "runs": 2,
        "ranks": "dense",
        "inputs": {"seeds_in": {"label": "Sown", "kind": "count"}, "soil_kind": soil},
        "values": {"per_seed": {"label": "Worth", "formula": "5 * soil_kind"}},
        "checks": [{"require": "seeds_in <= 40", "message": "The tray holds 40."}],
        "each_run": {"raw_points": {"label": "Raw", "formula": "seeds_in * per_seed"}},
        "total": "max(raw_points)",
    }
    amend(track, rules)
    text = page_text(track)
    wanted = ("not timed", "2 runs", "[Worth] = 5 × [Soil]", "Wet (2)", "[Sown] ≤ 40", "1, 2, 2, 3")
    assert [each for each in wanted if each not in text] == []
    unwanted = ("seeds_in", "soil_kind", "is_wet", "raw_points", "UTM", "over the limit", "What differs")
    assert [each for each in unwanted if each in text] == []
