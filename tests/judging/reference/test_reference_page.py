import base64
import re
import uuid
from html import unescape

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from judging.jobs.sweeper import wait_for_jobs
from judging.ledger.reader import current_state
from tests.support.events import client_of, imported, new_track, official
from tests.support.folders import CASES
from tests.support.organiser import post, read, text_of

CORNERS = [["116.02", "39.03"], ["116.021", "39.03"], ["116.021", "39.031"], ["116.02", "39.031"]]
PASTED = "\r\n".join("\t".join(corner) for corner in CORNERS)
LAYERS = CASES / "uav-survey" / "reference"


@pytest.fixture
def organiser(event):
    return client_of(official(event, "organiser"))


def save(client, track, **parts):
    return post(client, "reference", track, **{name.replace("_", "-", 1): value for name, value in parts.items()})


def files(*patterns):
    return [SimpleUploadedFile(path.name, path.read_bytes()) for each in patterns for path in LAYERS.glob(each)]


def stored(track):
    return current_state(track)["reference"]


def settled(client, track):
    """The page once the workers are done."""
    url = reverse("reference", args=[track.pk])
    client.get(url)
    wait_for_jobs(track)
    return client.get(url)


def map_of(response):
    return unescape(base64.b64decode(re.search(r"svg\+xml;base64,([^\"]+)", response.content.decode())[1]).decode())


@pytest.mark.parametrize(
    "text",
    [
        PASTED,
        "点号，纬度，经度\n" + "\n".join(f"{n}，{y}，{x}" for n, (x, y) in enumerate(CORNERS, 1)),
        "经度\t纬度\n116°1′12″\t39°1′48″\n" + PASTED.partition("\n")[2],
    ],
    ids=["cells", "latitude-first", "minutes-and-seconds"],
)
def test_coordinates_are_pasted_or_uploaded(organiser, event, text):
    track = new_track(event, "tillage-draft")
    save(organiser, track, part_field=text, table_work_area=SimpleUploadedFile("角点.csv", text.encode("gbk")))
    assert stored(track) == {"field": CORNERS, "work_area": CORNERS}


def test_a_faulty_line_is_named_and_nothing_typed_or_chosen_is_lost(organiser, event):
    track = new_track(event, "uav-survey")
    refused = save(organiser, track, part_target_area=PASTED + "\n116.0x\t39", part_rice=files("rice.*"))
    assert "Line 5 of the pasted text" in text_of(refused)
    assert "116.0x" in text_of(refused)
    assert (refused.status_code, stored(track)) == (400, {})
    kept = re.search(r'name="kept-rice" value="([^"]+)"', refused.content.decode())[1]
    save(organiser, track, part_target_area=PASTED, kept_rice=kept)
    parts = stored(track)["rice"]["parts"]
    assert [part["name"] for part in parts] == ["rice.dbf", "rice.prj", "rice.shp", "rice.shx"]
    url = reverse("reference-file", args=[track.pk, parts[2]["sha256"]])
    assert b"".join(organiser.get(url).streaming_content) == (LAYERS / "rice.shp").read_bytes()
    assert client_of(official(track, "desk")).get(url).status_code == 403
    elsewhere = reverse("reference-file", args=[new_track(event, "uav-survey").pk, parts[2]["sha256"]])
    assert organiser.get(elsewhere).status_code == 404


@pytest.mark.parametrize(("patterns", "cause"), [(["rice.dbf"], "None of the chosen"), (["*.shp"], "Several files")])
def test_files_without_one_main_file_are_refused(organiser, event, patterns, cause):
    assert cause in text_of(save(organiser, new_track(event, "uav-survey"), part_rice=files(*patterns)))


def test_an_old_page_overwrites_only_what_was_changed_on_it(organiser, event):
    track = new_track(event, "uav-survey")
    save(organiser, track, part_tolerance_m="0.2", ruling_partial_step="floor")
    old = {"part-tolerance_m": "", "initial-ruling-partial_step": "proportional", "ruling-partial_step": "proportional"}
    uid = uuid.uuid4()
    for _ in range(2):
        post(organiser, "reference", track, uid=uid, **old, **{"part-target_area": PASTED})
    assert stored(track) == {"tolerance_m": "0.2", "target_area": CORNERS}
    assert current_state(track)["rulings"] == {"partial_step": "floor"}
    assert track.records.filter(action="reference.set").count() == 2
    post(organiser, "reference", track, **{"initial-part-tolerance_m": "0.2", "part-tolerance_m": ""})
    assert "tolerance_m" not in stored(track)


def test_aliases_are_typed_a_line_each(organiser, event):
    track = new_track(event, "fish-survey")
    save(organiser, track, part_aliases="鲤鱼：Cyprinus carpio、鲤\n鲫鱼: 鲫")
    assert stored(track) == {"aliases": {"鲤鱼": ["Cyprinus carpio", "鲤"], "鲫鱼": ["鲫"]}}
    assert "鲤鱼: Cyprinus carpio, 鲤 鲫鱼: 鲫" in read(organiser, "reference", track)


@pytest.mark.parametrize(
    ("case", "legend"),
    [
        ("uav-survey", ["Corners of the target area", "true layer (", "latitude 39.03"]),
        ("tillage-pattern", ["Corners of the work area", "Target figure"]),
        ("evac-search", ["Casualties' positions (5)", "Decoys' positions (5)"]),
    ],
)
def test_the_reference_is_checked_and_drawn(organiser, event, case, legend):
    page = settled(organiser, imported(event, case, keep=()))
    assert "fit to score against" in text_of(page)
    assert [words for words in legend if words not in map_of(page)] == []


def test_a_faulty_reference_is_still_drawn_and_keeps_the_track_from_being_ready(organiser, event):
    track = new_track(event, "tillage-draft")
    official(track, "head_judge")
    assert "Still missing: Corners of the field, Corners of the work area" in read(organiser, "event-setup", event)
    crossed = "\n".join(", ".join(CORNERS[at]) for at in (0, 2, 1, 3))
    save(organiser, track, part_field=crossed, part_work_area=PASTED)
    assert "Corners of the field" in map_of(settled(organiser, track))
    overview = read(organiser, "event-setup", event)
    assert "Not ready" in overview
    assert "Corners of the field: The corners do not outline an area" in overview
    save(organiser, track, part_field=PASTED)
    wait_for_jobs(track)
    assert "Can start" in read(organiser, "event-setup", event)


def test_once_a_run_counts_a_change_is_only_proposed(organiser, event):
    track = imported(event, "tomato-picking")
    assert save(organiser, track, ruling_truss_count="sound").status_code == 400
    response = save(organiser, track, ruling_truss_count="sound", reason="裁判组决定")
    proposal = track.proposals.get()
    assert response.url == reverse("proposal", args=[track.pk, proposal.pk])
    assert proposal.records == [["rulings.set", {"rulings": {"truss_count": "sound"}}, None]]
    assert current_state(track)["rulings"] == {"truss_count": "all"}
    assert "裁判组决定" in text_of(organiser.get(response.url))
