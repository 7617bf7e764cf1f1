"""Runs and hand-ins on the wrong team, and re-runs that should not have been ordered."""

import io
import uuid
from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone
from PIL import Image

from competition.organiser import heats, history
from judging.desk.receipts import receipts_of
from judging.entry.photos import Photo, attach, latest_photos
from judging.entry.tablets import tablet_state
from judging.jobs.sweeper import wait_for_jobs
from judging.ledger.facts import files_of, inputs_of
from judging.ledger.reader import current_state, replayed_state
from judging.oversight import corrections
from judging.oversight.finalising import finalise
from judging.oversight.preview import preview_of
from judging.oversight.proposals import store_proposal
from judging.oversight.reviews import unreviewed_refusals
from judging.standings.results import track_results
from judging.transfer.exporter import export_of, write_folder
from judging.transfer.verification import verify_tracks
from tests.support.events import enter_run, imported, new_track, official, result_of, run_of
from tests.support.folders import rows_of
from tests.support.oversight import Page, make_ready, totals
from tests.support.sheets import sign_run_records


@pytest.fixture
def track(event):
    track = new_track(event, "tomato-picking", ("甲队", "乙队", "丙队"))
    enter_run(run_of(track, "甲队"), {"time_s": 600, "sound": 20})
    enter_run(run_of(track, "乙队"), {"time_s": 700, "sound": 15})
    return track


def page_of(client, track, team):
    return Page.of(client, "run", run_of(track, team).pk)


def move(client, track, team, to, **more):
    return page_of(client, track, team).submit("/move/", to=run_of(track, to).pk, reason="Wrong team", **more)


def applied(preview, track):
    wait_for_jobs(track)
    done = preview.again().apply()
    assert "The change has been applied." in done.text
    assert current_state(track) == replayed_state(track)
    return done


def seen_by(person, track, team):
    return next(run for run in tablet_state(track, person, "one")["runs"] if run["team"] == team)


def test_a_move_keeps_the_heats_shows_on_both_pages_and_can_be_undone(client, head, track):
    numbers = {team.pk: n for n, team in enumerate(track.teams.all(), 1)}
    heats.set_heats(track=track, numbers=numbers, starts={1: timezone.now() + timedelta(hours=1)}, by=head)
    sign_run_records(track, head)
    before, order = totals(track), heats.listed_order(track)

    preview = move(client, track, "甲队", "丙队")
    assert "From 甲队 to 丙队 Sound trusses: 20; Time: 600 s (10 min); the confirmation" in preview.text
    assert "甲队, Run record: Team" in preview.text
    assert totals(track) == before
    applied(preview, track)

    assert totals(track) == {"丙队": before["甲队"], "乙队": before["乙队"], "甲队": (None, None)}
    assert heats.listed_order(track) == order
    assert history.has_begun(track.teams.get(name="丙队"))
    assert "now counts for 丙队" in page_of(client, track, "甲队").text
    page = page_of(client, track, "丙队")
    assert "first recorded for 甲队" in page.text

    applied(page.submit("/undo-move/", reason="It was right after all"), track)
    assert totals(track) == before
    assert "not signed" not in Page.of(client, "finalise", track.pk).text


def test_a_swap_exchanges_the_results_and_the_export_scores_the_same(client, track, tmp_path):
    before = totals(track)
    applied(move(client, track, "甲队", "乙队"), track)
    assert (totals(track)["甲队"], totals(track)["乙队"]) == (before["乙队"], before["甲队"])
    write_folder(export_of(track), tmp_path / "out")
    scored = {team: (row["rank"], row["total"]) for team, row in rows_of(tmp_path / "out").items()}
    assert scored == totals(track)


def test_a_move_needs_another_team_of_the_track_and_something_to_move(client, event, track):
    far = run_of(new_track(event), "甲队")
    for to in (run_of(track, "甲队").pk, far.pk, "", "x"):
        refused = page_of(client, track, "甲队").submit("/move/", to=to, reason="Wrong team")
        assert (refused.status, "Choose another team" in refused.text) == (400, True)
    assert "nothing to move" in move(client, far.track, "甲队", "乙队").text


