"""Sets an event up as a volunteer does, through the English pages alone. And reads the answers of Django's client."""

import csv
import io
import re
from html import unescape
from urllib.parse import urlsplit

from django.urls import resolve, reverse
from playwright.sync_api import expect

from competition.models import ROLE_LABELS, Event
from competition.signin.keys import holder_of_code
from scoring.fields import ReferenceFile
from scoring.readers.sidecars import sidecars
from tests.support.folders import CASES, read_track


def text_of(response):
    """What a page says, without its markup."""
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", response.content.decode())).split())


def post(client, route, scope, **data):
    return client.post(reverse(route, args=[scope.pk]), data)


def read(client, route, scope, **query):
    response = client.get(reverse(route, args=[scope.pk]), query)
    assert response.status_code == 200
    return text_of(response)


def create_event_on_page(page, name="合成赛事 Synthetic event", time_zone="Asia/Shanghai"):
    """`page` is signed in as the owner or an organiser. Returns the event."""
    page.goto(reverse("home"))
    page.get_by_role("link", name="Create an event").click()
    page.get_by_label("Name of the event").fill(name)
    page.get_by_label("Time zone").select_option(time_zone)
    _press(page, "Create the event")
    return Event.objects.get(pk=resolve(urlsplit(page.url).path).kwargs["event_id"])


def set_up_case_on_page(page, event, case_name):
    """Adds the case's track, with its seed, rulings, reference and teams, and no run. Returns the track."""
    case = read_track(CASES / case_name)
    page.goto(reverse("event-setup", args=[event.pk]))
    page.locator("#id_rulebook").select_option(case["rulebook"])
    page.locator("#id_title").fill(case_name)
    page.locator("#id_seed").fill(str(case.get("seed", 0)))
    _press(page, "Add the track")
    track = event.tracks.get(title=case_name)
    if case.get("rulings") or case.get("reference"):
        _set_reference(page, track, case, CASES / case_name)
    _import_teams(page, track, case["teams"])
    return track


def appoint_on_page(page, event, name, role, track=None, seat=None):
    """Appoints an official and prints the card. Returns the person, and the card's short code."""
    page.goto(reverse("event-officials", args=[event.pk]))
    page.locator("#id_name").fill(name)
    page.locator("#id_role").select_option(label=ROLE_LABELS[role].en)
    if track:
        page.locator("#id_track").select_option(label=track.title)
    if seat:
        page.locator("#id_seat").fill(str(seat))
    _press(page, "Appoint")
    page.get_by_role("checkbox", name=name, exact=True).check()
    _press(page, "Print new cards")
    code = page.locator(".sign-in-card .code").inner_text()
    return holder_of_code(code), code


def _set_reference(page, track, case, folder):
    page.goto(reverse("reference", args=[track.pk]))
    for name, choice in case.get("rulings", {}).items():
        page.locator(f'[type=radio][name="ruling-{name}"][value="{choice}"]').check()
    for part in track.rules.reference:
        if (value := case["reference"].get(part.name)) is None:
            continue
        control = page.locator(f"#id_part-{part.name}")
        if isinstance(part, ReferenceFile):
            control.set_input_files([folder / value, *sidecars(folder / value).values()])
        elif isinstance(value, list):
            control.fill("\n".join("\t".join(map(str, position)) for position in value))
        else:
            control.fill(str(value))
    _press(page, "Save")
    expect(page.get_by_text("Saved.", exact=True)).to_be_visible()


def _import_teams(page, track, teams):
    table = io.StringIO()
    rows = [(track.title, team["name"], f"{team['name']}合成单位", team.get("division", "")) for team in teams]
    csv.writer(table).writerows([("赛道", "队名", "单位", "组别"), *rows])
    page.goto(reverse("event-teams", args=[track.event_id]))
    upload = {"name": "teams.csv", "mimeType": "text/csv", "buffer": table.getvalue().encode("gbk")}
    with page.expect_navigation():
        page.locator("[name=table]").set_input_files(upload)
    _press(page, "Import")
    expect(page.get_by_text("Teams imported:")).to_be_visible()
    assert track.teams.count() == len(teams)


def _press(page, button):
    with page.expect_navigation():
        page.locator("button", has_text=re.compile(f"^{button}$")).click()
