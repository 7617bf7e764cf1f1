from functools import partial
from random import Random
from xml.etree import ElementTree

import pytest

from scoring.admission import RawRun, admit, set_up
from tests.support.counted import fields_at_fault, points, standings
from tracks.rulebooks.poultry_inspection import RULEBOOK

DEAD = {f"{tier}-0{position}": 2 if position == 5 else 1 for tier in (1, 2, 3) for position in range(1, 6)}
BARREN = [f"{tier}-{position}" for tier in (1, 2, 3) for position in (38, 39, 40)]
USUAL = {"time_s": 600, "dead_layout": DEAD, "barren_layout": BARREN, "dead_marked": DEAD, "barren_marked": BARREN}
SOME = {"dead_marked": {"1-01": 2, "1-05": 1, "2-05": 2, "2-20": 1}, "barren_marked": ["1-38", "3-40", "1-02"]}
rows = partial(standings, RULEBOOK, USUAL)


def test_every_line():
    found = rows(
        {"faults": ["synthetic stall"]},
        SOME | {"time_s": 700, "collisions": 1, "data_fault": True},
        {"time_s": 900, "collisions": 3, "boundary_crossings": 3},
        {"time_s": 901, "boundary_crossings": 1},
    )

    assert list(map(points, found)) == [
        "54.00 27.00 9.00 10.00 100.00",
        "12.00 6.00 7.33 3.00 28.33",
        "54.00 27.00 4.00 0.00 85.00",
        "54.00 27.00 0.00 8.00 89.00",
    ]


def test_false_marks_give_a_warning_that_names_no_cage():
    clean, some = rows({}, SOME)

    assert clean["warnings"] == []
    assert [(each["code"], each["message"]) for each in some["warnings"]] == [
        ("false_marks", "False marks: 2 for dead hens, 1 for non-laying hens. They cost no points.")
    ]


def test_a_cage_counts_once_however_it_is_written():
    [row] = rows({"barren_marked": ["1-38", "１－３８", "第1层38号"], "dead_marked": {"2-5": 2}})

    assert (row["scores"]["A"], row["scores"]["B"]) == ("6.00", "3.00")
    assert [warning["code"] for warning in row["warnings"]] == ["repeated_mark"]


@pytest.mark.parametrize(
    "change",
    [
        {"dead_layout": DEAD | {"1-05": 1}},
        {"barren_layout": BARREN[1:]},
        {"barren_layout": ["1-01", *BARREN[1:]]},
        {"dead_marked": {"4-01": 1}},
        {"dead_marked": {"1-1": 1, "1-01": 1}},
        {"barren_marked": ["1-41"]},
        {"barren_marked": None},
    ],
)
def test_an_impossible_layout_or_mark_is_a_problem(change):
    assert fields_at_fault(rows(change)[0]) == list(change)


def test_layouts_drawn_by_lot_are_legal_and_differ():
    layouts = [RULEBOOK.fresh_inputs(Random(seed)) for seed in range(20)]

    assert {row["status"] for row in rows(*layouts)} == {"finished"}
    assert len({tuple(layout["dead_layout"]) for layout in layouts}) == 20


@pytest.mark.parametrize(("language", "word"), [("en", "Tier 3"), ("zh", "第 3 层")])
def test_the_rack_shades_each_cage_that_lost_points(language, word):
    run = admit(set_up(RULEBOOK, 0, {}, {}), RawRun("team", inputs=USUAL | SOME))
    [picture] = RULEBOOK.illustrate(run)

    svg = ElementTree.fromstring(picture.draw(language))

    assert word in svg.itertext()
    assert len(svg.findall("{*}path[@fill='#ccc']")) == 13 + 7 + 1  # dead, non-laying, and the legend
