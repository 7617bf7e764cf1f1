"""What `verify` makes of a sealed PDF: alone, beside an export, and against the live ledger."""

import io
import json
import uuid

import pytest
from django.conf import settings
from django.core.management import CommandError, call_command
from pypdf import PdfReader

from competition.models import Track
from judging.files import store
from judging.files.bundles import store_bundle
from judging.jobs.models import Job
from judging.ledger.models import Projection
from judging.ledger.reader import current_state
from judging.oversight.finalising import reopen
from judging.sheets.keys import make_key
from judging.sheets.printing import sealed_prints
from judging.sheets.seal import seal
from judging.sheets.verification import read_seal
from judging.transfer import jobs
from judging.transfer.exporter import export_of, write_folder
from judging.transfer.verification import verify_paths, verify_tracks
from tests.support.events import imported, new_event, new_track
from tests.support.folders import expected_of
from tests.support.server import manage
from tests.support.sheets import appended_edit, mark_final, pdf_of
from tests.support.tampering import faults_of, live_faults, rewrite_ledger, unguarded, verify


class Sealed:
    """A final track, with its result list as the `sheets` command seals it."""

    def __init__(self, folder):
        self.track = imported(new_event(), "one-finisher")
        mark_final(self.track)
        self.pdf = folder / "list.pdf"
        call_command("sheets", str(self.track.pk), str(self.pdf), paper="result-list", stdout=io.StringIO())
        self.state = current_state(self.track)
        self.fingerprint = self.track.event.seal_keys.get().fingerprint


@pytest.fixture(scope="module")
def sealed(database, tmp_path_factory):
    """For the tests that leave the track as it is."""
    return Sealed(tmp_path_factory.mktemp("sealed"))


@pytest.fixture
def export(sealed, tmp_path):
    write_folder(export_of(sealed.track), tmp_path / "export")
    return tmp_path / "export"


@pytest.fixture(scope="module")
def forge(sealed, tmp_path_factory):
    """Seals other results with a stranger's key, under the true head hash."""
    other = imported(new_event(), "tie-break")
    pdf, key = pdf_of(other, "result-list"), make_key(event=other.event, by=None)

    def forged(track_uid=sealed.track.uid):
        path = tmp_path_factory.mktemp("forged") / "forged.pdf"
        claim = {"track_uid": str(track_uid), "seq": sealed.state["seq"], "head": sealed.state["head"]}
        path.write_bytes(seal(pdf, fingerprint=key.fingerprint, **claim))
        return path

    return forged


def test_a_true_sheet_is_verified_and_an_edited_one_is_named(sealed, tmp_path):
    status, output = verify(sealed.pdf)
    assert (status, output.splitlines()[-1], sealed.fingerprint in output) == (0, "Verified.", True)
    (tmp_path / "edited.pdf").write_bytes(appended_edit(sealed.pdf.read_bytes()))
    status, output = verify(tmp_path / "edited.pdf")
    assert (status, "FAILED: edited.pdf: It was edited after sealing" in output) == (1, True)


@pytest.mark.parametrize(
    ("edit", "named"),
    [(lambda rows: rows.pop(), "tail is cut off"), (lambda rows: rows[2].update(reason="x"), "has been rewritten")],
)
def test_only_the_sealed_sheet_exposes_an_export_that_agrees_with_itself(sealed, export, edit, named):
    assert faults_of(export, sealed.pdf) == ""
    rewrite_ledger(export, edit)
    assert faults_of(export) == ""
    assert all(words in faults_of(export, sealed.pdf) for words in ("list.pdf", named, "the sealed sheet"))


def test_the_live_ledger_is_held_against_the_stored_sheets(database, tmp_path):
    sealed = Sealed(tmp_path)
    report = verify_tracks([sealed.track])
    assert (report.faults, report.checked[-1].en) == ([], "one-finisher: Sealed PDFs held against the ledger: 1.")
    last = sealed.state["seq"]
    with unguarded() as cursor:
        cursor.execute("DELETE FROM judging_record WHERE track_id = %s AND seq = %s", [sealed.track.pk, last])
    Projection.objects.filter(track=sealed.track).delete()
    named = f"tail is cut off: it ends at record {last - 1}, but the sealed sheet names record {last}"
    assert named in live_faults(sealed.track)
    assert named in verify(sealed.pdf)[1]


def test_a_stored_sheet_that_is_edited_swapped_or_lost_is_named(sealed, forge):
    [job] = sealed_prints(sealed.track)
    stored = next((settings.DATA_HOME / "files").rglob(job.result["sha256"]))
    away = stored.rename(stored.with_suffix(".away"))
    try:
        assert "成绩总表.pdf: Its stored copy is missing" in live_faults(sealed.track)
        stored.write_bytes(appended_edit(away.read_bytes()))
        assert "edited after sealing" in live_faults(sealed.track)
        stored.write_bytes(forge().read_bytes())
        assert "has been swapped" in live_faults(sealed.track)
    finally:
        away.replace(stored)
    assert store.read_bytes(job.result["sha256"]) == sealed.pdf.read_bytes()