def test_what_a_tablet_held_during_a_move_is_kept_and_counted_where_the_head_judge_says(client, track):
    run = run_of(track, "丙队")
    enter_run(run, {"sound": 3}, confirm=False)
    seen = current_state(track)["seq"]
    applied(move(client, track, "丙队", "乙队"), track)

    late = [({"sound": 4}, False), ({"sound": 5}, False), ({"time_s": 650}, True)]
    receipts = [enter_run(run, values, seen=seen, confirm=confirm) for values, confirm in late]
    assert {(each.outcome, each.problems[0].code) for each in receipts} == {("refused", "moved")}
    assert inputs_of(track.rules, result_of(track, "丙队").run_state) == {"time_s": 700, "sound": 15}

    page = Page.of(client, "oversight", track.pk)
    assert page.text.count("Count it after all") == 1
    applied(page.submit("/adopt/", to=run_of(track, "乙队").pk, reason="The same run"), track)
    assert inputs_of(track.rules, result_of(track, "乙队").run_state) == {"time_s": 650, "sound": 5}
    assert totals(track)["乙队"][0] is not None
    assert unreviewed_refusals(track) == []


@pytest.mark.parametrize("stay", [False, True])
def test_no_team_is_given_a_secret_layout_that_another_has_run_on(client, head, event, stay):
    track = new_track(event, "poultry-inspection")
    lots = {team: seen_by(head, track, team)["drawn"] for team in ("甲队", "乙队")}
    enter_run(run_of(track, "甲队"), lots["甲队"] | {"time_s": 500}, confirm=False)

    preview = move(client, track, "甲队", "乙队", **({"layouts_stay": "on"} if stay else {}))
    assert not any(cage in preview.text for cage in lots["甲队"]["barren_layout"])
    applied(preview, track)

    holder, other = ("甲队", "乙队") if stay else ("乙队", "甲队")
    assert seen_by(head, track, holder)["values"]["barren_layout"] == lots["甲队"]["barren_layout"]
    assert seen_by(head, track, other)["drawn"] == lots["乙队"]
    assert seen_by(head, track, "乙队")["values"]["time_s"] == 500


def test_photos_follow_their_run_even_if_they_arrive_after_the_move(client, head, event):
    track = new_track(event)
    run, other = run_of(track, "甲队"), run_of(track, "乙队")

    def photograph(place, seen):
        jpeg = io.BytesIO()
        Image.new("RGB", (8 + place, 8)).save(jpeg, "JPEG")
        attach(track=track, photos=[Photo(uuid.uuid4(), run, "weeds_before", place, jpeg.getvalue(), seen)], by=head)

    enter_run(run, {"time_s": 900}, confirm=False)
    photograph(0, seen := current_state(track)["seq"])
    applied(move(client, track, "甲队", "乙队"), track)
    photograph(1, seen)
    photograph(2, current_state(track)["seq"])

    photos = latest_photos(track)
    assert (list(photos[other.pk]), list(photos[run.pk])) == (["weeds_before.0", "weeds_before.1"], ["weeds_before.2"])
    for route in ("entry-photo", "run-file"):
        assert client.get(reverse(route, args=[other.pk, photos[other.pk]["weeds_before.0"]])).status_code == 200
        assert client.get(reverse(route, args=[other.pk, photos[run.pk]["weeds_before.2"]])).status_code == 404


@pytest.fixture
def tillage(event):
    return imported(event, "tillage-pattern", keep={"plain-photo"})


def test_a_hand_in_takes_its_time_corners_override_and_receipt_along(client, head, tillage):
    source, target = "plain-photo", "exact"
    run, old = run_of(tillage, source), result_of(tillage, source)
    measure = next(each for each in tillage.rules.measures if each in old.entered and not each.shown_only)
    override = corrections.override(run, old.run_state, {measure.name: measure.kind.dump(old.entered[measure])})
    proposal = store_proposal(track=tillage, records=[override], reason="Read by hand", by=head)
    applied(Page.of(client, "proposal", tillage.pk, proposal.pk), tillage)
    before = result_of(tillage, source).run_state
    [corners] = [each.name for each in tillage.rules.inputs if each.corners_of]

    to = run_of(tillage, target).pk
    applied(page_of(client, tillage, source).submit("/move-hand-in/", to=to, reason="Wrong stick"), tillage)

    left, got = result_of(tillage, source).run_state, result_of(tillage, target).run_state
    assert (files_of(left), left["overrides"], corners in left["cells"]) == ({}, {}, False)
    assert (got["hand_ins"], got["overrides"], list(got["cells"])) == (
        before["hand_ins"],
        before["overrides"],
        [corners],
    )
    assert left["confirmed"] == before["confirmed"]
    for team, count in ((source, 0), (target, 1)):
        member = official(tillage, "team", team=run_of(tillage, team).team)
        assert len(receipts_of(run_of(tillage, team), member)) == count

    applied(page_of(client, tillage, target).submit("/undo-move/", reason="It was right"), tillage)
    assert result_of(tillage, source).run_state == before


