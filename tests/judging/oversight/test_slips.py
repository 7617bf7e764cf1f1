"""What the head judge is told of: unlikely values, shared tallies, unstarted clocks, unconfirmed runs, a freeze."""

import pytest
from django.utils import timezone

from judging.entry._plausible import doubts_about
from judging.files.bundles import Part, make_bundle
from judging.files.store import put_bytes
from judging.ledger.writer import writing
from judging.oversight.blockers import Why, blockers_of
from judging.oversight.reviews import warnings_of
from judging.standings.publisher import set_frozen
from judging.standings.results import track_results
from scoring.fields import TIME
from scoring.run import Run
from tests.support.boards import finish, stored
from tests.support.events import enter_run, new_track, official, result_of, run_of
from tests.support.oversight import Page, totals
from tracks.registry import get_rulebook, rulebook_ids

TEAMS = ("甲队", "乙队", "丙队", "丁队")


@pytest.fixture
def track(event):
    track = new_track(event, "tomato-picking", TEAMS)
    for team, time_s, sound in (("甲队", 600, 20), ("乙队", 700, 15), ("丙队", 800, 18)):
        enter_run(run_of(track, team), {"time_s": time_s, "sound": sound})
    return track


def waiting(track, code):
    found = warnings_of(track, track_results(track))
    return [each.finding.message.en for each in found if each.finding.code == code and not each.review]


def test_a_run_of_seconds_blocks_finalising_until_it_is_reviewed_and_stays_listed(client, track):
    enter_run(run_of(track, "丁队"), {"time_s": "2.6", "sound": 17})
    # 甲队's B falls from 100 to 50 + 50 × 200 ÷ 797.4 = 62.54, and counts for a tenth.
    assert waiting(track, "implausible") == [
        "Time: 2.6 s is unusually low: less than 60 s is rare here. "
        "It moves the other teams' totals, by up to 3.75 points."
    ]
    assert [each.team for each in blockers_of(track, track_results(track)) if each.why is Why.WARNING] == ["丁队"]
    assert not any(row["warnings"] for row in stored(track)["standings"])

    Page.of(client, "oversight", track.pk).submit("/warnings/review/", note="On video")
    enter_run(run_of(track, "丙队"), {"time_s": 900}, reason="Misread")
    assert waiting(track, "implausible") == []
    assert "2.6 s is unusually low" in Page.of(client, "finalise", track.pk).text
    enter_run(run_of(track, "丁队"), {"time_s": "26"}, reason="Misread")
    assert len(waiting(track, "implausible")) == 1


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"time_s": 260, "sound": 17}, "Time: 260 s is far from the other teams' 600 to 800 s. It moves"),
        ({"time_s": 650, "sound": 170}, "Sound trusses: 170 is far from the other teams' 15 to 20."),
        ({"time_s": 650, "sound": 17, "mishaps": 500}, "Mishaps V: 500 is unusually high"),
        ({"time_s": 550, "sound": 0, "mishaps": 4}, None),
        ({"time_s": 1100, "sound": 28}, None),
        ({"time_s": 20, "sound": 1, "status": "dnf"}, None),
        ({"time_s": 2, "status": "dsq"}, None),
    ],
)
def test_which_values_are_doubted(track, values, words):
    enter_run(run_of(track, "丁队"), values)
    found = waiting(track, "implausible")
    assert any(words in each for each in found) if words else found == []


def test_a_figure_that_moves_the_pool_is_doubted_though_each_of_its_inputs_is_usual(event):
    track = new_track(event, teams=TEAMS)
    for team, time_s in zip(TEAMS, (1000, 1100, 1200, 1150), strict=True):
        finish(track, team, time_s)
    assert waiting(track, "implausible") == []
    enter_run(run_of(track, "丁队"), {"lasers": 32, "width_m": 1}, reason="Misread")
    [doubt] = waiting(track, "implausible")
    assert doubt.startswith("This run's V of 368.00 is far from")


