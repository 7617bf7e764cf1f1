import html
import re
import uuid
from datetime import timedelta
from unittest import mock

import pytest
from django.urls import reverse
from django.utils import timezone
from playwright.sync_api import expect

from competition import roster
from competition.signin.keys import sign_in_path
from judging.appeals.cases import appeals_of
from judging.ledger.writer import writing
from judging.oversight import corrections
from judging.sheets.content.figures import figure
from judging.sheets.status import unsigned_run_records
from judging.standings.publisher import set_frozen
from judging.standings.results import track_results
from scoring.exact import fixed
from tests.support.browsers import PHONE
from tests.support.events import case_team, client_of, enter_run, imported, new_event, official, result_of, run_of
from tests.support.sheets import CAPTAIN, STROKES, current_revision, draw_on, mark_final, sign


class Team:
    def __init__(self, track, name="甲队"):
        self.run = run_of(track, name)
        self.person = official(track, "team", team=self.run.team)
        self.client = client_of(self.person)

    def path(self, route="team-page"):
        return reverse(route, args=[self.run.team_id])

    def page(self):
        """Without what is new each time."""
        text = html.unescape(self.client.get(self.path()).text)
        return re.sub(r'name="(uid|csrfmiddlewaretoken)" value="[^"]*"', "", text)

    def sign(self, paper, revision=1):
        sent = {"paper": paper, "revision": revision, "run": self.run.pk, "name": CAPTAIN, "strokes": STROKES}
        return self.client.post(self.path("team-sign"), sent | {"uid": uuid.uuid4()}, follow=True).text

    def appeal(self, **changes):
        sent = {"uid": uuid.uuid4(), "line": "", "grounds": "Too <few>.", "appellant": "Coach"} | changes
        return self.client.post(self.path("team-appeal"), sent, follow=True)


def later(minutes):
    return mock.patch("django.utils.timezone.now", return_value=timezone.now() + timedelta(minutes=minutes))


@pytest.fixture
def track(event):
    return imported(event, "laser-weeding", keep=("甲队", "乙队"))


def test_a_team_lands_on_its_result_with_every_working(track):
    team, sheet = Team(track), result_of(track, "甲队").row.sheet
    assert client_of().get(sign_in_path(team.person)).url == team.path()
    for route in ("run-record", "score-sheet"):
        assert team.client.get(reverse(route, args=[team.run.pk])).url == f"{team.path()}#{route}"
    page = team.page()
    assert all(each.working in page for each in (*sheet.lines, sheet.total))
    assert "You can appeal now" in page
    assert "No judge has confirmed" in Team(track, "丙队").page()
    roster.remove_team(team=team.run.team, reason="Entered twice.", by=None)
    assert team.client.get(team.path()).status_code in (302, 404)


def test_a_team_signs_its_own_papers_once_and_never_a_changed_one(track):
    team, head = Team(track), official(track, "head_judge")
    team.page()
    for _ in range(2):
        assert "Your signature is recorded." in team.sign("run-record")
    sign(current_revision(team.run, "run-record"), "referee", head)
    assert [each.team["name"] for each in unsigned_run_records(track, track_results(track))] == ["乙队"]
    enter_run(team.run, {"crops_burned": 7}, reason="Counted again.")
    assert "has changed since it was shown" in team.sign("score-sheet")
    assert all(words in team.page() for words in ("Counted again.", "has changed since you signed"))
    assert "Your signature is recorded." in team.sign("score-sheet", 2)
    assert track.records.filter(action="sheet.signed", actor=team.person).count() == 2


def test_a_signature_for_a_replaced_run_is_not_put_on_the_rerun(track):
    team = Team(track)
    team.page()
    rerun = roster.order_rerun(run=team.run, reason="Rain.", by=None)
    enter_run(rerun, case_team("laser-weeding", "乙队")["inputs"])
    current_revision(rerun, "run-record")
    assert "has changed since it was shown" in team.sign("run-record")


def test_during_a_freeze_nothing_on_the_page_depends_on_the_other_teams(track):
    team = Team(track)
    team.page()
    team.sign("score-sheet")
    total = fixed(result_of(track, "甲队").row.sheet.total.value)
    set_frozen(track=track, frozen=True)
    before = team.page()
    enter_run(run_of(track, "丙队"), case_team("laser-weeding", "甲队")["inputs"] | {"time_s": 100})
    assert fixed(result_of(track, "甲队").row.sheet.total.value) != total
    current_revision(team.run, "score-sheet")
    assert team.page() == before
    assert (total in before, "The board is frozen" in before) == (False, True)
    assert all("The board is frozen, so nothing" in team.sign("score-sheet", number) for number in (1, 2, 3))
    mark_final(track)
    assert team.page() == before


