"""Awards from their pages to the board, the export, the spreadsheets and the papers."""

import io
import json
import zipfile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from openpyxl import load_workbook
from PIL import Image
from pypdf import PdfReader

from competition import roster
from competition.errors import Refused
from competition.models import Squad
from competition.organiser._copying import copy_tracks
from judging.awards.service import give_award, set_quota
from judging.jobs.sweeper import wait_for_jobs
from judging.sheets._certificates.design import Design, design_of
from judging.sheets.status import lapsed_signatures
from judging.sheets.verification import read_seal
from judging.standings.models import Board
from judging.standings.results import track_results
from judging.transfer.exporter import export_of, write_folder
from judging.transfer.importer import import_folder
from judging.transfer.spreadsheets import as_csv
from judging.transfer.verification import verify_tracks
from scoring.awards import Awards, Grade
from tests.support.events import client_of, enter_run, new_event, new_track, official, run_of
from tests.support.sheets import current_revision, mark_final, page_texts, pdf_of, sign, squeezed, text_of
from tracks.folder.layout import open_folder

pytestmark = pytest.mark.once

QUOTA = {
    "name0": "一等奖",
    "amount0": "1",
    "unit0": "count",
    "name1": "二等奖",
    "amount1": "50",
    "unit1": "share",
    "rounding": "up",
}
DESIGN = {"colour": "green", "lower_mm": "0"}


@pytest.fixture
def track(event):
    """甲队 and 乙队 tie for the first rank."""
    track = new_track(event, "tomato-picking", ())
    for name, sound in (("甲队", 9), ("乙队", 9), ("丙队", 5), ("丁队", 1)):
        squad = Squad.objects.create(event=event, advisers=["教师一"] if name == "甲队" else [])
        members = [f"{name[0]}队员一", f"{name[0]}队员二"]
        team = roster.register_team(
            track=track, name=name, organisation="合成大学", members=members, squad=squad, by=None
        )
        enter_run(team.run, {"time_s": 100, "sound": sound})
    return track


@pytest.fixture
def awarded(track):
    set_quota(tracks=[track], quota=Awards([Grade("一等奖", count=1), Grade("二等奖", count=2)]), by=None)
    give_award(team=run_of(track, "丁队").team, name="最佳创意奖", reason="<b>夹爪新颖</b>", by=None)
    return track


@pytest.fixture
def organiser(event):
    return client_of(official(event, "organiser"))


def on_the_board(track):
    rows = json.loads(Board.objects.get(track=track).latest.body)["standings"]
    return {row["team"]: [row.get("award"), *(each["name"] for each in row.get("special_awards", ()))] for row in rows}


def picture(kind="PNG"):
    data = io.BytesIO()
    Image.new("RGB", (60, 40), "teal").save(data, kind)
    return SimpleUploadedFile("picture", data.getvalue())


def printed(client, track, **sent):
    """The page of the finished print."""
    progress = client.post(
        reverse("award-prints", args=[track.pk]), {"paper": "certificate", "language": "zh"} | sent
    ).url
    wait_for_jobs(track)
    return progress


def test_a_preview_flags_the_tie_and_saves_nothing_and_a_final_track_is_left_alone(event, track, organiser):
    final, page = new_track(event), reverse("event-awards", args=[event.pk])
    mark_final(final)
    shown = organiser.post(page, QUOTA | {"do": "preview"}).text
    assert "share rank 1, so all of them get 一等奖, 1 more than the places allow" in shown
    assert not track_results(track).setup.awards
    refused = organiser.post(page, QUOTA | {"do": "save", "amount1": ""})
    assert (refused.status_code, "Row 2 needs both" in refused.text) == (400, True)

    organiser.post(page, QUOTA | {"do": "save"})
    assert on_the_board(track) == {"甲队": ["一等奖"], "乙队": ["一等奖"], "丙队": ["二等奖"], "丁队": [None]}
    assert not track_results(final).setup.awards
    assert organiser.post(reverse("track-awards", args=[final.pk]), QUOTA | {"do": "save"}).status_code == 409


def test_a_special_award_needs_a_reason_can_be_withdrawn_and_lapses_no_signature(track, organiser):
    page, run = reverse("track-awards", args=[track.pk]), run_of(track, "丁队")
    sign(current_revision(run, "score-sheet"), "team", official(track, "head_judge"))
    given = {"do": "give", "name": "最佳创意奖", "team": run.team_id, "reason": "夹爪新颖"}
    assert client_of(official(track, "notary")).post(page, given).status_code == 403
    assert organiser.post(page, given | {"reason": ""}).status_code == 400
    organiser.post(page, given)
    assert "already has this award" in organiser.post(page, given).text
    assert on_the_board(track)["丁队"] == [None, "最佳创意奖"]
    assert lapsed_signatures(track, track_results(track)) == []

    withdrawal = {"do": "withdraw", "given": track.records.last().seq, "reason": "选错队伍"}
    organiser.post(page, withdrawal)
    assert on_the_board(track)["丁队"] == [None]
    assert "already been withdrawn" in organiser.post(page, withdrawal, follow=True).text
    assert "选错队伍" in text_of(pdf_of(track, "register"))


