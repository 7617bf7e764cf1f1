import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from judging.appeals.cases import appeals_of
from tests.support.events import client_of, imported, new_track, official, run_of
from tests.support.oversight import Page, totals
from tests.support.sheets import mark_final


@pytest.fixture
def track(event):
    return imported(event, "tomato-picking")


@pytest.fixture
def client(event):
    return client_of(official(event, "head_judge"))


def facts(track, **changes):
    return {"run": run_of(track, "甲队").pk, "line": "A1", "appellant": "Captain 1", "grounds": "Four <more>"} | changes


def filed(client, track, **changes):
    return Page.of(client, "appeals", track.pk).submit(**facts(track, **changes))


def test_an_appeal_is_filed_once_with_its_attachments(event, track):
    notary = client_of(official(event, "notary"))
    form = Page.of(notary, "appeals", track.pk)
    for _ in range(2):
        page = form.submit(**facts(track), attachments=SimpleUploadedFile("申诉书.txt", b"Synthetic"))
    page = page.submit("/attach/", attachments=SimpleUploadedFile("basket.jpg", b"Synthetic too"))
    [appeal] = appeals_of(track)
    assert [(part["name"], part["size"]) for part in appeal.attachments] == [("申诉书.txt", 9), ("basket.jpg", 13)]
    assert "Four &lt;more&gt;" in page.html
    assert "has yet to decide" in page.text
    stored = notary.get(f"/runs/{appeal.run.pk}/history/files/{appeal.attachments[0]['sha256']}/")
    assert b"".join(stored.streaming_content) == b"Synthetic"
    assert form.submit(**facts(track, grounds="Other grounds")).status == 409
    assert notary.post(f"{page.path}decide/").status_code == 403


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"deadline": "2020-01-01T09:00"}, "already passed"),
        ({"deadline": "9999-12-31T23:59"}, "within a year"),
        ({"line": "Z"}, "Select a valid choice"),
        ({"appellant": " "}, "required"),
        ({"uploads": "nothing"}, "has not arrived in full"),
    ],
)
def test_a_faulty_appeal_is_refused_with_its_cause_and_keeps_its_grounds(client, track, changes, cause):
    page = filed(client, track, **changes)
    assert (page.status, cause in page.text, page.form()[1]["grounds"]) == (400, True, "Four <more>")
    assert appeals_of(track) == []


def test_an_appeal_cannot_name_another_tracks_run(client, event, track):
    assert filed(client, track, run=run_of(new_track(event), "甲队").pk).status == 400


def test_an_upheld_appeal_stays_open_until_its_correction_is_applied(client, track):
    undecided = filed(client, track)
    assert undecided.submit("/decide/", verdict="upheld").status == 400
    for _ in range(2):
        page = undecided.submit("/decide/", verdict="upheld", reasons="The video shows 17")
    assert "not yet carried out" in page.text
    assert "has not been carried out" in Page.of(client, "finalise", track.pk).text
    assert totals(track)["甲队"] == (4, "42.14")

    history = Page.of(client, "run-correct", run_of(track, "甲队").pk).submit("", {"value:sound": "17"}).apply()
    [appeal] = appeals_of(track)
    assert (appeal.is_open, appeal.remedy.reason, totals(track)["甲队"]) == (False, "The video shows 17", (3, "53.57"))
    assert all(label in history.text for label in ("Appeal filed", "Decision Upheld", "Upheld appeal carried out"))
    assert page.submit("/close/", reason="Done").status == 409


def test_an_appeal_is_decided_only_once_and_may_need_no_change(client, track):
    first = filed(client, track)
    second = first.again()
    page = first.submit("/decide/", verdict="upheld", reasons="No effect on points")
    assert "already been decided" in second.submit("/decide/", verdict="dismissed", reasons="No").text
    page.submit("/close/", reason="The count was right")
    assert [(each.verdict, each.is_open) for each in appeals_of(track)] == [("upheld", False)]


def test_a_final_track_hears_an_appeal_but_upholds_none_until_it_is_reopened(client, track):
    mark_final(track)
    page = filed(client, track)
    assert "must reopen it first" in page.submit("/decide/", verdict="upheld", reasons="Yes").text
    assert "Dismissed" in page.submit("/decide/", verdict="dismissed", reasons="Too late").text
    assert not appeals_of(track)[0].is_open
