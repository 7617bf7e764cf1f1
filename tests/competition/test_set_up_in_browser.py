import random
import zipfile

from django.urls import reverse
from playwright.sync_api import expect

from competition.signin.keys import owner_sign_in_path
from judging.files import store
from judging.ledger.facts import setup_of
from judging.ledger.reader import current_state
from scoring.fields import ReferenceFile
from tests.support.browsers import LAPTOP
from tests.support.folders import CASES
from tests.support.organiser import appoint_on_page, create_event_on_page, set_up_case_on_page
from tracks.folder.layout import open_folder
from tracks.registry import rulebook_ids


def assert_set_up_as(track, case):
    folder, state = open_folder(CASES / case), current_state(track)
    setup = setup_of(state)
    assert setup.seed == folder.setup.seed
    assert [(team["name"], team["division"]) for team in state["teams"].values()] == [
        (run.team, run.division) for run in folder.runs
    ]
    assert set(setup.values) == set(folder.setup.values)
    for field, value in folder.setup.values.items():
        if isinstance(field, ReferenceFile):
            main = next(part for part in setup[field]["parts"] if part["name"] == setup[field]["name"])
            assert store.read_bytes(main["sha256"]) == folder.locate(value).read_bytes()
        else:
            assert setup[field] == value


def large_layer(folder):
    """Too large for one request."""
    with zipfile.ZipFile(folder / "rice.zip", "w") as archive:
        for path in (CASES / "uav-survey" / "reference").glob("rice.*"):
            archive.write(path, path.name)
        archive.writestr("notes.bin", random.Random(1).randbytes(17 * 2**20))
    return folder / "rice.zip"


def test_an_event_of_eleven_tracks_is_set_up_from_nothing(visit, tmp_path):
    page = visit(owner_sign_in_path(), size=LAPTOP)
    event = create_event_on_page(page)
    tracks = {case: set_up_case_on_page(page, event, case) for case in rulebook_ids()}
    for case, track in tracks.items():
        assert_set_up_as(track, case)

    page.goto(reverse("reference", args=[tracks["uav-survey"].pk]))
    page.locator("#id_part-rice").set_input_files(large_layer(tmp_path))
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("link", name="rice.zip")).to_be_visible()
    expect(page.get_by_text("The reference is fit to score against.")).to_be_visible()
    expect(page.get_by_role("img", name="The reference on a map")).to_be_visible()

    page.goto(reverse("event-setup", args=[event.pk]))
    expect(page.get_by_text("Not ready")).to_have_count(11)
    _, code = appoint_on_page(page, event, "Head judge 裁判长", "head_judge")
    page.goto(reverse("event-setup", args=[event.pk]))
    expect(page.get_by_text("Can start")).to_have_count(11)

    tablet = visit(reverse("reference", args=[tracks["evac-search"].pk]))
    tablet.get_by_label("Code").fill(code)
    tablet.get_by_role("button", name="Sign in").click()
    expect(tablet.get_by_role("heading", name="Rulings and reference")).to_be_visible()
