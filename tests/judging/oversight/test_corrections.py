"""Corrections through their form and their preview."""

import pytest

from judging.ledger.reader import current_state, replayed_state
from judging.ledger.writer import writing
from judging.oversight.controls import fields_of, value_of
from scoring.admission import admit
from tests.support.events import client_of, enter_run, imported, official, result_of, run_of
from tests.support.folders import CASE_NAMES, CASES
from tests.support.oversight import Page, totals
from tests.support.sheets import mark_final, sign_run_records
from tracks.folder.layout import open_folder


def proposed(client, track, team, values=(), **more):
    changes = {f"value:{name}": value for name, value in dict(values).items()}
    return Page.of(client, "run-correct", run_of(track, team).pk).submit("", changes, **{"reason": "Recount"} | more)


def test_a_preview_shows_who_gains_who_loses_and_what_lapses_and_is_applied_once(client, head, tomato):
    sign_run_records(tomato, head)
    before, seq = totals(tomato), current_state(tomato)["seq"]
    preview = proposed(client, tomato, "甲队", {"sound": "17"})
    # A1 = 52 + 16, so A = 100 × 68 ÷ 126 = 53.97 and the total is 48.57 + 5.
    assert "13 → 17" in preview.text
    assert "甲队 4 → 3 rises 42.14 → 53.57 +11.43 A1: 52.00 → 68.00" in preview.text
    assert "丙队 3 → 4 falls 51.08" in preview.text
    assert "甲队, Run record: Team, Referee must sign again." in preview.text
    assert "乙队" not in preview.text
    assert (totals(tomato), current_state(tomato)["seq"]) == (before, seq)

    preview.apply()
    run_page = preview.apply()
    assert totals(tomato) == before | {"甲队": (3, "53.57"), "丙队": (4, "51.08")}
    assert current_state(tomato) == replayed_state(tomato)
    assert current_state(tomato)["seq"] == seq + 1
    assert "Correction Synthetic head_judge" in run_page.text
    assert "13 → 17 Recount" in run_page.text
    assert "Team Captain 1" in run_page.text


def test_a_change_whose_effect_has_moved_is_refused_with_a_fresh_preview(client, tomato):
    preview = proposed(client, tomato, "甲队", {"sound": "17"})
    enter_run(run_of(tomato, "丁队"), {"sound": 33}, reason="Two more")
    fresh = preview.apply()
    assert "Nothing was applied" in fresh.text
    assert "39.93 → 50.68" in fresh.text
    assert totals(tomato)["甲队"][1] == "39.93"
    fresh.apply()
    assert totals(tomato)["甲队"][1] == "50.68"


def test_a_dropped_change_cannot_be_applied_and_an_organiser_can_only_look(client, event, tomato):
    preview = proposed(client, tomato, "甲队", status="dsq")
    assert proposed(client, tomato, "甲队", status="dsq").path == preview.path
    organiser = client_of(official(event, "organiser"))
    assert "Finished → Disqualified" in Page(organiser, organiser.get(preview.path)).text
    action, fields = preview.form("/apply/")
    assert [organiser.post(each, fields).status_code for each in (action, f"{preview.path}drop/")] == [403, 403]
    client.post(f"{preview.path}drop/")
    assert "has been dropped" in preview.apply().text
    assert totals(tomato)["甲队"] == (4, "42.14")


def test_a_form_leaves_alone_what_a_tablet_changed_while_it_was_open(client, tomato):
    run = run_of(tomato, "甲队")
    form = Page.of(client, "run-correct", run.pk)
    enter_run(run, {"mishaps": 3}, reason="Video")
    seen = current_state(tomato)["seq"]
    form.submit("", {"value:sound": "１４"}, reason="Recount").apply()
    cells = result_of(tomato, "甲队").run_state["cells"]
    assert (cells["mishaps"]["value"], cells["sound"]["value"]) == (3, 14)
    assert enter_run(run, {"sound": 2}, reason="Late", seen=seen).outcome == "disputed"


