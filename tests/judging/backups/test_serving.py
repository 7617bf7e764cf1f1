"""Restores with real servers: under one that is running, and on a spare that takes the first one's place."""

import os
import signal
import threading
import uuid
from concurrent.futures import ThreadPoolExecutor
from zipfile import ZipFile

import httpx
from django.urls import reverse
from playwright.sync_api import expect

from competition.commands import migrate
from competition.signin.keys import sign_in_path
from judging.backups.generations import SHELF, generations
from judging.backups.making import back_up
from judging.backups.restoring import restore
from judging.backups.status import Status
from judging.ledger.models import Record
from judging.transfer.verification import verify_tracks
from tests.support import tablet
from tests.support.browsers import Devices
from tests.support.events import imported, new_event, new_track, official, run_of
from tests.support.server import Server, eventually, manage


def standings(server, track):
    return server.get(f"/api/v1/tracks/{track.pk}/standings/").json()["standings"]


def test_a_running_server_serves_another_installations_backup_and_loses_no_entry(original, home, tmp_path):
    track = new_track(new_event("合成 replaced"))
    link, run = sign_in_path(official(track, "judge")), run_of(track, "甲队")
    acknowledged, stop = [], threading.Event()

    def judge(client):
        while not stop.is_set():
            tap = {"uid": str(uuid.uuid4()), "run": run.pk, "values": {"crops_total": len(acknowledged) + 1}}
            answer = client.post(reverse("api-entries", args=[track.pk]), json={"device": "a", "entries": [tap]})
            if answer.status_code == 200:
                acknowledged.append(tap["uid"])

    with Server(**home.variables) as server, httpx.Client(base_url=server.url, trust_env=False, timeout=60) as client:
        client.get(link)
        client.headers["X-CSRFToken"] = client.cookies["csrftoken"]
        with ThreadPoolExecutor(1) as thread:
            judging = thread.submit(judge, client)
            try:
                eventually(lambda: len(acknowledged) > 2 or judging.done())
                back_up(tmp_path / "busy.zip")
                kept = restore(original.path).replaced
            finally:
                stop.set()
            judging.result()
        with ZipFile(kept) as archive:
            ledger = archive.read("tables/judging.record.jsonl").decode()
        assert len(acknowledged) > 2
        assert [uid for uid in acknowledged if uid not in ledger] == []
        assert not Record.objects.filter(uid__in=acknowledged).exists()

        eventually(lambda: standings(server, original.scored)[0]["rank"] == 1)
        # A card's code is hashed with the secret key, which the web process must have taken up.
        client.get(reverse("sign-in"))
        client.headers["X-CSRFToken"] = client.cookies["csrftoken"]
        assert client.post(reverse("sign-in"), data={"code": original.card.code}).status_code == 302
        assert client.get(tablet.entry_path(original.running)).status_code == 200
        # A process that starts now still reaches the workers that were running before.
        done = manage("shell", "-c", "from judging import broker; print(broker.workers_answer())", **home.variables)
        assert done.stdout.split()[-1] == "True"

        restore(tmp_path / "busy.zip")
        assert verify_tracks([track]).faults == []
        eventually(lambda: {row["team"] for row in standings(server, track)} == {"甲队", "乙队"})


def test_a_spare_takes_over_and_the_tablet_sends_what_the_backup_lacks(new_home, browser, tmp_path):
    first, spare, drive, pocket = new_home("first"), new_home("spare"), tmp_path / "drive", tmp_path / "pocket"

    def entries():
        return [(each.uid, each.payload["values"]) for each in Record.objects.filter(track=track, action="entry.made")]

    def is_backed_up():
        return Status.of(drive).up_to_date and generations(drive / SHELF)[-1].path.stat().st_mtime > saved_at

    with first.entered():
        migrate()
        track, scored = new_track(event := new_event()), imported(event, "evac-life-support")
        judge = official(track, "judge")
    laptop, second = Server("--backup-dir", str(drive), **first.variables), Server(**spare.variables)
    with laptop, Devices(browser, laptop) as devices:
        with first.entered():
            page = devices.visit(tablet.entry_path(track), judge)
            tablet.open_team(page, "甲队")
            tablet.type_in(page, "crops_total", 800)
            saved_at = eventually(lambda: entries() and Record.objects.latest("at").at.timestamp())
            eventually(is_backed_up)
            drive.rename(pocket)
            tablet.type_in(page, "width_m", 3.05)
            acknowledged = eventually(lambda: len(entries()) == 2 and entries())
            tablet.all_saved(page)
        shown = standings(laptop, scored)
        os.kill(laptop.pid_of("web"), signal.SIGKILL)
        laptop.stop()

        tablet.type_in(page, "time_s", 900)
        expect(page.locator("#outbox")).to_have_class("outbox warn")
        done = manage("restore", pocket, **spare.variables)
        assert done.returncode == 0, done.stderr
        with spare.entered():
            assert entries() == acknowledged[:1]
            second.port = laptop.port
            with second:
                eventually(lambda: page.wait_for_timeout(1) or len(entries()) == 3)
                tablet.all_saved(page)
                assert standings(second, scored) == shown
            assert entries()[:2] == acknowledged
            assert [str(value) for value in entries()[2][1].values()] == ["900"]
            assert verify_tracks([track, scored]).faults == []
