import pytest
from django.core import signing

from competition import roster
from competition.glyphs import glyph_report
from competition.organiser._signup.tracks import Targets
from competition.organiser._squads import squads_of
from judging.ledger.models import Record
from judging.ledger.writer import writing
from judging.transfer.verification import verify_tracks
from tests.support.events import enter_run, new_track
from tests.support.homes import dumped
from tests.support.organiser import post, text_of
from tests.support.signup import HEADER, as_csv, as_xlsx, carried, import_sheet, preview, send

LASER, POULTRY = "激光除草机器人", "家禽巡检机器人"
FIRST = (1, "激光除草、家禽巡检", "A01", "甲队", "合成一中", "中学组", "子一、子二", "师一", "13800000001")
SECOND = (2, "激光除草", "A02", "乙队", "合成二中", "中学组", "丑一", "师二", "13800000002")
BOTH = [
    ("A01", "甲队", "合成一中", ["子一", "子二"], ["师一"], [LASER, POULTRY]),
    ("A02", "乙队", "合成二中", ["丑一"], ["师二"], [LASER]),
]
SHORT = ("队伍编号", "队名", "学校", "队员", "指导教师")
LAYOUTS = {
    "a row for each team": as_csv(("合成赛事报名表",), HEADER, FIRST, SECOND, ("合计", "", "", "2"), ("注：合成数据",)),
    "a row for each track": as_csv(
        HEADER, (1, LASER, *FIRST[2:]), SECOND, (3, POULTRY, "a1", *FIRST[3:]), encoding="utf-8-sig"
    ),
    "a row for each person": as_csv(
        ("赛项", "队伍编号", "队名", "所在学校", "姓名", "身份", "身份证号"),
        ("激光除草 家禽巡检", "A01", "甲队", "合成一中", "子一（队长）", "队员", "11010120000101001X"),
        ("", "", "", "", "子 二", "队员", ""),
        ("", "", "", "", "师一 138-0000-0001", "指导教师", ""),
        (LASER, "A02", "乙队", "合成二中", "丑一", "队员", ""),
        (LASER, "A02", "乙队", "合成二中", "师二(13800000002)", "指导老师", ""),
    ),
    "merged cells under two tiers": as_xlsx(
        merged=("A1:A2", "B1:B2", "C1:C2", "D1:D2", "E1:F1", "G1:H1", "A3:A4", "B3:B4", "C3:C4", "D3:D4", "G3:G4"),
        报名=[
            ("赛道", "队伍编号", "队名", "学校", "队员", None, "指导教师", None),
            (None, None, None, None, "姓名", "电话", "姓名", "电话"),
            ("激光除草\n家禽巡检", "A01", "甲队", "合成一中", "子一", 13800000001, "师一", 13800000001),
            (None, None, None, None, "子二", 13800000001),
            (LASER, "A02", "乙队", "合成二中", "丑一", None, "师二"),
        ],
    ),
    "a worksheet for each track": as_xlsx(
        激光除草=[SHORT, (*FIRST[2:5], *FIRST[6:8]), (*SECOND[2:5], *SECOND[6:8])],
        家禽巡检=[("队伍编号", "队名", "学校", "队长", "队员1", "指导教师1"), (*FIRST[2:5], "子一", "子二", "师一")],
        填表说明=[("请如实填写",), ("合成数据",)],
    ),
}


def teams(event):
    return [
        (each.number, each.name, each.organisation, each.members, each.advisers, [t.track.title for t in each.entries])
        for each in squads_of(event)
    ]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_teams_once_and_keeps_nothing_private(organiser, event, layout):
    assert import_sheet(organiser, event, LAYOUTS[layout]).status_code == 302
    assert teams(event) == BOTH
    records = Record.objects.count()
    assert "Nothing has changed" in text_of(preview(organiser, event, LAYOUTS[layout]))
    import_sheet(organiser, event, LAYOUTS[layout])
    assert (teams(event), Record.objects.count()) == (BOTH, records)
    assert not any(secret in str(dumped()) for secret in ("1380000000", "138-0000", "11010120000101001X"))


def test_a_private_column_is_not_even_carried_by_the_preview(organiser, event):
    sheet = carried(preview(organiser, event, as_csv(HEADER, FIRST)))["sheet"]
    rows = str(signing.loads(sheet, salt=str(event.uid)))
    assert ("甲队" in rows, "138" in rows) == (True, False)


def test_columns_tracks_and_divisions_are_corrected_in_the_preview(organiser, event):
    sheet = as_csv(("类型", "叫法", "组别"), ("飞行", "甲队", "大孩子"), ("展示", "乙队", ""))
    shown = preview(organiser, event, sheet)
    assert "no column is set to the team's name" in text_of(shown)
    choices = {
        "column:类型": "track",
        "column:叫法": "name",
        "track:飞行": "new-drone-formation",
        "track:展示": "leave-out",
    }
    assert "is no division here" in text_of(send(organiser, event, shown, "preview", **choices))
    choices["division:new-drone-formation:大孩子"] = "youth"
    assert send(organiser, event, shown, **choices).status_code == 409
    assert not event.tracks.exists()
    import_sheet(organiser, event, sheet, **choices)
    assert list(event.tracks.get().teams.values_list("name", "division__name")) == [("甲队", "youth")]


def test_blank_cells_repeat_only_when_asked(organiser, event):
    sheet = as_csv(("赛道", "队名", "学校"), (LASER, "甲队", "合成一中"), ("", "乙队", ""))
    assert "The track is blank" in text_of(preview(organiser, event, sheet))
    import_sheet(organiser, event, sheet, fill_down="on")
    assert [each[1:3] for each in teams(event)] == [("甲队", "合成一中"), ("乙队", "合成一中")]


