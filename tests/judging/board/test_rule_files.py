"""Boards of tracks with rules of their own."""

import json

import pytest

from competition import roster
from judging.board.legend import legend
from judging.ledger.writer import writing
from judging.standings.publisher import set_frozen
from tests.support.boards import events_of, next_named, rows, sow, stored, totals
from tests.support.events import SEVERAL_RUNS, enter_run, run_of, track_of_rounds
from tracks.rule_files.build import stored_rulebook


def amend(track, **changes):
    track.rule_file = json.dumps(SEVERAL_RUNS | changes)
    track.save()
    with writing(track, by=None) as ledger:
        facts = {"rulebook": track.rulebook, "version": track.rulebook_version, "rules": track.rule_file}
        ledger.append("rules.set", facts, reason="Amended")


def test_the_legend_follows_the_rules_but_not_through_a_freeze(web, event):
    track = track_of_rounds(event)
    sow(track, "甲队", 1, 4)

    def shown():
        with events_of(web, f"/api/v1/events/{event.pk}/stream/") as events:
            rounds = next_named(events, "legend")["rounds"]
            return rounds["count"], rounds["lines"][0]["label"]["zh"], totals(next_named(events))

    assert shown() == (3, "本轮得分", {"甲队": "20.00"})
    amend(track, each_run={"raw": SEVERAL_RUNS["each_run"]["raw"] | {"label": "播种分"}})
    assert shown() == (3, "播种分", {"甲队": "20.00"})
    set_frozen(track=track, frozen=True)
    amend(track, runs=4, decimals=0)
    assert shown() == (3, "播种分", {"甲队": "20.00"})
    set_frozen(track=track, frozen=False)
    assert shown() == (4, "本轮得分", {"甲队": "20"})


@pytest.mark.parametrize(
    ("total", "shown"),
    [("sum(raw)", ["raw"]), ("sum(relative) + max(raw)", ["relative"]), ("sum(raw) - sum(lost)", ["raw", "lost"])],
)
def test_a_round_s_column_has_the_lines_that_the_total_rests_on(total, shown):
    more = {"relative": "100 * raw / highest(raw)", "lost": "missed"}
    each_run = SEVERAL_RUNS["each_run"] | {key: {"label": key, "formula": each} for key, each in more.items()}
    rules = stored_rulebook("", 1, json.dumps(SEVERAL_RUNS | {"each_run": each_run, "total": total}))
    assert legend(rules)["rounds"]["shown"] == shown


def test_a_team_keeps_its_rank_on_the_field_and_comes_up_again_in_each_round(event):
    track = track_of_rounds(event, teams=())
    ids = [roster.register_team(track=track, name=name, draw_number=n, by=None).pk for n, name in enumerate("甲乙", 1)]
    sow(track, "甲", 1, 4)
    sow(track, "乙", 1, 5)
    enter_run(run_of(track, "甲", 2), {"started_at": True}, confirm=False)

    document = stored(track)
    running = rows(document)["甲"]
    assert (running["rank"], running["run_stages"]) == (2, ["scored", "running", "waiting"])
    assert running["started_at"]
    assert [(turn["team_id"], turn["round"]) for turn in document["up_next"]] == [(ids[1], 2), (ids[0], 3), (ids[1], 3)]


def test_another_run_is_told_from_a_correction(event):
    track = track_of_rounds(event)
    sow(track, "甲队", 1, 4)
    sow(track, "乙队", 1, 5)

    def causes():
        return [rows(stored(track))[name]["moved"]["cause"] for name in ("甲队", "乙队")]

    sow(track, "甲队", 2, 3)
    assert causes() == ["own_run", "others_scored"]
    sow(track, "甲队", 2, 0, reason="Miscounted")
    assert causes() == ["own_correction", "others_corrected"]
