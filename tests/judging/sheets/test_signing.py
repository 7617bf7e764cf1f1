import copy
import io
import json
import re
import uuid

import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.storage import default_storage
from PIL import Image

from competition import roster
from competition.errors import Refused
from judging.files import store
from judging.jobs.models import Job
from judging.jobs.sweeper import wait_for_jobs
from judging.ledger.writer import writing
from judging.oversight import corrections
from judging.sheets import signing
from judging.sheets.kinds import Signer
from judging.sheets.status import lapsing_signatures, unsigned_run_records
from judging.standings.results import Stage, track_results
from scoring.findings import Problem
from tests.support.events import case_team, enter_run, imported, official, result_of, run_of
from tests.support.sheets import CAPTAIN, STROKES, current_revision, mark_final, pdf_of, sign, sign_run_records, text_of

CASE = "laser-weeding"


@pytest.fixture
def track(event):
    return imported(event, CASE, keep=("甲队", "乙队"))


@pytest.fixture
def head(track):
    return official(track, "head_judge")


def unsigned(track):
    return {result.team["name"] for result in unsigned_run_records(track, track_results(track))}


def refuse(revision, by, reason="The clock was started early."):
    return signing.record_refusal(revision=revision, name=CAPTAIN, reason=reason, uid=uuid.uuid4(), by=by)


def picture(form):
    data = io.BytesIO()
    Image.effect_noise((400, 400), 50).save(data, form)
    return data.getvalue()


def file_scan(revision, by, data):
    signers = {Signer.TEAM: CAPTAIN, Signer.REFEREE: "Judge 1"}
    return signing.file_scan(
        revision=revision, signers=signers, name="a.jpg", scan=io.BytesIO(data), uid=uuid.uuid4(), by=by
    )


def test_a_run_record_needs_the_referee_and_the_teams_signature_or_refusal(track, head):
    first, second = (current_revision(run_of(track, name), "run-record") for name in ("甲队", "乙队"))
    sign(first, "team", head)
    sign(second, "referee", head)
    assert unsigned(track) == {"甲队", "乙队"}
    sign(first, "referee", head)
    refuse(second, head)
    roster.withdraw_team(team=run_of(track, "丙队").team, reason="Went home.", by=head)
    assert unsigned(track) == set()


def test_a_correction_makes_a_new_revision_and_the_old_one_cannot_be_signed(track, head):
    run = run_of(track, "甲队")
    sign_run_records(track, head)
    old = current_revision(run, "run-record")
    enter_run(run, {"crops_burned": 7}, reason="Counted again.")
    new = current_revision(run, "run-record")
    assert (old.number, new.number) == (1, 2)
    assert unsigned(track) == {"甲队"}
    records = track.records.count()
    with pytest.raises(Refused, match="Revision 1 is superseded"):
        sign(old, "team", head)
    assert track.records.count() == records


def test_undoing_a_change_brings_back_the_revision_with_its_signatures(track, head):
    run = run_of(track, "甲队")
    sign_run_records(track, head)
    for burned, number in ((7, 2), (6, 1)):
        enter_run(run, {"crops_burned": burned}, reason="Counted again.")
        assert current_revision(run, "run-record").number == number
    assert unsigned(track) == set()


def test_another_finisher_lapses_the_score_sheet_but_not_the_run_record(event):
    track = imported(event, CASE, keep=("甲队", "乙队"))
    run, head = run_of(track, "甲队"), official(track, "head_judge")
    for paper in ("run-record", "score-sheet"):
        sign(current_revision(run, paper), "team", head)
        sign(current_revision(run, paper), "referee", head)
    before = track_results(track)
    assert lapsing_signatures(track, before, before) == []
    enter_run(run_of(track, "丙队"), case_team(CASE, "甲队")["inputs"] | {"time_s": 100})
    lapsed = lapsing_signatures(track, before, track_results(track))
    assert [each.en for each in lapsed] == ["甲队, Score sheet: Team, Referee must sign again."]


def test_a_tried_out_removal_names_the_signatures_that_would_lapse(track, head):
    run = run_of(track, "乙队")
    sign(current_revision(run, "run-record"), "team", head)
    before = track_results(track)
    trial = copy.deepcopy(before.state)
    del trial["teams"][str(run.team_id)]
    [lapsed] = lapsing_signatures(track, before, track_results(track, trial))
    assert "乙队, Run record: the run no longer counts" in lapsed.en


def test_finalising_lapses_nothing_and_a_final_sheet_can_be_signed(track, head):
    run = run_of(track, "甲队")
    sheets = [current_revision(run, paper) for paper in ("run-record", "score-sheet")]
    mark_final(track)
    assert [current_revision(run, paper) for paper in ("run-record", "score-sheet")] == sheets
    assert refuse(sheets[1], head).action == "sheet.refused"
    assert sign(sheets[1], "team", head).action == "sheet.signed"
    with pytest.raises(Refused, match="already signed"):
        refuse(sheets[1], head)


