"""An event is set up from nothing through the pages, and a run on each rulebook is entered and handed in there."""

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from competition.signin.keys import owner_sign_in_path
from judging.files import store
from judging.files.bundles import store_bundle
from judging.jobs.sweeper import wait_for_jobs
from judging.ledger.facts import setup_of
from judging.ledger.reader import current_state
from judging.ledger.writer import writing
from scoring.fields import ReferenceFile
from tests.support.boards import standings_path
from tests.support.browsers import LAPTOP, Devices
from tests.support.desk import hand_in_on_page
from tests.support.events import case_team, run_of
from tests.support.folders import CASES, assert_row_matches, expected_of
from tests.support.organiser import appoint_on_page, create_event_on_page, set_up_case_on_page
from tests.support.server import eventually
from tests.support.tablet import enter_on_page
from tracks.folder.layout import open_folder
from tracks.registry import rulebook_ids

TEAMS = {"tillage-pattern": "shifted", "evac-life-support": "丁队", "evac-elite": "丁队"}


class Venue:
    """The organiser's laptop, and a tablet for each official, signed in with the code from a printed card."""

    def __init__(self, visit):
        self.laptop = visit(owner_sign_in_path(), size=LAPTOP)
        self.event = create_event_on_page(self.laptop)
        self.tablets = {}
        for role in ("head_judge", "judge", "desk"):
            _, code = appoint_on_page(self.laptop, self.event, f"Synthetic {role}", role)
            self.tablets[role] = tablet = visit(reverse("sign-in"))
            tablet.get_by_label("Code").fill(code)
            tablet.get_by_role("button", name="Sign in").click()
            expect(tablet.get_by_role("button", name="Sign out")).to_be_visible()

    def open(self, role, route, track):
        self.tablets[role].goto(reverse(route, args=[track.pk]))
        return self.tablets[role]


@pytest.fixture(scope="module")
def venue(browser, server):
    with Devices(browser, server) as devices:
        yield Venue(devices.visit)


def assert_set_up_as(track, folder):
    state = current_state(track)
    setup = setup_of(state)
    assert setup.seed == folder.setup.seed
    teams = {team["name"]: team["division"] for team in state["teams"].values()}
    assert teams == {run.team: run.division for run in folder.runs}
    assert set(setup.values) == set(folder.setup.values)
    for field, value in folder.setup.values.items():
        if isinstance(field, ReferenceFile):
            main = next(part for part in setup[field]["parts"] if part["name"] == setup[field]["name"])
            assert store.read_bytes(main["sha256"]) == folder.locate(value).read_bytes()
        else:
            assert setup[field] == value


def record_rivals(track, folder, name):
    """A case's totals depend on all of its teams. The others go straight to the ledger."""
    with writing(track, by=None) as ledger:
        for raw in (raw for raw in folder.runs if raw.team != name):
            run, values = run_of(track, raw.team), {**raw.inputs, "status": raw.status}
            ledger.append("entry.made", {"values": values, "confirm": True, "device": "rivals"}, run=run)
            if files := {slot: store_bundle(folder.locate(path)) for slot, path in raw.files.items()}:
                hand_in = {"received_at": "2026-05-01T02:00:00+00:00", "stops_clock": False, "files": files}
                ledger.append("hand_in.received", hand_in, run=run)


@pytest.mark.parametrize("case", rulebook_ids())
def test_a_track_set_up_and_run_on_the_pages_gives_the_cases_totals(venue, server, case):
    folder = open_folder(CASES / case)
    track = set_up_case_on_page(venue.laptop, venue.event, case)
    assert_set_up_as(track, folder)
    team = case_team(case, name := TEAMS.get(case, folder.runs[1].team))
    record_rivals(track, folder, name)

    if files := {slot: CASES / case / path for slot, path in team.get("files", {}).items()}:
        hand_in_on_page(venue.open("desk", "desk", track), name, files)
    judge = "head_judge" if any(each.panel for each in track.rules.inputs) else "judge"
    enter_on_page(venue.open(judge, "entry", track), case, name, team["inputs"], team.get("status"))
    wait_for_jobs(track)

    def published():
        rows = server.get(standings_path(track)).json()["standings"]
        settled = {row["team"]: row["stage"] for row in rows}
        return settled.get(name) == "scored" and "measuring" not in settled.values() and rows

    rows, expected = eventually(published), expected_of(case)
    assert {row["team"] for row in rows} == set(expected)
    for row in rows:
        assert_row_matches(row, {key: value for key, value in expected[row["team"]].items() if key != "measures"})
