"""A signature covers facts and figures, not words: those of the first release too."""

import copy
from dataclasses import replace
from pathlib import Path

import pytest
from django.urls import reverse

from competition.models import Person, Track
from judging.backups.restoring import restore
from judging.files import store
from judging.jobs.sweeper import wait_for_jobs
from judging.ledger.reader import replayed_state
from judging.sheets import _attested
from judging.sheets.content import score_sheet
from judging.sheets.content.source import Source
from judging.sheets.facts import facts_of
from judging.sheets.kinds import SIGNED_PAPERS, Paper
from judging.sheets.printing import Order, order_print, sealed_prints
from judging.sheets.revisions import is_current
from judging.sheets.status import lapsed_signatures, lapsing_signatures, unsigned_run_records
from judging.standings._upgrade import keep_all_measures
from judging.standings.publisher import publish_all
from judging.standings.results import recorded_results, track_results
from scoring.fields import FileSlot, Input, Need, Ruling, tally
from scoring.kinds import Count
from scoring.text import Text
from tests.support.events import client_of, enter_run, imported, official, run_of
from tests.support.homes import homes_in
from tests.support.sheets import ADDRESS, CAPTAIN, current_revision, mark_final, pdf_of, sign, text_of

PAPERS = (*SIGNED_PAPERS, Paper.CERTIFICATE, Paper.RESULT_LIST)


@pytest.fixture
def first_release(tmp_path):
    """An open track and a final one, as a start of the server leaves them. first_release/make.py tells their story."""
    _attested._attested.cache_clear()
    with homes_in(tmp_path) as new_home, new_home("home").entered():
        restore(Path(__file__).parent / "first_release" / "event.zip")
        keep_all_measures()
        publish_all()
        yield Track.objects.order_by("pk")


def lapsed(track):
    return {(each.team, each.paper.value) for each in lapsed_signatures(track, track_results(track))}


def superseded(track):
    source = Source(track, track_results(track))
    stale = [each for each in track.revisions.all() if not is_current(source, each)]
    return {(each.paper, each.run and each.run.team.name, each.number) for each in stale}


def test_what_stood_under_the_first_release_stands_and_what_had_lapsed_stays_so(first_release):
    running, final = first_release
    assert lapsed(running) == {("乙队", "run-record"), ("乙队", "score-sheet")}
    assert superseded(running) == {("run-record", "乙队", 1), ("score-sheet", "乙队", 1), ("result-list", None, 1)}
    assert [each.team["name"] for each in unsigned_run_records(running, track_results(running))] == ["乙队"]
    assert (lapsed(final), superseded(final)) == (set(), set())
    for revision in final.revisions.all():
        assert ">Current<" in client_of().get(reverse("sheet-check", args=[revision.code])).text

    run, notary = run_of(running, "甲队"), client_of(Person.objects.get(name="Synthetic notary"))
    page = reverse("score-sheet", args=[run.pk])
    assert notary.get(page).text.count("On revision 1, with the same facts and figures") == 3
    old = notary.get(page, {"revision": 1}).text
    assert (CAPTAIN in old, "Superseded" in old) == (True, False)
    assert CAPTAIN in text_of(pdf_of(running, language="en", run_id=run.pk))

    enter_run(run, {"time_s": 3965}, reason="Read the clock again.")
    assert {("甲队", "run-record"), ("甲队", "score-sheet")} <= lapsed(running)
    enter_run(run, {"time_s": 3964}, reason="It was right.")
    assert {team for team, _ in lapsed(running)} == {"乙队"}