@pytest.mark.parametrize("name", rulebook_ids())
def test_every_rulebook_doubts_a_finish_in_seconds_and_not_one_at_half_its_limit(name):
    rulebook = get_rulebook(name)
    asked = [doubts_about(rulebook, TIME, Run({TIME: time_s}, "甲队"), []) for time_s in (3, rulebook.limit_s // 2)]
    assert [len(each) for each in asked] == [1, 0]


@pytest.mark.parametrize("ticked", [True, False])
def test_a_correction_to_an_unlikely_value_is_queried_in_its_preview(client, track, ticked):
    form = Page.of(client, "run-correct", run_of(track, "甲队").pk)
    preview = form.submit(changes={"value:time_s": "6"}, reason="Misread")
    assert "6 s is unusually low" in preview.text
    preview.submit("/apply/", **({"checked": "on"} if ticked else {}))
    assert result_of(track, "甲队").entered[TIME] == 6
    assert len(waiting(track, "implausible")) == (not ticked)


@pytest.mark.parametrize(
    ("typed", "words"), [("12:30", "750 s (12 min 30 s)"), ("７５：０５.５", "4505.5 s (1 h 15 min 5.5 s)")]
)
def test_a_corrected_time_is_read_as_a_clock_shows_it(client, track, typed, words):
    form = Page.of(client, "run-correct", run_of(track, "甲队").pk)
    assert words in form.submit(changes={"value:time_s": typed}, reason="Misread").text
    assert "cannot be used" in form.submit(changes={"value:time_s": "12:75"}, reason="Misread").text


def test_a_tally_that_two_tablets_add_to_is_a_warning_until_one_takes_its_taps_back(track):
    run, judge = run_of(track, "丁队"), official(track, "judge")

    def tap(device, name, count, counted=True):
        assert enter_run(run, {name: count}, device=device, by=judge, counted=counted, confirm=False).outcome == "saved"

    for count in range(1, 5):
        tap("one", "sound", count)
    tap("two", "mishaps", 1)
    tap("two", "sound", 3)
    assert waiting(track, "shared_tally") == []
    for count in (4, 5, 6):
        tap("two", "sound", count)
    [warning] = waiting(track, "shared_tally")
    assert (
        "Sound trusses: more than one tablet has added to this tally (Synthetic judge +2, Synthetic judge +4)"
        in warning
    )
    tap("two", "sound", 4, counted=False)
    assert waiting(track, "shared_tally") == []

    tap("two", "sound", 8)
    enter_run(run, {"time_s": 700})
    assert len(waiting(track, "shared_tally")) == 1
    enter_run(run, {"sound": 4}, reason="Counted twice")
    assert waiting(track, "shared_tally") == []


def test_a_hand_in_with_no_clock_shows_until_a_time_is_entered(client, event):
    track = new_track(event, "tillage-draft")
    run, bundle = run_of(track, "甲队"), make_bundle(Part(name="a.yaml", sha256=put_bytes(b"1"), size=1))
    with writing(track, by=None) as ledger:
        facts = {"received_at": timezone.now().isoformat(), "stops_clock": True, "files": {"actual_path": bundle}}
        ledger.append("hand_in.received", facts, run=run)
    assert "the clock was never started" in Page.of(client, "oversight", track.pk).text
    enter_run(run, {"started_at": True}, confirm=False)
    assert "started only after the hand-in" in Page.of(client, "oversight", track.pk).text
    enter_run(run, {"time_s": 3000}, confirm=False)
    assert waiting(track, "no_clock") == []


@pytest.mark.parametrize("at_once", [True, False])
def test_correcting_an_unconfirmed_run_says_that_it_is_not_scored_and_offers_to_confirm_it(client, track, at_once):
    run = run_of(track, "丁队")
    enter_run(run, {"started_at": True, "sound": 17}, confirm=False)
    preview = Page.of(client, "run-correct", run.pk).submit(changes={"value:time_s": "650"}, reason="Flat battery")
    assert "After this correction it is still under way and has no score" in preview.text
    if at_once:
        preview = preview.submit("/apply/", confirm="")
    else:
        page = preview.apply()
        assert ("Under way" in page.text, "Finished" in page.text) == (True, False)
        preview = page.submit("/confirm/", reason="It is over")
    assert totals(track)["丁队"] == (None, None)
    page = preview.apply()
    assert totals(track)["丁队"][0] == 3
    assert "No judge has confirmed" not in page.text
    assert not track.proposals.filter(state="open").exists()


def test_the_head_judge_s_pages_tell_of_a_freeze_and_lead_to_the_ceremony(client, track):
    pages = [Page.of(client, route, track.pk) for route in ("oversight", "finalise")]
    assert all(f"/tracks/{track.pk}/ceremony/" in page.html and "frozen" not in page.text for page in pages)
    set_frozen(track=track, frozen=True)
    pages.append(Page.of(client, "run", run_of(track, "甲队").pk))
    assert all("The public board has been frozen since" in page.again().text for page in pages)
