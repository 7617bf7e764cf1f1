"""Overall standings: their arithmetic, what spectators get of them, and the organiser's page."""

import io
import uuid

import pytest
from openpyxl import load_workbook

from competition import roster
from competition.models import Squad
from competition.organiser._copying import copy_tracks
from judging.board import service
from judging.standings.publisher import set_frozen
from tests.support.boards import declare_final, events_of, give_awards, new_overall, next_named, sow
from tests.support.events import client_of, new_event, official, track_of_rounds

SCHOOLS = {"甲队": "合成大学（北）", "乙队": "合成大学 (北)", "丙队": "=合成学院"}


@pytest.fixture
def tracks(event):
    """Totals: 甲队 50 and 5, 乙队 40 and 20, 丙队 40 and 30. 甲队 and 乙队 are of one school."""
    squads = {name: Squad.objects.create(event=event, number=f"A{n}") for n, name in enumerate(SCHOOLS)}
    tracks = [track_of_rounds(event, teams=()) for _ in range(2)]
    for track, counts in zip(tracks, ((10, 8, 8), (1, 4, 6)), strict=True):
        for (name, school), sown in zip(SCHOOLS.items(), counts, strict=True):
            roster.register_team(track=track, name=name, organisation=school, squad=squads[name], by=None)
            sow(track, name, 1, sown)
    return tracks


def public(web, event):
    with events_of(web, f"/api/v1/events/{event.pk}/stream/") as events:
        return next_named(events, "overall")["standings"]


def listed(overall):
    return [(row["rank"], row["name"], row["total"], row["working"]) for row in overall["lists"][0]["rows"]]


def test_each_way_of_adding_up(web, event, tracks):
    first, second = tracks
    even, ranks = {first: "1", second: "1"}, {"1": "9", "2": "7"}
    give_awards(first, {"一等奖": 1, "二等奖": 1})
    give_awards(second, {"一等奖": 1})
    new_overall(event, {first: "0.3333", second: "0.1"}, of="teams")
    new_overall(event, even, by="ranks", points=ranks, best=1)
    new_overall(event, even, by="ranks", points=ranks)
    new_overall(event, {first: "1", second: "2"}, by="grades", points={"一等奖": "5", "二等奖": "2.5"})
    new_overall(event, even, is_public=False)

    assert [listed(each) for each in public(web, event)] == [
        [
            (1, "甲队", "17.165", "0.3333 × 50.00 + 0.1 × 5.00"),
            (2, "丙队", "16.332", "0.3333 × 40.00 + 0.1 × 30.00"),
            (3, "乙队", "15.332", "0.3333 × 40.00 + 0.1 × 20.00"),
        ],
        [(1, "=合成学院", "16", "7 + 9"), (1, "合成大学（北）", "16", "9 + 7")],
        [(1, "合成大学（北）", "23", "9 + 7 + 7 + 0"), (2, "=合成学院", "16", "7 + 9")],
        [(1, "=合成学院", "12.5", "2.5 + 2 × 5"), (2, "合成大学（北）", "7.5", "5 + 2.5 + 2 × 0 + 2 × 0")],
    ]


def test_teams_are_joined_by_the_event_s_team_and_by_name_only_without_one(web, event, tracks):
    for track in tracks:
        numbered = Squad.objects.create(event=event, number=f"B{track.pk}")
        roster.register_team(track=track, name="同名队", squad=numbered, by=None)
        roster.register_team(track=track, name="导入队", by=None)
        for name in ("同名队", "导入队"):
            sow(track, name, 1, 1)
    overall = new_overall(event, dict.fromkeys(tracks, "1"), of="teams")

    assert [row[1:3] for row in listed(public(web, event)[0])[3:]] == [("导入队", "10.00"), *[("同名队", "5.00")] * 2]
    page = client_of(official(event, "organiser")).get(f"/events/{event.pk}/overall/{overall.pk}/").text
    assert "taken for one team: 导入队." in page
    assert "listed apart: 同名队." in page