def test_the_run_record_is_the_same_before_and_after_measuring_and_holds_no_reference(event):
    track = imported(event, "uav-survey-rulings")
    name = track.teams.first().name
    run, head = run_of(track, name), official(track, "head_judge")
    measured = current_revision(run, "run-record")
    with writing(track, by=None) as ledger:
        ledger.append("reference.set", {"reference": {"tolerance_m": "0.1234"}})
    track.jobs.update(state=Job.State.QUEUED)
    assert result_of(track, name).stage is Stage.MEASURING
    assert current_revision(run, "run-record") == measured
    with pytest.raises(Refused, match="being measured"):
        sign(current_revision(run, "score-sheet"), "team", head)
    wait_for_jobs(track)
    assert current_revision(run, "run-record") == measured


def test_the_run_record_withholds_confidential_inputs(event):
    track = imported(event, "poultry-inspection")
    for team in track.teams.all():
        inputs = case_team("poultry-inspection", team.name).get("inputs", {})
        missed = {*inputs.get("dead_layout", ())} - {*inputs.get("dead_marked", ()), *inputs.get("barren_marked", ())}
        if missed:
            record, sheet = (
                json.dumps(current_revision(team.run, paper).content) for paper in ("run-record", "score-sheet")
            )
            assert all(cage in sheet and cage not in record for cage in missed)
            return
    pytest.fail("no team of the case missed a cage")


def test_a_run_record_waits_for_the_whole_panel(event):
    track = imported(event, "drone-formation")
    run, head = run_of(track, "甲队"), official(track, "head_judge")
    enter_run(run, {"panel.2": [8, 8, 8, None, None, None]}, reason="Marking again.", confirm=False)
    with pytest.raises(Refused, match="not finished marking"):
        sign(current_revision(run, "run-record"), "team", head)


def test_an_override_is_part_of_the_score_sheet_with_its_reason(event):
    track = imported(event, "evac-elite")
    result = next(each for each in track_results(track).teams if each.measurements)
    run = run_of(track, result.team["name"])
    before = current_revision(run, "score-sheet")
    with writing(track, by=None) as ledger:
        action, payload, _ = corrections.override(run, result.run_state, {"noise_db": "61.5"})
        ledger.append(action, payload, run=run, reason="Meter was loose.")
    assert current_revision(run, "score-sheet") != before
    printed = text_of(pdf_of(track, language="en", run_id=run.pk))
    assert re.search(r"61\.5 dB \(measured [0-9.]+ dB\)\. Reason: Meter was loose\.", printed)


@pytest.mark.parametrize(
    ("role", "on_record", "on_sheet"),
    [
        ("judge", {"team", "referee"}, set()),
        ("head_judge", {"team", "referee"}, {"team", "referee"}),
        ("notary", {"team", "notary"}, {"team", "notary"}),
        ("desk", set(), set()),
        ("organiser", set(), set()),
    ],
)
def test_who_may_sign_as_what(track, role, on_record, on_sheet):
    person = official(track, role)
    for paper, allowed in (("run-record", on_record), ("score-sheet", on_sheet)):
        revision = current_revision(run_of(track, "甲队"), paper)
        for signer in Signer:
            if signer in allowed:
                name = CAPTAIN if signer is Signer.TEAM else person.name
                assert sign(revision, signer, person).payload["signers"] == {signer: name}
            else:
                with pytest.raises(PermissionDenied):
                    sign(revision, signer, person)


def test_a_signature_is_stored_once_with_its_picture_and_the_content_that_was_shown(track, head):
    revision, uid = current_revision(run_of(track, "甲队"), "score-sheet"), uuid.uuid4()
    record = sign(revision, "team", head, uid=uid)
    assert sign(revision, "team", head, uid=uid) == record
    assert STROKES in store.read_bytes(record.payload["picture"]["sha256"]).decode()
    assert json.loads(store.read_bytes(record.payload["content"]["sha256"])) == revision.content
    with pytest.raises(Refused, match="already used"):
        sign(revision, "referee", head, uid=uid)


def test_what_is_no_signature_is_refused(track, head):
    revision = current_revision(run_of(track, "甲队"), "run-record")
    for strokes in ("", "M5 5L6 6", "M700 900L999 300", STROKES + '"/><script>'):
        with pytest.raises(Problem, match="Sign in the box"):
            sign(revision, "team", head, strokes=strokes)
    with pytest.raises(Problem, match="name: is missing"):
        sign(revision, "team", head, name=" ")
    with pytest.raises(Problem, match="Give a reason"):
        refuse(revision, head, reason=" ")
    for data in (b"<svg/>", b"%PDF-1.7 cut off", picture("JPEG")[:9000], picture("PNG")[:9000]):
        with pytest.raises(Problem, match="not a readable"):
            file_scan(revision, head, data)
    assert not track.records.filter(action__startswith="sheet.").exists()


def test_one_scan_stands_for_all_who_signed_the_paper(track, head):
    for name, form in (("甲队", "JPEG"), ("乙队", "PNG")):
        file_scan(current_revision(run_of(track, name), "run-record"), head, picture(form))
    assert unsigned(track) == set()


def test_a_stored_content_that_was_changed_is_never_shown(track):
    revision = current_revision(run_of(track, "甲队"), "score-sheet")
    forged = json.dumps(revision.content | {"total": "999.00"}).encode()
    default_storage.save(f"{revision.content_hash[:2]}/{revision.content_hash}", io.BytesIO(forged))
    with pytest.raises(Refused, match="missing or changed"):
        _ = revision.content
