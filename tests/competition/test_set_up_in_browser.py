import random
import zipfile

from django.urls import reverse
from playwright.sync_api import expect

from competition.signin.keys import owner_sign_in_path
from tests.support.browsers import LAPTOP
from tests.support.folders import CASES
from tests.support.organiser import appoint_on_page, create_event_on_page, set_up_case_on_page


def large_layer(folder):
    """Too large for one request."""
    with zipfile.ZipFile(folder / "rice.zip", "w") as archive:
        for path in (CASES / "uav-survey" / "reference").glob("rice.*"):
            archive.write(path, path.name)
        archive.writestr("notes.bin", random.Random(1).randbytes(17 * 2**20))
    return folder / "rice.zip"


def test_a_track_becomes_ready_with_a_large_reference_and_a_head_judge(visit, tmp_path):
    page = visit(owner_sign_in_path(), size=LAPTOP)
    event = create_event_on_page(page)
    reference = reverse("reference", args=[set_up_case_on_page(page, event, "uav-survey").pk])

    page.goto(reference)
    page.locator("#id_part-rice").set_input_files(large_layer(tmp_path))
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("link", name="rice.zip")).to_be_visible()
    expect(page.get_by_text("The reference is fit to score against.")).to_be_visible()
    expect(page.get_by_role("img", name="The reference on a map")).to_be_visible()

    page.goto(reverse("event-setup", args=[event.pk]))
    expect(page.get_by_text("Not ready")).to_have_count(1)
    _, code = appoint_on_page(page, event, "Head judge 裁判长", "head_judge")
    page.goto(reverse("event-setup", args=[event.pk]))
    expect(page.get_by_text("Can start")).to_have_count(1)

    tablet = visit(reference)
    tablet.get_by_label("Code").fill(code)
    tablet.get_by_role("button", name="Sign in").click()
    expect(tablet.get_by_role("heading", name="Rulings and reference")).to_be_visible()