@pytest.mark.parametrize(
    ("values", "reason", "cause"),
    [
        ({"sound": "many"}, "Recount", "“many” cannot be used"),
        ({"sound": "14"}, "", "This field is required"),
        ({"sound": "14"}, "a\x07b", "cannot be used"),
        ({"sound": "13"}, "Recount", "Nothing was changed"),
    ],
)
def test_a_refused_form_names_the_cause_and_keeps_what_was_typed(client, tomato, values, reason, cause):
    page = proposed(client, tomato, "甲队", values, reason=reason)
    assert (page.status, cause in page.text) == (400, True)
    assert page.form()[1]["value:sound"] == values["sound"]
    assert not tomato.proposals.exists()


def test_a_rerun_replaces_the_run_and_voids_what_was_proposed_for_it(client, tomato):
    old = run_of(tomato, "丁队")
    correction = proposed(client, tomato, "丁队", {"sound": "1"})
    preview = Page.of(client, "run", old.pk).submit("/rerun/", reason="Power cut")
    assert "乙队 2 → 1 rises 60.30 → 96.01" in preview.text
    preview.apply()
    assert "Re-run ordered" in preview.apply().text
    assert (old.team.runs.count(), totals(tomato)["丁队"], totals(tomato)["乙队"]) == (2, (None, None), (1, "96.01"))
    assert "no longer counts" in correction.apply().text
    assert "Power cut" in Page.of(client, "run", old.pk).text
    assert Page.of(client, "run-correct", old.pk).status == 409


def test_a_final_track_takes_no_change(client, tomato):
    preview = proposed(client, tomato, "甲队", {"sound": "17"})
    mark_final(tomato)
    assert "must reopen it first" in preview.apply().text
    assert proposed(client, tomato, "甲队", {"sound": "18"}).status == 409
    assert totals(tomato)["甲队"] == (4, "42.14")


def test_one_seat_of_an_imported_panel_is_corrected_alone(client, event):
    track = imported(event, "drone-formation", keep=["甲队"])
    proposed(client, track, "甲队", {"panel.2-0": "3"}).apply()
    panel = next(each for each in track.rules.inputs if each.name == "panel")
    assert [marks[0] for marks in result_of(track, "甲队").entered[panel]] == [9, 3, 9.5, 9, 8.5]


def test_a_form_starts_from_the_defaults_and_from_a_status_however_it_was_spelt(client, event):
    track = imported(event, "drone-formation", keep=["甲队"])
    with writing(track, by=None) as ledger:
        ledger.append("entry.made", {"values": {"status": "DSQ"}}, run=run_of(track, "甲队"))
    proposed(client, track, "甲队", {"bounces-1": "2"})
    assert track.proposals.get().records[0][1]["values"] == {"bounces": [0, 2, 0, 0, 0]}


def test_a_mapping_grows_and_refuses_a_repeated_key(client, event):
    track = imported(event, "poultry-inspection", keep=["甲队"])
    form = Page.of(client, "run-correct", run_of(track, "甲队").pk)
    keys = [name for name in form.form()[1] if name.startswith("value:dead_marked") and name.endswith("key")]
    row = {keys[-1]: form.form()[1][keys[0]], keys[-1].replace("key", "item"): "1"}
    longer = form.submit("", row, more="")
    assert (longer.status, len(longer.form()[1])) == (200, len(form.form()[1]) + 6)
    assert "has two rows" in longer.submit(reason="Missed").text
    longer.submit("", {keys[-1]: "3层40号"}, reason="Missed").apply()
    assert result_of(track, "甲队").run_state["cells"]["dead_marked"]["value"]["3-40"] == 1


@pytest.mark.parametrize("case", CASE_NAMES)
def test_every_input_of_the_cases_comes_back_from_its_fields_unchanged(case):
    folder = open_folder(CASES / case)
    runs = [admit(folder.setup, raw) for raw in folder.runs]
    pairs = [(each.kind, run[each]) for run in runs for each in folder.setup.rulebook.inputs if each in run]
    assert pairs
    for kind, value in pairs:
        fields = fields_of(kind.describe(), "x", kind.dump(value))
        assert kind.parse(value_of(kind.describe(), "x", fields)) == value
