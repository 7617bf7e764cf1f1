import json
import re
from html import unescape

import pytest
from django.urls import reverse

from competition import roster
from judging.ledger.reader import current_state
from judging.rules.service import change_rules
from tests.support.events import client_of, new_event, new_track, official
from tracks.registry import rulebook_ids
from tracks.rule_files._catalogue import CATALOGUE
from tracks.rule_files.build import rulebook_of


class Editor:
    def __init__(self, track, person=None):
        self.client = client_of(person or official(track.event, "organiser"))
        page = self.client.get(reverse("rules-edit", args=[track.pk])).text
        self.facts = json.loads(re.search(r'id="editor-facts"[^>]*>(.*?)</script>', page)[1])
        self.draft = self.facts["draft"]

    def ask(self, step, **more):
        sent = {"do": step, "draft": self.draft, "over": self.facts["over"]} | more
        return self.client.post(self.facts["url"], sent, content_type="application/json").json()


@pytest.mark.once
@pytest.mark.parametrize("rulebook_id", rulebook_ids())
def test_every_rulebook_opens_unchanged_and_can_be_tried(event, rulebook_id):
    track = new_track(event, rulebook_id, teams=())
    editor, seq = Editor(track), current_state(track)["seq"]
    answer = editor.ask("check")
    assert answer["changed"] == 0
    if rulebook_id in ("evac-search", "fish-survey"):
        assert "cannot be tried here" in answer["trial"]
    else:
        assert answer["total"], answer["trial"]
    editor.ask("save")
    assert current_state(track)["seq"] == seq


@pytest.mark.once
@pytest.mark.parametrize("kind", CATALOGUE)
def test_every_measure_can_be_added_and_keeps_its_formula(event, kind):
    track = roster.create_track(event=event, rulebook="", rules=rulebook_of({"total": "0"}), by=None)
    editor = Editor(track)
    editor.draft["measures"].append({"name": "new__1", "label": {"en": "水面", "zh": "水面"}, "kind": kind})
    figure = next(each for each in editor.ask("check")["brought"] if each["usable"] and each["group"] != "inputs")
    editor.draft["total"] = f"sum({figure['name']})"
    assert "fault" not in editor.ask("check")
    editor.ask("save")
    track.refresh_from_db()
    assert figure["label"]["en"] in track.rules.total.formula.en
    assert "new__" not in track.rule_file
    assert Editor(track).ask("check")["changed"] == 0


def test_going_back_to_the_first_rules_leaves_no_rule_file(event):
    track = new_track(event)
    editor = Editor(track)
    editor.draft["limit_s"] = "90"
    editor.ask("save")
    track.refresh_from_db()
    assert json.loads(track.rule_file) == {"extends": "laser-weeding", "extends_version": 1, "limit_s": "90"}
    editor = Editor(track)
    editor.draft = editor.ask("open", start="record/1")["draft"]
    editor.ask("save")
    track.refresh_from_db()
    assert (track.rule_file, current_state(track)["rules"]) == ("", None)


def test_only_tracks_of_ones_own_can_be_started_from(event):
    ours, theirs = new_track(event), new_track(new_event())
    for track in (ours, theirs):
        change_rules(track=track, rules=rulebook_of({"total": "7"}), by=official(track, "head_judge"))
    editor = Editor(new_track(event))
    assert editor.ask("open", start=f"track/{ours.pk}")["draft"]["total"] == "7"
    assert "no longer be opened" in editor.ask("open", start=f"track/{theirs.pk}")["error"]["message"]


def test_faults_name_their_place_and_users_words_stay_text(event):
    editor = Editor(new_track(event))
    editor.draft["lines"][0]["label"] = {"en": "<b>x</b>", "zh": ""}
    answer = editor.ask("check")
    for part in ("trial", "changes"):
        assert "<b>" not in answer[part]
        assert "<b>x</b>" in unescape(answer[part])
    editor.draft["lines"][0]["formula"] = "2 * weeds_before"
    assert editor.ask("check")["fault"]["place"] == ["lines", "A", "formula"]
    assert "This is a list" in editor.ask("save")["error"]["message"]
    assert "total: is missing" in editor.ask("open", file="title: Sowing")["error"]["message"]
    for broken in ([], {"extends": None}, editor.draft | {"lines": [3]}):
        assert "Reload" in editor.ask("check", draft=broken)["error"]["message"]
