"""What is derived from the ledger is held against it before anything is finalised or sealed, and can be put back."""

import json
import uuid
from datetime import UTC, datetime, timedelta

import pytest
from django.urls import reverse

from competition import roster
from competition.errors import Refused
from competition.models import Division, Heat, Run, Team, Track
from competition.organiser import draw, heats
from judging.jobs.models import Job
from judging.jobs.sweeper import wait_for_jobs
from judging.json_text import digest
from judging.ledger.models import Projection
from judging.oversight.finalising import finalise
from judging.sheets.kinds import Paper
from judging.sheets.printing import Order, order_print, print_spec
from judging.standings.models import Board
from judging.standings.publisher import set_frozen
from tests.support.events import client_of, enter_run, imported, new_track, official, run_of
from tests.support.exports import published
from tests.support.oversight import Page, make_ready
from tests.support.sheets import ADDRESS, current_revision, mark_final
from tests.support.tampering import change_cached_figure, live_faults, unguarded, verify

TEAM, OTHER = "甲队", "乙队"


@pytest.fixture
def track(event):
    """Ready to be finalised."""
    track = imported(event, "fish-survey")
    organiser = official(event, "organiser")
    roster.change_team(team=team_of(track).get(), name=TEAM, division="youth", by=None)
    draw.draw_by_seed(track=track, seed="7", plots=["A", "B"], reason="", uid=uuid.uuid4(), by=organiser)
    start = datetime(2030, 5, 1, tzinfo=UTC)
    heats.plan_heats(track=track, first_start=start, size=2, gap=timedelta(hours=1), by=organiser)
    make_ready(track, official(track, "head_judge"))
    return track


def team_of(track, name=TEAM):
    return Team.objects.filter(track=track, name=name)


def rebuild(track, *flags):
    return verify(track.pk, *flags, command="rebuild")


def edit_snapshot(track, edit, *, rehash=False):
    latest = Board.objects.get(track=track).latest
    body = json.loads(latest.body)
    edit(next(row for row in body["standings"] if row["team"] == TEAM))
    latest.body = json.dumps(body)
    if rehash:
        del body["version"], body["updated_at"]
        for row in body["standings"]:
            del row["moved"]
        latest.content_hash = digest(body)
    latest.save()


def edit_state(track):
    cached = Projection.objects.get(track=track)
    cached.state["runs"][str(run_of(track, TEAM).pk)]["cells"]["time_s"]["value"] = "1"
    cached.save()


def swap_names(track):
    one, other = team_of(track).get().pk, team_of(track, OTHER).get().pk
    for pk, name in ((one, "?"), (other, TEAM), (one, OTHER)):
        Team.objects.filter(pk=pk).update(name=name)


DAMAGE = [
    (lambda track: change_cached_figure(track, TEAM, "species_missed", 9), f"{TEAM}: A stored measure differs"),
    (edit_state, f"{TEAM}: The stored state differs"),
    (lambda track: edit_snapshot(track, lambda row: row.update(total="1.00"), rehash=True), f"{TEAM}: The board"),
    (lambda track: edit_snapshot(track, lambda row: row.update(stage="waiting")), "The board's standings differ"),
    (swap_names, f"{TEAM}: The list of teams differs from the ledger: name"),
    (
        lambda track: team_of(track).update(division=None),
        f"{TEAM}: The list of teams differs from the ledger: division",
    ),
    (lambda track: Division.objects.filter(track=track).update(name="x"), "ledger: division"),
    (lambda track: team_of(track).update(plot="Z"), "ledger: draw"),
    (lambda track: Heat.objects.filter(track=track).update(starts_at=None), "ledger: heat"),
    (lambda track: Run.objects.filter(team__in=team_of(track)).update(attempt=2), "ledger: runs"),
    (lambda track: Team.objects.create(track=track, name="戊队"), "戊队: The list of teams has a team"),
    (lambda track: Track.objects.filter(pk=track.pk).update(title="x"), "title or rulebook differs"),
    (lambda track: track.revisions.update(number=7), "register of revisions differs"),
    (lambda track: track.jobs.filter(kind="measure").update(spec={}), "of other work is damaged"),
]


@pytest.mark.parametrize("final", [False, True])
def test_each_difference_is_named_stops_finalising_and_sealing_and_is_rebuilt(track, final):
    standings, order = published(track), heats.listed_order(track)
    if final:
        finalise(track=track, by=None)
    records = track.records.count()
    for damage, named in DAMAGE:
        damage(track)
        assert named in live_faults(track)
        with pytest.raises(Refused, match="Rebuild from the ledger") as refusal:
            print_spec(track, Order(Paper.RESULT_LIST, "en", ADDRESS)) if final else finalise(track=track, by=None)
        assert named in refusal.value.message.en
        status, output = rebuild(track)
        assert (status, "Put right" in output, live_faults(track)) == (0, True, "")
        assert (published(track), heats.listed_order(track)) == (standings, order)
    assert track.records.count() == records
    assert rebuild(track) == (0, "fish-survey: Nothing differed from the ledger.\n")