def test_a_disqualified_team_loses_its_special_award_and_gets_no_other(awarded):
    run = run_of(awarded, "丁队")
    enter_run(run, {"status": "dsq"}, by=official(awarded, "head_judge"), reason="违规")
    assert on_the_board(awarded)["丁队"] == [None]
    with pytest.raises(Refused, match="disqualified"):
        give_award(team=run.team, name="风格奖", reason="x", by=None)


def test_awards_reach_the_export_the_spreadsheets_the_list_and_the_notice(event, awarded, organiser, tmp_path):
    write_folder(export_of(awarded), tmp_path / "out")
    assert on_the_board(import_folder(open_folder(tmp_path / "out"), event=event)) == on_the_board(awarded)
    assert "一等奖,,甲队员一、甲队员二,教师一" in as_csv(track_results(awarded)).decode().replace(
        '"甲队员一, 甲队员二"', "甲队员一、甲队员二"
    )
    book = load_workbook(io.BytesIO(organiser.get(reverse("event-winners", args=[event.pk])).getvalue()))
    assert [row[2] for row in book.active.values][1:5] == ["一等奖", "一等奖", "二等奖", "最佳创意奖"]
    mark_final(awarded)
    for paper in ("result-list", "award-notice"):
        pdf = pdf_of(awarded, paper)
        text = squeezed(text_of(pdf))
        assert all(words in text for words in ("二等奖", "甲队员一、甲队员二", "教师一", "<b>夹爪新颖</b>"))
        assert read_seal(pdf).figures[0]["teams"][0]["award"] == "一等奖"


def test_each_member_gets_a_sealed_certificate_whose_code_checks(awarded, organiser):
    mark_final(awarded)
    progress = printed(organiser, awarded, each="member", zipped="on")
    pdf = organiser.get(progress + "file/").getvalue()
    pages = PdfReader(io.BytesIO(pdf)).pages
    assert [(round(page.mediabox.width), round(page.mediabox.height)) for page in pages] == [(842, 595)] * 8
    with zipfile.ZipFile(io.BytesIO(organiser.get(progress + "file/?zip").getvalue())) as archive:
        assert archive.namelist()[-1] == "008 丁队 丁队员二 最佳创意奖.pdf"
        last = archive.read(archive.namelist()[-1])
    assert [each["team"] for each in read_seal(last).figures] == ["丁队"]

    copies = awarded.jobs.get(kind="sheets").spec["copies"]
    serial = copies[-1]["face"]["serial"]
    assert len({each["face"]["serial"] for each in copies}) == 8
    assert serial in squeezed(text_of(last))
    checked = client_of().get(copies[-1]["check_url"]).text
    assert all(words in checked for words in ("Current", serial, "丁队员二", "最佳创意奖"))
    assert verify_tracks([awarded]).faults == []
    assert "乙队 · 丙队 · 丁队" in organiser.get(printed(organiser, awarded, each="adviser")).text


def test_the_organiser_words_a_certificate_even_once_the_track_is_final(event, awarded, organiser):
    page = reverse("event-certificates", args=[event.pk])
    assert "样张" in text_of(organiser.get(printed(organiser, awarded, specimen="1") + "file/").getvalue())
    mark_final(awarded)
    assert "“姓名” cannot be filled in" in organiser.post(page, DESIGN | {"wording": "{姓名}"}).text
    assert "not a readable PNG" in organiser.post(page, DESIGN | {"logo": SimpleUploadedFile("a.png", b"<svg/>")}).text
    worded = DESIGN | {"title": "荣誉证书", "wording": "<i>{学校}</i>获第{rank}名", "date": "2026-05-01"}
    organiser.post(page, worded | {"logo": picture(), "background": picture("JPEG")})
    pdf = pdf_of(awarded, "certificate")
    assert all(
        words in squeezed(page_texts(pdf)[0]) for words in ("荣誉证书", "<i>合成大学</i>获第1名", "2026年5月1日")
    )
    assert len(PdfReader(io.BytesIO(pdf)).pages[0].images) == 2

    organiser.post(page, worded | {"stock": "on"})
    pdf = pdf_of(awarded, "certificate")
    assert "荣誉证书" not in squeezed(text_of(pdf))
    assert len(PdfReader(io.BytesIO(pdf)).pages[0].images) == 0
    assert verify_tracks([awarded]).faults == []


def test_a_copy_of_the_event_has_the_design_without_its_date(event, track, organiser):
    organiser.post(reverse("event-certificates", args=[event.pk]), DESIGN | {"title": "荣誉证书", "date": "2026-05-01"})
    copy_tracks(source=event, event=(copy := new_event("明年")), by=None)
    assert design_of(copy) == Design(title="荣誉证书", colour="green")


def test_the_type_shrinks_until_a_large_team_ends_above_the_issuer(track):
    team = run_of(track, "甲队").team
    members = [f"合成队员{number}号" * 2 for number in range(30)]
    roster.change_team(team=team, name="合成" * 30, division=None, members=members, by=None)
    mark_final(track)
    heights = {}

    def note(text, page_matrix, matrix, *_):
        heights[squeezed(text)[:4]] = matrix[5] * page_matrix[3] + page_matrix[5]

    [page] = PdfReader(io.BytesIO(pdf_of(track, "certificate", run_id=team.run.pk))).pages
    page.extract_text(visitor_text=note)
    assert heights["获奖证书"] > heights["特发此证"] > heights["合成赛事"]
