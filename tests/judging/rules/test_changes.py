import uuid

import pytest
from django.urls import reverse

from competition.errors import Refused
from judging.jobs.sweeper import wait_for_jobs
from judging.ledger.reader import current_state, replayed_state
from judging.ledger.writer import writing
from judging.oversight._rules import mark_of
from judging.oversight.preview import preview_of
from judging.oversight.proposals import apply_proposal
from judging.reference.service import set_or_hold
from judging.rules.service import change_rules
from judging.standings._audit.whole import audit
from scoring.exact import fixed
from scoring.findings import Problem
from scoring.jobs import methods_of
from tests.support.desk import Stick
from tests.support.events import client_of, enter_run, imported, new_track, official, result_of, run_of
from tests.support.folders import CASES
from tests.support.oversight import Page, totals
from tracks.rule_files.build import rulebook_of

SOWN = {"sown": {"label": "Seeds sown", "kind": "count"}}
MISSED = {"missed": {"label": "Holes missed", "kind": "count"}}
SOWING = {"inputs": SOWN | MISSED, "total": "5 * sown - missed"}


@pytest.fixture
def track(event):
    track = new_track(event)
    assert change_rules(track=track, rules=rulebook_of(SOWING), by=official(track.event, "organiser")) is None
    enter_run(run_of(track, "甲队"), {"sown": 4, "missed": 3})
    return track


def proposed(track, rules):
    return change_rules(track=track, rules=rulebook_of(rules), by=official(track, "head_judge"), reason="Agreed")


def applied(track, rules):
    proposal = proposed(track, rules)
    preview = preview_of(proposal)
    apply_proposal(proposal=proposal, shown=preview.fingerprint, by=proposal.proposed_by)
    track.refresh_from_db()
    assert current_state(track) == replayed_state(track)
    return [note.en for note in preview.notes]


def test_a_change_after_a_run_needs_a_reason_and_waits_for_the_head_judge(track):
    doubled = SOWING | {"total": "10 * sown - missed"}
    with pytest.raises(Problem, match="needs a reason"):
        change_rules(track=track, rules=rulebook_of(doubled), by=official(track, "head_judge"))
    proposed(track, doubled)
    assert totals(track)["甲队"] == (1, "17.00")
    applied(track, doubled)
    assert totals(track)["甲队"] == (1, "37.00")
    assert not audit(track).faults


def test_what_was_entered_for_a_dropped_input_comes_back_with_it(track):
    (note,) = applied(track, {"inputs": SOWN, "total": "5 * sown"})
    assert "“Holes missed” no longer counts" in note
    assert "甲队" in note
    assert totals(track)["甲队"] == (1, "20.00")
    assert applied(track, SOWING) == ["What these runs had of “Holes missed” under earlier rules counts again: 甲队."]
    assert totals(track)["甲队"] == (1, "17.00")


def test_the_preview_names_the_runs_that_lack_a_new_input(track):
    added = {"depth": {"label": "Depth", "kind": "number"}, "falls": {"label": "Falls", "kind": "tally"}}
    lacking, defaulted = applied(track, SOWING | {"inputs": SOWN | MISSED | added})
    assert lacking == "These runs have no “Depth”. They are not scored until it is given: 甲队."
    assert "“Falls”, so it counts as 0" in defaulted
    assert "乙队" not in defaulted
    assert totals(track)["甲队"] == (None, None)


def test_a_dropped_measure_shelves_its_file_and_override(track):
    measured = SOWING | {"measures": {"cover": {"label": "Cover", "kind": "coverage"}}}
    applied(track, measured)
    assert current_state(track)["methods"] == methods_of(track.rules) != {}
    bundle = {"name": "a.tif", "parts": [{"name": "a.tif", "sha256": "0" * 64, "size": 1}]}
    run = run_of(track, "甲队")
    with writing(track, by=None) as ledger:
        received = {"received_at": "2026-05-01T08:00:00+00:00", "stops_clock": False}
        ledger.append("hand_in.received", received | {"files": {"orthomosaic": bundle}}, run=run)
        override = {"coverage_pct": {"value": "90", "basis": "x"}}
        ledger.append("measure.overridden", {"overrides": override}, run=run, reason="Seen")
    before = result_of(track, "甲队").run_state
    applied(track, SOWING)
    assert totals(track)["甲队"] == (1, "17.00")
    applied(track, measured)
    assert result_of(track, "甲队").run_state == before


def test_a_change_that_was_begun_over_other_rules_is_refused(track):
    mark, waiting = mark_of(current_state(track)), proposed(track, SOWING | {"total": "sown"})
    applied(track, SOWING | {"total": "2 * sown"})
    assert "changed since" in preview_of(waiting).obstacle.en
    with pytest.raises(Refused, match="changed since"):
        change_rules(track=track, rules=rulebook_of(SOWING), by=waiting.proposed_by, reason="Agreed", over=mark)


def test_a_final_track_refuses_other_rules(track):
    with writing(track, by=None) as ledger:
        ledger.state["final"] = True
        ledger.append("outbox.loaded", {})
    with pytest.raises(Refused, match="final"):
        proposed(track, SOWING | {"total": "sown"})


def test_a_choice_is_corrected_by_its_label(track):
    options = {"wet": {"label": "Wet ground", "value": 2}, "dry": {"label": "Dry ground", "value": 1}}
    soil = {"soil": {"label": "Soil", "kind": "choice", "options": options}}
    applied(track, {"inputs": SOWN | MISSED | soil, "total": "soil * sown"})
    client = client_of(official(track, "head_judge"))
    form = Page(client, client.get(reverse("run", args=[run_of(track, "甲队").pk]) + "correct/"))
    assert '<option value="wet">Wet ground</option>' in form.html
    form.submit(changes={"value:soil": "wet"}, reason="Seen").apply()
    assert totals(track)["甲队"] == (1, "8.00")


def test_a_measure_that_rules_add_is_handed_in_at_the_desk_and_scored(event):
    survey = imported(event, "uav-survey", keep=["甲队"])
    track, head_judge = new_track(event), official(event, "head_judge")
    rules = {"measures": {"rice": {"label": "Rice", "kind": "overlap"}}, "total": "rice_iou_pct"}
    change_rules(track=track, rules=rulebook_of(rules), by=head_judge)
    set_or_hold(track=track, rulings={}, reference=current_state(survey)["reference"], uid=uuid.uuid4(), by=head_judge)
    files = {path.name: path.read_bytes() for path in (CASES / "uav-survey" / "a").glob("rice.*")}
    stick, run = Stick(client_of(head_judge), track, files).arrive(), run_of(track, "甲队")
    assert stick.hand_in(run).status_code < 300
    enter_run(run, {})
    wait_for_jobs(track)
    measured = {each.name: value for each, value in result_of(survey, "甲队").entered.values.items()}
    assert totals(track)["甲队"] == (1, fixed(measured["rice_iou_pct"]))