def test_a_second_import_shows_and_makes_its_changes(organiser, event):
    import_sheet(organiser, event, as_csv(HEADER, FIRST, SECOND))
    first, gone = event.tracks.get(title=LASER).teams.all()
    enter_run(first.run, {"time_s": "100"}, confirm=False)
    sheet = as_csv(
        HEADER, (1, "激光除草、家禽巡检、鱼群检测", "A01", "新甲队", "合成一中", "中学组", "子一、子三", "", "")
    )
    said = text_of(preview(organiser, event, sheet))
    for change in ("Name: 甲队 → 新甲队", "子一, 子二 → 子一, 子三", "Also enters 鱼群", f"乙队 · {LASER}"):
        assert change in said
    assert (import_sheet(organiser, event, sheet).status_code, teams(event)) == (400, BOTH)
    import_sheet(organiser, event, sheet, reason="更名", remove=gone.pk)
    assert teams(event) == [
        ("A01", "新甲队", "合成一中", ["子一", "子三"], ["师一"], [LASER, POULTRY, "鱼群智能检测设备"])
    ]
    assert event.tracks.get(title=LASER).teams.get(removed=False) == first
    assert verify_tracks(event.tracks.all()).faults == []


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ((3, POULTRY, "A02", "丙队", "合成三中", "中学组", "寅一"), "The number A02 belongs to 乙队"),
        ((3, LASER, "A03", "乙队", "合成三中", "中学组", "寅一"), "has another team of this name"),
        ((3, LASER, "A03", "丙队", "合成三中", "", "寅一"), "The division is blank"),
        ((3, LASER, "A03", "", "合成三中", "中学组", "寅一"), "The team has no name"),
        ((3, LASER, "A03", "丙队", "#REF!", "中学组", "寅一"), "formula's error"),
        ((3, LASER, "A" * 41, "丙队", "合成三中", "中学组", "寅一"), "Number: "),
        ((3, "智能农机作业控制", "A03", "丙队", "合成三中", "中学组", "寅一"), "Choose above which track"),
    ],
)
def test_a_faulty_row_is_named_and_changes_nothing(organiser, event, row, fault):
    import_sheet(organiser, event, as_csv(HEADER, FIRST, SECOND))
    shown = preview(organiser, event, as_csv(HEADER, FIRST, row))
    assert "1 cannot be imported" in text_of(shown)
    assert fault in text_of(shown)
    send(organiser, event, shown)
    assert teams(event) == BOTH


def test_teams_that_only_share_a_name_stay_apart(organiser, event):
    rows = [
        (LASER, "一队", "合成一中", "子一、子二"),
        (POULTRY, "一队", "合成二中", ""),
        ("鱼群检测", "一队", "合成一中", "丑一、丑二"),
    ]
    for _ in range(2):
        import_sheet(organiser, event, as_csv(("赛道", "队名", "学校", "队员"), *rows))
        assert [len(each.entries) for each in squads_of(event)] == [1, 1, 1]


def test_a_sheet_joins_the_entries_that_were_made_track_by_track(organiser, event):
    for rulebook in ("laser-weeding", "poultry-inspection"):
        new_track(event, rulebook, teams=["甲队"])
    import_sheet(organiser, event, as_csv(HEADER, FIRST, SECOND))
    assert teams(event) == BOTH


def test_a_change_reaches_every_track_that_is_not_final(organiser, event):
    import_sheet(organiser, event, as_csv(HEADER, (1, "激光除草、家禽巡检、鱼群检测", *FIRST[2:])))
    laser, _, fish = squads_of(event)[0].entries
    with writing(fish.track, by=None) as ledger:
        ledger.append("track.finalised", {})
    form = {"name": "新甲队", "number": "B1", "members": "子三", "advisers": "师三", "division": "中学组"}
    post(organiser, "team-details", laser, do="change", **form)
    (squad,) = squads_of(event)
    assert (squad.number, squad.advisers) == ("B1", ["师三"])
    assert [(t.name, t.members) for t in squad.entries] == [*[("新甲队", ["子三"])] * 2, ("甲队", ["子一", "子二"])]


@pytest.mark.parametrize(
    ("value", "title"),
    [("赛道一：激光除草", LASER), ("laser weeding", LASER), ("机器人", None), ("Sheet1", None), ("无人机", None)],
)
def test_a_track_is_guessed_only_where_one_fits(event, value, title):
    roster.create_track(event=event, rulebook="laser-weeding", by=None)
    guess = Targets(event).guess(value)
    assert (guess and guess.title) == title


@pytest.mark.parametrize("content", [b"\x00\x01\x02", as_csv(HEADER), b"PK\x03\x04broken"])
def test_an_unreadable_file_is_refused(organiser, event, content):
    assert preview(organiser, event, content).status_code == 400


def test_a_name_that_cannot_be_printed_is_warned_of(organiser, event):
    shown = preview(organiser, event, as_csv(HEADER, (*FIRST[:6], "子\ue863"), encoding="utf-8"))
    assert glyph_report(["\ue863"]).en in text_of(shown)


def test_a_row_without_a_name_goes_on_with_the_members_above(organiser, event):
    import_sheet(
        organiser, event, as_csv(("赛道", "队名", "队员"), (LASER, "甲队", "子一、子二"), ("", "", "子三、子四"))
    )
    assert [each[3] for each in teams(event)] == [["子一", "子二", "子三", "子四"]]
