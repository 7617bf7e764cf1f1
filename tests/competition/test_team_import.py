import io
import re
import uuid
from html import unescape

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from tests.support.events import new_track
from tests.support.organiser import post, text_of

PLAIN = "队名,单位,队员,组别\n甲队,合成大学,队员甲、队员乙,youth\n乙队,合成大学,队员丙,adult\n"
TEAMS = [("甲队", "合成大学", ["队员甲", "队员乙"], "youth"), ("乙队", "合成大学", ["队员丙"], "adult")]


def merged_workbook():
    book, out = openpyxl.Workbook(), io.BytesIO()
    rows = [["合成报名表"], ["参赛队伍", "参赛单位", "姓名", "组别"], ["甲队", "合成大学", "队员甲", "青年组"]]
    for row in [*rows, [None, None, "队员乙"], ["乙队", None, "队员丙", "成人组"]]:
        book.active.append(row)
    for cells in ("A3:A4", "B3:B5", "D3:D4"):
        book.active.merge_cells(cells)
    book.save(out)
    return out.getvalue()


def preview(client, track, content, **options):
    table = SimpleUploadedFile("名单.csv", content if isinstance(content, bytes) else content.encode())
    return post(client, "team-import", track, do="preview", table=table, **options)


def ticked(response):
    return [unescape(row) for row in re.findall(r'name="row" value="([^"]*)"', response.content.decode())]


def imported(client, track, response):
    form = {"do": "import", "row": ticked(response), "uid": uuid.uuid4()}
    assert [post(client, "team-import", track, **form).status_code for _ in range(2)] == [302, 302]
    return [(t.name, t.organisation, t.members, t.division and t.division.name) for t in track.teams.all()]


@pytest.fixture
def track(event):
    return new_track(event, "drone-formation", teams=())


@pytest.mark.parametrize(
    "content",
    [
        PLAIN.encode("gbk"),
        PLAIN.replace(",", "\t").encode("utf-16"),
        "合成报名表\n\n" + PLAIN.replace(",", "，").replace("、", " ") + "合计，2\n",
        "Division;Members;TEAM NAME;Organization\nYouth (ages 14-17);队员甲, 队员乙;甲队;合成大学\n"
        "Adult;队员丙;乙队;合成大学",
        "序号,队名,单位,队员1,队员2,组别\n1,甲队,合成大学,队员甲,队员乙,青年\n"
        "2,乙队,合成大学,队员丙,,成人组（18 周岁及以上）",
        merged_workbook(),
    ],
    ids=["gbk", "utf-16", "title-and-total", "english", "member-columns", "merged-xlsx"],
)
def test_every_form_gives_the_same_teams(organiser, track, content):
    shown = preview(organiser, track, content)
    assert not track.teams.exists()
    assert imported(organiser, track, shown) == TEAMS


def test_blanks_repeat_the_cell_above_only_if_asked(organiser, track):
    content = "队名,单位,队员,组别\n甲队,合成大学,队员甲,youth\n,,队员乙,\n乙队,,队员丙,adult\n"
    assert "3 队员乙 The team has no name" in text_of(preview(organiser, track, content))
    assert imported(organiser, track, preview(organiser, track, content, fill_down="on")) == TEAMS


def test_each_faulty_row_is_named_and_the_others_are_imported(organiser, track):
    rows = [
        "丙队,,,yuoth",
        "甲队,别处,,youth",
        "丁队,,,",
        "戊队,#REF!,,adult",
        "长" * 201 + ",,,adult",
        "#1 队,,,adult",
    ]
    shown = preview(organiser, track, PLAIN + "\n".join([*rows, "Max Power,,,adult"]))
    for expected in (
        "Rows that cannot be imported: 5.",
        "4 丙队 yuoth “yuoth” is no division here",
        "Row 2 has the same team",
        "6 丁队 The division is blank",
        "“#REF!” is a formula's error",
        "up to 200 characters",
        "Row 9 was taken for a note or a total: #1 队",
    ):
        assert expected in text_of(shown)
    assert imported(organiser, track, shown) == [*TEAMS, ("Max Power", "", [], "adult")]
    assert ticked(preview(organiser, track, PLAIN)) == []


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("a,b\n1,2\n", "no heading for team"),
        (b"PK\x03\x04broken", "名单.csv"),
        ("队名\n" + "\n".join(f"队{n}" for n in range(301)), "over 300 teams"),
    ],
    ids=["no-header", "broken", "too-many"],
)
def test_a_file_that_cannot_be_read_says_why(organiser, track, content, cause):
    response = preview(organiser, track, content)
    assert response.status_code == 400
    assert cause in text_of(response)


def test_the_blank_table_is_read_when_filled_in(organiser, track):
    blank = organiser.get(reverse("team-blank", args=[track.pk])).content
    assert imported(organiser, track, preview(organiser, track, blank + PLAIN.partition("\n")[2].encode())) == TEAMS


def test_a_preview_that_was_overtaken_imports_nothing(organiser, track):
    rows = ticked(preview(organiser, track, PLAIN))
    post(organiser, "track-teams", track, name="乙队", division="adult")
    assert post(organiser, "team-import", track, do="import", row=rows).status_code == 409
    assert post(organiser, "team-import", track, do="import", row=[rows[0] + "x"]).status_code == 400
    assert track.teams.count() == 1