def test_a_paper_that_the_first_release_sealed_is_handed_out_unchanged(first_release):
    _, final = first_release
    [sealed] = sealed_prints(final)
    pdf, revisions = store.read_bytes(sealed.result["sha256"]), final.revisions.count()
    again = order_print(track=final, order=Order(Paper.SCORE_SHEET, "en", ADDRESS))
    assert store.read_bytes(again.result["sha256"]) == pdf
    in_chinese = order_print(track=final, order=Order(Paper.SCORE_SHEET, "zh", ADDRESS))
    wait_for_jobs(final)
    in_chinese.refresh_from_db()
    text = text_of(store.read_bytes(in_chinese.result["sha256"]))
    assert all(each["code"] in text for each in sealed.spec["copies"])
    assert (CAPTAIN in text, final.revisions.count()) == (True, revisions)


def reword(monkeypatch):
    monkeypatch.setattr(score_sheet, "name_of", lambda line: Text(f"Line {line.key}", f"得分项 {line.key}"))


def test_rewording_makes_a_new_revision_and_lapses_nothing(event, monkeypatch):
    track = imported(event, "tie-break")
    run, head = run_of(track, "甲队"), official(track, "head_judge")
    old = current_revision(run, "score-sheet")
    sign(old, "team", head)
    reword(monkeypatch)
    assert current_revision(run, "score-sheet").number == 2
    sign(old, "referee", head)
    assert (lapsed(track), superseded(track)) == (set(), set())


def test_rewording_does_not_reach_a_sealed_paper(event, monkeypatch):
    track = imported(event, "one-finisher")
    run = run_of(track, "甲队")
    mark_final(track)
    order_print(track=track, order=Order(Paper.SCORE_SHEET, "zh", ADDRESS, run.pk))
    wait_for_jobs(track)
    sealed = current_revision(run, "score-sheet")
    reword(monkeypatch)
    assert current_revision(run, "score-sheet") == sealed


def test_what_a_release_may_add_to_a_rulebook_changes_no_facts(event, monkeypatch):
    track = imported(event, "evac-elite")
    state, records, rules = replayed_state(track), list(track.records.all()), track.rules

    def all_facts():
        results = recorded_results(state, records)
        return [facts_of(results, paper, each.run_id) for each in results.teams for paper in PAPERS]

    before, label = all_facts(), Text.of("new")
    later = replace(
        rules,
        inputs=[*rules.inputs, Input("optional", label, Count(), Need.OPTIONAL), tally("tally", label)],
        files=[*rules.files, FileSlot("file", label, rules.files[0].form, rules.files[0].check, Need.OPTIONAL)],
        rulings=[*rules.rulings, Ruling("ruling", label, {"new": label, "old": label}, label, before="old")],
    )
    monkeypatch.setattr("judging.ledger.facts.stored_rulebook", lambda *_: later)
    assert all_facts() == before
    assert any(facts.get("measures") for facts in before)


@pytest.mark.parametrize(
    ("change", "papers"),
    [
        (lambda team, run, state: team.update(name="丁丁队"), 2),
        (lambda team, run, state: team.update(organisation="Elsewhere"), 2),
        (lambda team, run, state: run["cells"]["time_s"].update(value="1.5"), 2),
        (lambda team, run, state: run["cells"].update(status={**run["cells"]["time_s"], "value": "dsq"}), 2),
        (lambda team, run, state: run["hand_ins"][0].update(received_at="2020-01-01T00:00:00+00:00"), 1),
        (lambda team, run, state: run["hand_ins"][0].update(void=True), 2),
        (lambda team, run, state: state["rulings"].update(tied_places="dense"), 1),
        (lambda team, run, state: state.update(title="Another title"), 0),
    ],
)
def test_a_change_of_a_fact_lapses_the_papers_that_state_it(event, change, papers):
    track = imported(event, "evac-elite")
    before, head = track_results(track), official(track, "head_judge")
    result = next(each for each in before.teams if each.measurements and each.row.sheet)
    for paper in SIGNED_PAPERS:
        sign(current_revision(run_of(track, result.team["name"]), paper), "team", head)
    before = track_results(track)
    trial = copy.deepcopy(before.state)
    change(trial["teams"][str(result.team_id)], trial["runs"][str(result.run_id)], trial)
    assert len(lapsing_signatures(track, before, track_results(track, trial))) == papers
