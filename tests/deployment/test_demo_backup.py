from itertools import chain

import pytest
from django.db import connection

from competition.commands import migrate
from competition.models import Division, Track
from judging.backups.making import back_up
from judging.backups.restoring import restore
from judging.demo import morning
from judging.demo.event import ensure_demo
from judging.jobs.sweeper import wait_for_jobs
from judging.transfer.verification import verify_tracks
from tests.support.homes import dumped, homes_in

pytestmark = pytest.mark.deployment


def test_the_demos_backup_restores_in_all_four_directions(services, tmp_path):
    with homes_in(tmp_path) as new_home:
        with new_home("demo", postgresql=False).entered():
            migrate()
            event = ensure_demo()
            for _ in chain(morning.set_up(event), morning.close_morning(event)):
                for track in Track.objects.all():
                    wait_for_jobs(track)
            assert Division.objects.exists()
            rows = dumped()
            back_up(tmp_path / "0.zip")
        # From SQLite: to SQLite, on to PostgreSQL, to PostgreSQL, and back to SQLite.
        for step, vendor in enumerate(("sqlite", "postgresql", "postgresql", "sqlite"), 1):
            with new_home(f"home-{step}", postgresql=vendor == "postgresql").entered():
                restore(tmp_path / f"{step - 1}.zip")
                assert (connection.vendor, dumped()) == (vendor, rows)
                report = verify_tracks(Track.objects.all())
                assert (report.faults, report.unsettled) == ([], [])
                back_up(tmp_path / f"{step}.zip")
