"""What a tablet is told: a seat's own marks alone, the dropped marks, and each run's lots."""

import re

import pytest
from django.urls import get_resolver, reverse

from competition import roster
from judging.ledger.writer import writing
from judging.standings.models import Snapshot
from tests.judging.entry.conftest import ApiTablet
from tests.support.events import client_of, enter_run, imported, new_track, official, run_of

FLOOR = {"time_s": 300, "takeoff_mark": 9, "takeoff_valid": True, "landing_mark": 9, "landing_valid": True}
MARKS = [["9.17", 1, 5, 5, 5, 5], [1, 2, 5, 5, 5, 5], [5, 9, 5, 5, 5, 5], [6, 5, 5, 5, 5, 5], [4, 5, 5, 5, 5, 5]]


@pytest.fixture
def formation(event):
    return new_track(event, "drone-formation")


def seated(track, seat):
    return ApiTablet(track, official(track, "judge", seat=seat))


def test_a_judge_gets_and_sets_the_marks_of_one_seat(formation):
    first, twin, second, unseated = (seated(formation, seat) for seat in (1, 1, 2, None))
    first.enter({"panel.1": MARKS[0]})
    assert twin.enter({"panel.1": ["8.17"] * 6})["outcome"] == "disputed"
    for other in (second, unseated):
        assert other.enter({"panel.1": MARKS[0]})["problems"][0]["code"] == "not_your_seat"
        assert other.enter({"panel": MARKS})["outcome"] == "refused"
        run = other.poll()
        assert (run["values"], run["disputed"], run["own"], run["marked"]) == ({}, [], {}, ["panel.1"])
    assert first.poll()["values"] == {"panel.1": MARKS[0]}


def test_no_page_shows_a_seated_judge_the_marks_of_another(formation):
    run = run_of(formation, "甲队")
    enter_run(run, FLOOR | {f"panel.{seat}": marks for seat, marks in enumerate(MARKS, 1)})
    ids = {"event_id": formation.event_id, "track_id": formation.pk, "team_id": run.team_id, "run_id": run.pk}
    routes = get_resolver().reverse_dict
    takes = {name: routes[name][0][0][1] for name in routes if isinstance(name, str)}
    urls = [
        reverse(name, kwargs={key: ids[key] for key in keys})
        for name, keys in takes.items()
        if keys and set(keys) <= set(ids)
    ]
    client = seated(formation, 2).client
    # The mark itself, or the sum of its row.
    shown = re.compile(rb"(?<![\d.])(9|30)\.17(?!\d)")
    assert [url for url in urls if shown.search(client.get(url).getvalue())] == []
    assert not shown.search(Snapshot.objects.filter(track=formation).latest("version").body.encode())
    head = client_of(official(formation, "head_judge"))
    assert shown.search(head.get(reverse("run", args=[run.pk])).content)


def test_an_imported_panel_is_parted_by_seat(event):
    run = seated(imported(event, "drone-formation"), 3).poll()
    assert [name for name in run["values"] if name.startswith("panel")] == ["panel.3"]
    assert run["dropped"] == {}


def test_a_panel_judge_needs_a_reason_only_to_change_finished_marks(formation):
    assert ApiTablet(formation).enter(FLOOR, confirm=True)["outcome"] == "saved"
    judge = seated(formation, 1)
    outcomes = [judge.enter({"panel.1": marks})["outcome"] for marks in ([5] + [None] * 5, [6] * 6, [7] * 6)]
    assert outcomes == ["saved", "saved", "refused"]


@pytest.mark.parametrize(("trim", "first", "second"), [("total", {1, 2}, {1, 2}), ("element", {0, 1}, {0, 2})])
def test_the_head_judge_sees_which_marks_the_ruling_drops(formation, trim, first, second):
    with writing(formation, by=None) as ledger:
        ledger.append("rulings.set", {"rulings": {"trim": trim}})
    head = ApiTablet(formation, official(formation, "head_judge"))
    head.enter({f"panel.{seat}": marks for seat, marks in enumerate(MARKS, 1)})
    dropped = head.poll()["dropped"]["panel"]
    assert [{judge for judge, at in dropped if at == element} for element in (0, 1)] == [first, second]


def test_every_run_has_its_own_lots_which_all_tablets_share(event):
    def lots(track):
        return [str(run["drawn"]) for run in ApiTablet(track).state["runs"]]

    track = new_track(event, "poultry-inspection")
    first = lots(track)
    assert lots(track) == first
    roster.order_rerun(run=run_of(track, "甲队"), reason="Power cut", by=None)
    rerun, unchanged = lots(track)
    assert unchanged == first[1]
    # The other track has the same seed, which is public.
    assert len({*first, rerun, *lots(new_track(event, "poultry-inspection"))}) == 5
