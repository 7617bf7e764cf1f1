import re
import uuid

import pytest
from django.urls import reverse

from competition import roster
from competition.access import Can, allows, events_of
from competition.models import Event, Person, Team
from competition.organiser import _schedule, heats
from competition.organiser._squads import squads_of
from competition.organiser.officials import holders
from competition.signin.keys import holder_of_code, issue_card
from judging.desk.team_names import guess_team
from judging.ledger.models import Record
from judging.ledger.reader import current_state
from judging.stages.candidates import field_of
from judging.transfer.verification import verify_tracks
from tests.support.events import client_of, enter_run, new_event, new_track, official, track_of_rounds
from tests.support.organiser import post, read, text_of
from tests.support.signup import HEADER, as_csv, import_sheet
from tracks.rule_files.build import OWN_RULES

ROWS = [
    (1, "激光除草、家禽巡检", "A01", "甲队", "合成一中", "", "子一", "师一"),
    (2, "激光除草", "A02", "乙队", "合成二中", "", "丑一", ""),
    (3, "激光除草", "7", "丙队", "合成二中", "", "寅一", ""),
]


@pytest.fixture
def squad(organiser, event):
    """甲队, which enters both of the event's tracks."""
    import_sheet(organiser, event, as_csv(HEADER, *ROWS))
    return event.squads.get(number="A01")


def print_card(client, event, name):
    who = [each.choice for each in holders(event) if each.name == name]
    sheet = post(client, "event-officials", event, do="print", address="192.0.2.1", who=who)
    (code,) = re.findall(r'class="code">([^<]+)', sheet.text)
    return code


def opens(code, team):
    person = holder_of_code(code)
    return bool(person) and allows(person, Can.CHECK_OWN, team)


def schedule(client, event, starts, size=3, **form):
    for track, start in zip(event.tracks.all(), starts, strict=False):
        row = {"chosen": "on", "first_start": f"2030-05-01T{start}", "size": size, "gap_min": 60}
        form |= {f"{track.pk}-{name}": value for name, value in row.items()}
    return post(client, "event-schedule", event, **form)


def order(event):
    return [heats.listed_order(track) for track in event.tracks.all()]


def test_one_card_opens_each_track_that_its_team_enters(organiser, event, squad):
    code, (laser, poultry) = print_card(organiser, event, "甲队"), squad.entries
    post(organiser, "track-teams", new_track(event, "fish-survey", ()), name="甲队", number="a1")
    fish = squad.entries[2]
    assert fish.members == ["子一"]
    assert [opens(code, team) for team in (laser, poultry, fish, laser.track.teams.get(name="乙队"))] == [1, 1, 1, 0]
    post(organiser, "team-details", poultry, do="remove", reason="误报")
    assert [opens(code, team) for team in (laser, poultry)] == [True, False]


def test_a_new_card_replaces_those_that_were_printed_for_each_track(organiser, event, squad):
    old = [issue_card(official(team.track, "team", team=team)).code for team in squad.entries]
    code = print_card(organiser, event, "甲队")
    assert not any(map(holder_of_code, old))
    assert all(opens(code, team) for team in squad.entries)


@pytest.mark.parametrize(
    ("path", "name"),
    [
        ("A02/规划.yaml", "乙队"),
        ("ａ０２_合成二中.zip", "乙队"),
        ("A-01实际3号地块.yaml", "甲队"),
        ("7号队/a.csv", "丙队"),
        ("A02甲队.zip", None),
        ("A01/A02.csv", None),
        ("A012.csv", None),
        ("实际A01号地块.yaml", None),
        ("7号池.csv", None),
        ("7.csv", None),
    ],
)
def test_the_desk_knows_a_team_by_its_number(squad, path, name):
    team = guess_team([path], list(squad.entries[0].track.teams.all())).team
    assert (team and team.name) == name


def test_officials_come_from_a_list_once_and_all_or_none(organiser, event, squad):
    listed = "姓名\t角色\t赛道\n合成甲\t裁判长\t\n合成乙\t裁判\t激光除草、家禽巡检\n"
    refused = post(organiser, "event-officials", event, do="list", pasted=listed + "合成丙\t厨师\t")
    assert "Line 4 of the list: “厨师” is no role" in text_of(refused)
    assert not Person.objects.filter(name="合成甲").exists()
    for _ in range(2):
        assert post(organiser, "event-officials", event, do="list", pasted=listed).status_code == 302
    assert Person.objects.get(name="合成甲").roles.get().track is None
    judge = holder_of_code(print_card(organiser, event, "合成乙"))
    assert [role.track for role in judge.roles.order_by("track")] == list(event.tracks.all())


def test_all_tracks_are_drawn_at_once_and_a_clash_is_named(organiser, event, squad):
    assert schedule(organiser, event, ["09:00", "09:30"]).status_code == 400
    schedule(organiser, event, ["09:00", "09:30"], seed="7")
    assert re.search(
        "Due in two places 1 .* 甲队 .* 09:00–09:40 .* 09:30–09:45", read(organiser, "event-schedule", event)
    )
    drawn = dict(Team.objects.filter(track__event=event).values_list("pk", "draw_number"))
    late = roster.register_team(track=squad.entries[0].track, name="丁队", by=None)
    schedule(organiser, event, ["09:00", "09:40"], size=4, seed="8")
    assert "No team is due in two places" in read(organiser, "event-schedule", event)
    assert dict(Team.objects.filter(track__event=event).values_list("pk", "draw_number")) == drawn | {late.pk: 4}
    assert schedule(organiser, event, ["09:00"], seed="8", again="on").status_code == 400