def test_the_changes_of_a_day_are_no_difference(track):
    first, organiser = run_of(track, TEAM), official(track.event, "organiser")
    rerun = roster.order_rerun(run=first, reason="Rain.", by=None)
    steps = [
        lambda: heats.set_heats(track=track, numbers={first.team_id: 5}, starts={1: None, 2: None}, by=organiser),
        lambda: roster.restore_run(run=first, instead_of=rerun, reason="It was dry.", by=None),
        lambda: roster.order_rerun(run=first, reason="Rain again.", by=None),
        lambda: roster.remove_team(team=team_of(track, OTHER).get(), reason="Twice listed.", by=None),
        lambda: roster.register_team(track=track, name=OTHER, division="youth", by=None),
        lambda: roster.withdraw_team(team=team_of(track).get(), reason="Went home.", by=None),
        lambda: draw.draw_by_seed(track=track, seed="8", plots=[], reason="Anew.", uid=uuid.uuid4(), by=organiser),
        lambda: roster.rename_track(track=track, title="新名", by=None),
    ]
    for step in steps:
        step()
        assert live_faults(track) == ""


def test_a_snapshot_in_an_earlier_releases_words_is_no_difference(track):
    def age(row):
        row["measures"].clear()
        row["warnings"] = [{"code": "old", "message": {"en": "Old words.", "zh": "旧措辞。"}}]
        del row["started_at"]

    edit_snapshot(track, age, rehash=True)
    assert live_faults(track) == ""


def test_a_frozen_board_is_no_difference_and_a_rebuild_never_reveals_it(track):
    set_frozen(track=track, frozen=True)
    frozen = published(track)
    enter_run(run_of(track, TEAM), {"status": "dsq"}, reason="Left the pool.")
    assert live_faults(track) == ""
    for damage in (
        lambda: edit_snapshot(track, lambda row: row.update(total="1.00")),
        lambda: Board.objects.filter(track=track).update(frozen=False),
    ):
        damage()
        assert "frozen standings are not those at the freeze" in live_faults(track)
        assert (rebuild(track)[0], published(track), Board.objects.get(track=track).frozen) == (0, frozen, True)


def test_a_ledger_in_doubt_is_neither_finalised_nor_rebuilt_on(event):
    track = new_track(event)
    with unguarded() as cursor:
        cursor.execute("DELETE FROM judging_record WHERE track_id = %s AND seq = 3", [track.pk])
    with pytest.raises(Refused, match=r"tail is cut off.*Restore the latest backup"):
        finalise(track=track, by=None)
    assert (rebuild(track)[0], "tail is cut off" in live_faults(track)) == (1, True)
    assert (rebuild(track, "--accept-ledger")[0], list(published(track))) == (0, [TEAM])

    with unguarded() as cursor:
        cursor.execute("UPDATE judging_record SET reason = 'x' WHERE track_id = %s AND seq = 2", [track.pk])
    status, output = rebuild(track, "--accept-ledger")
    assert (status, "Nothing was rebuilt. Ledger record 2 has been changed" in output) == (1, True)


def test_a_print_whose_order_was_changed_in_the_queue_is_not_sealed(event):
    mark_final(track := imported(event, "one-finisher"))
    job = order_print(track=track, order=Order(Paper.RESULT_LIST, "en", ADDRESS))
    job.refresh_from_db()
    job.spec["subject"] = "other"
    job.save()
    wait_for_jobs(track)
    job.refresh_from_db()
    assert (job.state, job.result, "is damaged" in job.error["en"]) == (Job.State.FAILED, None, True)


def test_the_head_judge_is_led_from_a_failed_check_to_the_rebuild(track):
    client = client_of(official(track, "head_judge"))
    team_of(track).update(organisation="x")
    refused = Page(client, client.post(reverse("finalise-lock", args=[track.pk]), {"uid": uuid.uuid4()}, follow=True))
    assert f"Nothing was finalised. {TEAM}: The list of teams differs" in refused.text
    Projection.objects.filter(track=track).update(state={"seq": 1})
    asked = Page.of(client, "export", track.pk)
    asked = Page(asked.client, asked.client.post(asked.path, {"stored": ""}, follow=True))
    wait_for_jobs(track)
    assert "The stored state differs" in asked.again().text
    assert "Put right: The stored state differs" in asked.again().submit("/rebuild/").text
    assert live_faults(track) == ""
    assert "Rebuild" not in Page.of(client_of(official(track, "notary")), "export", track.pk).text


def test_the_qr_page_shows_a_papers_points_but_no_reference_and_nothing_during_a_freeze(track):
    sheet = current_revision(run_of(track, TEAM), "score-sheet")
    [listed] = print_spec(track, Order(Paper.RESULT_LIST, "en", ADDRESS))["copies"]

    def page(code):
        return Page(None, client_of().get(reverse("sheet-check", args=[code]))).text

    points = [line["points"] for line in sheet.content["lines"]]
    totals = [row[3] for row in published(track).values() if row[3]]
    assert all(each in page(sheet.code) for each in points)
    assert all(each in page(listed["code"]) for each in totals)
    assert not any(row["label"]["en"] in page(sheet.code) for row in sheet.content["lines"][0]["inputs"])
    set_frozen(track=track, frozen=True)
    for code in (sheet.code, listed["code"]):
        assert "frozen" in page(code)
        assert not any(each in page(code) for each in (*points, *totals))