def test_a_sheet_is_not_verified_against_a_broken_chain_nor_after_a_reopening(database, tmp_path):
    sealed = Sealed(tmp_path)
    reopen(track=sealed.track, reason="A late appeal", by=None)
    status, output = verify(sealed.pdf)
    assert (status, "may be superseded" in output, "Verified." in output) == (0, True, False)
    with unguarded() as cursor:
        cursor.execute("UPDATE judging_record SET reason = 'x' WHERE track_id = %s AND seq = 3", [sealed.track.pk])
    status, output = verify(sealed.pdf)
    assert (status, "record 3 has been changed" in output) == (1, True)


def test_a_strangers_seal_never_passes_as_the_events(sealed, export, forge):
    forged, of_no_track = forge(), forge(uuid.uuid4())
    for arguments in ([forged], [export, forged], [of_no_track, "--fingerprint", sealed.fingerprint]):
        status, output = verify(*arguments)
        assert (status, "another key, which is not the event's" in output) == (1, True)
    assert "another key than those that the export lists" in faults_of(export, forged)
    assert "another track than the export" in faults_of(export, of_no_track)
    assert "Verified." not in verify(of_no_track)[1]
    uploaded = Job(track=sealed.track, spec={"files": store_bundle(of_no_track)["parts"]})
    assert "not the event's" in jobs.verify(uploaded)["faults"][0]["en"]


def test_an_export_cannot_vouch_for_a_key(sealed, export):
    elsewhere = Track.objects.none()
    [unsettled] = verify_paths([export, sealed.pdf], elsewhere).unsettled
    assert sealed.fingerprint in unsettled.en
    report = verify_paths([export, sealed.pdf], elsewhere, [sealed.fingerprint])
    assert (report.faults, report.unsettled) == ([], [])


def test_a_machine_without_the_event_says_what_it_could_not_check(sealed, tmp_path):
    done = manage("verify", sealed.pdf, FIELDJUDGE_HOME=tmp_path / "home", DATABASE_URL="", REDIS_URL="")
    whole, key, ledger, verdict = done.stdout.splitlines()
    assert (done.returncode, done.stderr, whole) == (0, "", "list.pdf: Nothing in it has changed since it was sealed.")
    assert (key.startswith("NOT CHECKED"), sealed.fingerprint in key) == (True, True)
    assert (ledger.startswith("NOT CHECKED"), sealed.state["head"] in ledger) == (True, True)
    assert verdict.startswith("Checked in part only")


def test_a_fingerprint_is_taken_as_pages_print_it_and_a_wrong_use_is_named(sealed):
    spaced = " ".join(sealed.fingerprint[start : start + 4] for start in range(0, 64, 4)).upper()
    assert verify(sealed.pdf, "--fingerprint", spaced)[0] == 0
    with pytest.raises(CommandError, match="64 hexadecimal digits"):
        verify(sealed.pdf, "--fingerprint", spaced[:9])
    with pytest.raises(CommandError, match="Name the sealed PDFs"):
        verify("--fingerprint", spaced)


def test_a_sheet_carries_its_figures_and_other_figures_fail_under_the_events_own_seal(sealed, export, tmp_path):
    [attached] = PdfReader(sealed.pdf).attachments["figures.json"]
    figures = json.loads(attached)
    first, second, *_ = figures[0]["teams"]
    assert (first["rank"], first["total"]) == (1, expected_of("one-finisher")[first["team"]]["total"])
    assert read_seal(sealed.pdf.read_bytes()).figures == figures
    assert "Its figures are those that the ledger gives" in verify(export, sealed.pdf)[1]

    second["total"] = "99.99"
    claim = {"track_uid": str(sealed.track.uid), "seq": sealed.state["seq"], "head": sealed.state["head"]}
    false, paper = tmp_path / "false.pdf", pdf_of(new_track(new_event()), "result-list")
    false.write_bytes(seal(paper, fingerprint=sealed.fingerprint, figures=figures, **claim))
    named = f"differs from the ledger at {second['team']} › total"
    status, output = verify(false)
    assert (status, named in output, named in faults_of(export, false)) == (1, True, True)


def test_strict_fails_what_was_checked_in_part_only(sealed, forge):
    of_no_track = forge(uuid.uuid4())
    assert [verify(*each)[0] for each in ([of_no_track], [of_no_track, "--strict"], [sealed.pdf, "--strict"])] == [
        0,
        1,
        0,
    ]