@pytest.mark.once
@pytest.mark.parametrize("case", ["fish-survey", "evac-search", "poultry-inspection", "uav-survey"])
def test_what_reveals_the_reference_waits_for_the_final_results(event, case):
    track = imported(event, case, keep={"甲队"})
    team, result = Team(track), result_of(track, "甲队")
    run = result.row.run
    secret = [each for each in (*track.rules.inputs, *track.rules.measures) if each.confidential and each in run]
    lines = [each for each in result.row.sheet.lines if set(each.line.uses) & set(secret)]
    shown = [row for each in lines for used in each.line.uses if used in secret for row in figure(used, run[used])]
    telling = [f"{row['label'].en}</dt><dd>{row['value'].en}" for row in shown]
    telling += [f'"working">{each.working}<' for each in lines] + ["<figure"]
    hashes = [current_revision(team.run, paper).code[:12] for paper in ("run-record", "score-sheet")]
    hidden = team.page()
    assert [words for words in (*telling, *hashes) if words in hidden] == []
    assert all(words in hidden for words in ("hidden until the final results", fixed(result.row.sheet.total.value)))
    set_frozen(track=track, frozen=True)
    mark_final(track)
    assert [words for words in telling if words in team.page()] == []
    set_frozen(track=track, frozen=False)
    assert [words for words in telling if words not in team.page()] == []


def test_the_reason_for_overriding_a_secret_measure_is_withheld(event):
    track = imported(event, "fish-survey", keep={"甲队"})
    team = Team(track)
    with writing(track, by=None) as ledger:
        action, payload, _ = corrections.override(team.run, result_of(track, "甲队").run_state, {"species_missed": 2})
        ledger.append(action, payload, run=team.run, reason="They missed the carp.")
    page = team.page()
    assert ("Override of a measure" in page, "the carp" in page) == (True, False)
    mark_final(track)
    assert "the carp" in team.page()


def test_a_team_appeals_until_an_hour_after_the_final_results_are_shown(track):
    team, uid = Team(track), uuid.uuid4()
    assert team.appeal(grounds=" ").status_code == 400
    for _ in range(2):
        assert "Appeal 1 is lodged." in team.appeal(uid=uid).text
    [lodged] = appeals_of(track)
    assert (lodged.filing.payload["appellant"], lodged.filing.reason) == ("Coach (甲队)", "Too <few>.")
    set_frozen(track=track, frozen=True)
    mark_final(track)
    with later(120):
        assert "You can appeal now" in team.page()
        set_frozen(track=track, frozen=False)
    with later(179):
        assert "You can appeal until" in team.page()
        assert "Appeal 2 is lodged." in team.appeal().text
    with later(181):
        assert "ended at" in team.page()
        refused = team.appeal(grounds="What we typed.")
        assert (refused.status_code, "What we typed." in refused.text) == (409, True)
    assert len(appeals_of(track)) == 2


def test_a_team_cannot_hold_up_the_track_with_a_heap_of_appeals(track):
    team = Team(track)
    assert [team.appeal().status_code for _ in range(4)] == [200, 200, 200, 409]


def test_a_team_signs_and_appeals_on_a_phone(visit, tmp_path):
    track = imported(new_event(), "tie-break")
    page = visit(sign_in_path(official(track, "team", team=run_of(track, "甲队").team)), size=PHONE, language="zh")
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE[0]
    record = page.locator("#run-record")
    record.locator("summary").tap()
    record.locator("[data-name]").fill(CAPTAIN)
    draw_on(record)
    record.locator("[data-confirm]").tap()
    expect(record.locator(".badge.good")).to_contain_text("已签字")

    (tmp_path / "视频.txt").write_text("synthetic")
    page.locator("[name=grounds]").fill("少计了一串。")
    page.locator("[name=appellant]").fill(CAPTAIN)
    page.locator("#attachments").set_input_files(tmp_path / "视频.txt")
    page.get_by_role("button", name="提交申诉").tap()
    expect(page.locator(".lodged")).to_contain_text("第 1 号申诉")
    assert [each["name"] for each in appeals_of(track)[0].attachments] == ["视频.txt"]