@pytest.mark.once
def test_a_run_leaves_its_hand_ins_unless_they_are_wrong_too(client, tillage):
    files = files_of(result_of(tillage, "plain-photo").run_state)
    page = applied(move(client, tillage, "plain-photo", "exact"), tillage)
    assert files_of(result_of(tillage, "plain-photo").run_state) == files
    applied(page.submit("/undo-move/", reason="Files too"), tillage)

    applied(move(client, tillage, "plain-photo", "exact", with_files="on"), tillage)
    assert files_of(result_of(tillage, "exact").run_state) == files
    assert totals(tillage)["exact"][0] == 1

    applied(page_of(client, tillage, "exact").submit("/void/", reason="Nobody's"), tillage)
    assert "voided or moved" in page_of(client, tillage, "exact").submit("/undo-move/", reason="Back").text


@pytest.mark.once
def test_two_hand_ins_are_swapped_in_one_change(client, event):
    track = imported(event, "tillage-pattern", keep={"plain-photo", "exact"})
    ours, theirs = (result_of(track, team).run_state["hand_ins"] for team in ("plain-photo", "exact"))
    to = f"{run_of(track, 'exact').pk}:{theirs[0]['seq']}"
    applied(page_of(client, track, "plain-photo").submit("/move-hand-in/", to=to, reason="Crossed"), track)
    assert [result_of(track, team).run_state["hand_ins"] for team in ("plain-photo", "exact")] == [theirs, ours]
    assert not any(result.row.run.problems for result in track_results(track).teams if result.row.rank)


def test_a_rerun_that_has_not_started_is_not_run_again_but_can_be_withdrawn_and_restored(client, head, track):
    before, first = totals(track), run_of(track, "甲队")
    page = applied(page_of(client, track, "甲队").submit("/rerun/", reason="Power cut"), track)
    second = run_of(track, "甲队")
    assert "Order a re-run" not in page.text
    refused = client.post(reverse("run-rerun", args=[second.pk]), {"reason": "Again"})
    assert (refused.status_code, "has not started" in refused.text) == (409, True)
    stored = store_proposal(track=track, records=[corrections.rerun(second)], reason="Again", by=head)
    assert "has not started" in preview_of(stored).obstacle.en

    enter_run(second, {"time_s": 500, "sound": 25})
    rerun = totals(track)
    applied(page.again().submit("/restore/", reason="Granted in error"), track)
    assert (run_of(track, "甲队"), totals(track)) == (first, before)
    assert enter_run(second, {"sound": 26}, reason="Late").outcome == "refused"

    withdrawn = Page.of(client, "run", second.pk)
    assert "This re-run was withdrawn" in withdrawn.text
    page = applied(withdrawn.submit("/restore/", reason="It was due"), track)
    assert totals(track) == rerun

    page = applied(page.submit("/restore/", reason="No"), track)
    applied(page.submit("/rerun/", reason="A new cause"), track)
    assert run_of(track, "甲队").attempt == 3
    applied(page_of(client, track, "甲队").submit("/restore/", reason="No"), track)
    assert run_of(track, "甲队") == first


def test_a_track_is_finalised_and_verified_after_a_move_and_a_withdrawn_rerun(client, head, track):
    applied(move(client, track, "甲队", "丙队"), track)
    enter_run(run_of(track, "甲队"), {"time_s": 650, "sound": 17})
    page = applied(page_of(client, track, "乙队").submit("/rerun/", reason="Power cut"), track)
    applied(page.submit("/restore/", reason="Granted in error"), track)
    make_ready(track, head)
    finalise(track=track, by=head)
    assert verify_tracks([track]).faults == []
    late = client.post(
        reverse("run-move", args=[run_of(track, "甲队").pk]), {"to": run_of(track, "乙队").pk, "reason": "Late"}
    )
    assert late.status_code == 409