def test_it_keeps_to_a_freeze_leaves_a_hidden_track_out_and_says_so(web, event, tracks):
    first, second = tracks
    new_overall(event, dict.fromkeys(tracks, "1"), of="teams")

    def shown():
        [overall] = public(web, event)
        return listed(overall)[0][1:3], [word for word in ("final", "frozen", "partial") if overall[word]]

    assert shown() == (("丙队", "70.00"), [])
    set_frozen(track=second, frozen=True)
    sow(second, "甲队", 2, 10)
    for track in tracks:
        declare_final(track)
    assert shown() == (("丙队", "70.00"), ["frozen"])
    set_frozen(track=second, frozen=False)
    assert shown() == (("甲队", "105.00"), ["final"])
    service.set_public(track=second, public=False)
    assert shown() == (("甲队", "50.00"), ["partial"])
    assert [each["track_id"] for each in public(web, event)[0]["tracks"]] == [first.pk]


def form_of(tracks, **fields):
    counted = {f"counts_{track.pk}": "on" for track in tracks}
    return {"uid": uuid.uuid4(), "title": "总分", "of": "schools", "by": "ranks", "ranks": "9，7", **counted} | fields


def test_the_organiser_previews_saves_downloads_and_removes(event, tracks):
    client, path = client_of(official(event, "organiser")), f"/events/{event.pk}/overall/"
    form = form_of(tracks, best=1, **{f"weight_{tracks[1].pk}": "５０％"})

    assert "9 + 0.5 × 7" in client.post(path, form | {"do": "preview"}).text
    assert not event.overalls.exists()
    saved, again = (client.post(path, form | {"do": "save"}).url for _ in range(2))
    assert (saved, event.overalls.count()) == (again, 1)

    sheet = load_workbook(io.BytesIO(client.get(f"{saved}xlsx/").content)).active
    assert list(sheet.values)[1:] == [
        (None, 1, "合成大学（北）", 12.5, 9, 3.5, "9 + 0.5 × 7", "provisional"),
        (None, 2, "=合成学院", 11.5, 7, 4.5, "7 + 0.5 × 9", "provisional"),
    ]
    assert sheet["C3"].data_type == "s"

    stranger = client_of(official(other := new_event(), "organiser"))
    assert stranger.post(saved.replace(path, f"/events/{other.pk}/overall/"), {"do": "remove"}).status_code == 404
    client.post(saved, {"do": "remove"})
    assert not event.overalls.exists()


def test_a_faulty_set_up_is_refused_with_its_cause(event, tracks):
    client = client_of(official(event, "organiser"))
    for form, message in (
        (form_of([]), "Tick the tracks"),
        (form_of(tracks, ranks="9, seven"), "“seven” is not a number"),
        (form_of(tracks, ranks=""), "rank 1 at least"),
        (form_of(tracks, by="grades"), "one grade at least"),
        (form_of(tracks, **{f"weight_{tracks[0].pk}": "-1"}), "“-1” is not a number"),
    ):
        answer = client.post(f"/events/{event.pk}/overall/", form | {"do": "save"})
        assert (answer.status_code, message in answer.text) == (400, True), message
    assert not event.overalls.exists()


def test_a_copied_event_adds_up_its_own_tracks(event):
    first, second = (track_of_rounds(event, teams=()) for _ in range(2))
    give_awards(second, {"一等奖": 1, "优胜奖": 1})
    new_overall(event, {second: "2"}, by="grades", points={"一等奖": "5"})
    organiser = official(copy := new_event(), "organiser")

    copies = copy_tracks(source=event, event=copy, by=organiser)

    overall = copy.overalls.get()
    assert set(copies) == {first, second}
    assert (overall.weights, event.overalls.get().weights) == ({str(copies[second].uid): "2"}, {str(second.uid): "2"})
    assert "give no points: 优胜奖." in client_of(organiser).get(f"/events/{copy.pk}/overall/{overall.pk}/").text
