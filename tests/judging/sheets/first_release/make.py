"""Made event.zip, a synthetic event with signed tillage sheets. It is run in a checkout of the first release (e6eebeb):

PYTHONPATH=. python /path/to/make.py
"""

from dataclasses import replace
from pathlib import Path

from tests.support import installation

installation.prepare()

from judging.backups.making import back_up  # noqa: E402
from judging.jobs.sweeper import wait_for_jobs  # noqa: E402
from judging.oversight.finalising import finalise  # noqa: E402
from judging.sheets.printing import Order, order_print, print_spec  # noqa: E402
from judging.transfer.importer import import_folder  # noqa: E402
from tests.support import events, sheets  # noqa: E402
from tests.support.folders import CASES  # noqa: E402
from tracks.folder.layout import open_folder  # noqa: E402


def track_with(event, teams):
    folder = open_folder(CASES / "tillage-draft")
    track = import_folder(replace(folder, runs=[raw for raw in folder.runs if raw.team in teams]), event=event)
    wait_for_jobs(track)
    return track


def make(target):
    event = events.new_event()
    head, notary = events.official(event, "head_judge"), events.official(event, "notary")
    running, final = track_with(event, ("甲队", "乙队", "丙队")), track_with(event, ("甲队", "乙队"))
    for track in (running, final):
        sheets.sign_run_records(track, head)
        for name in ("甲队", "乙队"):
            for signer, by in (("team", head), ("referee", head), ("notary", notary)):
                sheets.sign(sheets.current_revision(events.run_of(track, name), "score-sheet"), signer, by)

    # 乙队's signatures lapse. Its second revisions and 丙队's first are printed, but never signed.
    print_spec(running, Order(sheets.Paper.RESULT_LIST, "zh", sheets.ADDRESS))
    events.enter_run(events.run_of(running, "乙队"), {"interventions": 3}, reason="Counted again.", by=head)
    for paper in ("run-record", "score-sheet", "result-list"):
        print_spec(running, Order(sheets.Paper(paper), "zh", sheets.ADDRESS))

    finalise(track=final, by=head)
    order_print(track=final, order=Order(sheets.Paper.SCORE_SHEET, "en", sheets.ADDRESS))
    print_spec(final, Order(sheets.Paper.CERTIFICATE, "zh", sheets.ADDRESS))
    wait_for_jobs(final)
    print(back_up(target).summary.en)


if __name__ == "__main__":
    installation.make_database()
    try:
        make(Path(__file__).with_name("event.zip"))
    finally:
        installation.drop_database()