def test_rounds_follow_each_other(organiser, event):
    track = track_of_rounds(event, ("甲队", "乙队"))
    schedule(organiser, event, ["09:00"], size=1, seed="7")
    assert [row["start"][-5:] for row in heats.listed_order(track)] == [f"{hour:02}:00" for hour in range(9, 15)]
    assert not list(_schedule.clashes(event))


def test_a_scanned_card_finds_its_team_and_one_tap_checks_it_in(organiser, event):
    team = track_of_rounds(event, ("甲队",)).teams.get()
    card = issue_card(official(team.track, "team", team=team))
    found = f"{reverse('event-check-in', args=[event.pk])}?of={team.pk}"
    for typed in (card.code, f"http://192.0.2.1{card.path}"):
        assert post(organiser, "event-check-in", event, do="find", q=typed).url == found
    assert f'<button name="team" value="{team.pk}">' in organiser.get(found).text
    assert organiser.get(card.path).url == found
    assert client_of().get(card.path).url == reverse("team-page", args=[team.pk])
    post(organiser, "event-check-in", event, team=team.pk)
    assert "1 of 1 admitted" in read(organiser, "event-check-in", event)
    post(organiser, "event-check-in", event, team=team.pk, do="undo")
    assert "0 of 1 admitted" in read(organiser, "event-check-in", event)
    stranger = new_track(new_event()).teams.first()
    assert post(organiser, "event-check-in", event, team=stranger.pk).status_code == 404


def test_a_copy_has_the_rules_and_rulings_but_no_people_or_reference(organiser, event):
    scored, own = new_track(event, "fish-survey"), track_of_rounds(event, ("甲队",))
    ruling = scored.rules.rulings[0]
    other = next(choice for choice in ruling.choices if choice != ruling.default)
    roster.announce(scored, "rulings.set", {"rulings": {ruling.name: other}}, by=None)
    roster.announce(scored, "reference.set", {"reference": {scored.rules.reference[0].name: None}}, by=None)
    form = {"name": "来年", "time_zone": "UTC", "uid": uuid.uuid4()}
    assert organiser.post(reverse("event-new"), form | {"like": new_event().pk}).status_code == 400
    for _ in range(2):
        organiser.post(reverse("event-new"), form | {"like": event.pk})
    first, second = Event.objects.get(name="来年").tracks.all()
    state = current_state(first)
    assert (state["rulings"][ruling.name], state["reference"], state["teams"]) == (other, {}, {})
    assert (first.title, second.rule_file, first.event.roles.count()) == (scored.title, own.rule_file, 1)
    assert not first.records.filter(action="reference.set").exists()
    assert verify_tracks([first, second]).faults == []


def test_a_rehearsal_takes_the_same_cards_and_leaves_the_event_as_it_was(organiser, event, squad):
    schedule(organiser, event, ["09:00", "10:00"], seed="7")
    code, before = print_card(organiser, event, "甲队"), order(event)
    records = list(Record.objects.filter(track__event=event).values_list("pk", flat=True))
    for _ in range(2):
        post(organiser, "event-rehearsal", event, do="start")
    twin = event.rehearsals.get()
    assert [[row | {"start": 0} for row in rows] for rows in order(twin)] == [
        [row | {"start": 0} for row in rows] for rows in before
    ]
    post(organiser, "event-officials", event, do="appoint", name="合成裁判", role="judge")
    judge = Person.objects.get(name="合成裁判")
    laser, poultry = next(each for each in squads_of(twin) if each.number == "A01").entries
    assert opens(code, laser)
    assert "Rehearsal: nothing here counts" in read(client_of(judge), "entry", laser.track)
    assert "This is the real event" in read(client_of(judge), "entry", squad.entries[0].track)
    enter_run(laser.run, {"time_s": "100"}, by=judge, confirm=False)
    post(organiser, "team-details", poultry, do="remove", reason="演练")
    assert verify_tracks(twin.tracks.all()).faults == []

    post(organiser, "event-rehearsal", event, do="end")
    assert list(events_of(judge)) == [event]
    assert [opens(code, team) for team in (laser, *squad.entries)] == [False, True, True]
    assert order(event) == before
    assert list(Record.objects.filter(track__event=event).values_list("pk", flat=True)) == records


def test_namesakes_of_two_schools_are_two_candidates_for_a_final(event):
    tracks = [new_track(event, rulebook, teams=()) for rulebook in ("evac-search", "evac-life-support")]
    for track, school in zip(tracks, ("合成一中", "合成二中"), strict=True):
        roster.register_team(track=track, name="一队", organisation=school, by=None)
        roster.register_team(track=track, name="二队", by=None)
    candidates = field_of(tracks).candidates
    assert sorted((each.team.name, sum(map(bool, each.results))) for each in candidates) == [
        ("一队", 1),
        ("一队", 1),
        ("二队", 2),
    ]
    assert len({each.key for each in candidates}) == 3


def test_a_track_with_rules_of_its_own_opens_in_the_editor(organiser, event):
    added = post(organiser, "event-setup", event, rulebook=OWN_RULES, title="播种赛")
    assert added.url == reverse("rules-edit", args=[event.tracks.get(title="播种赛").pk])
