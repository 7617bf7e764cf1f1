import shutil
import time
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command
from django.test import Client
from django.urls import reverse

from competition.models import Track
from competition.signin.keys import owner_sign_in_path
from judging.backups import destination
from judging.backups.automatic import back_up_if_changed
from judging.backups.generations import SHELF, Generation, generations, outdated
from judging.backups.status import report
from judging.entry.tablets import note_heard
from judging.files import store
from judging.transfer.verification import verify_tracks
from tests.support.events import client_of, enter_run, new_event, new_track, official, run_of
from tests.support.homes import dumped


@pytest.fixture
def drive(tmp_path):
    return tmp_path / "U 盘"


def tick():
    back_up_if_changed()
    return report().tone, report().message.en


def save(track, lasers):
    enter_run(run_of(track, "甲队"), {"lasers": lasers}, confirm=False)


def test_each_change_is_backed_up_each_file_once_and_the_folder_restores(home, new_home, drive, monkeypatch):
    monkeypatch.setenv("FIELDJUDGE_BACKUP_DIR", str(drive))
    assert "as soon as there is an event" in tick()[1]
    track = new_track(new_event())
    judge, sha256 = official(track, "judge"), store.put_bytes(b"synthetic")
    assert "under a minute ago" in tick()[1]
    copy = (drive / SHELF / "files" / sha256).stat()

    note_heard(track=track, device="tablet", by=judge, waiting=0)
    tick()
    assert len(generations(drive / SHELF)) == 1
    for change in (lambda: save(track, 1), lambda: client_of(judge), lambda: Track.objects.update(is_public=False)):
        before = generations(drive / SHELF)
        change()
        tick()
        assert generations(drive / SHELF)[:-1] == before
    assert (drive / SHELF / "files" / sha256).stat().st_ino == copy.st_ino

    rows, first = dumped(), generations(drive / SHELF)
    with new_home("spare").entered():
        call_command("restore", drive)
        assert (dumped(), store.read_bytes(sha256)) == (rows, b"synthetic")
        assert verify_tracks([track]).faults == []
        monkeypatch.setattr("judging.backups.generations.LATEST_KEPT", 1)
        for lasers in (2, 3, 4):
            save(track, lasers)
            tick()
        left = generations(drive / SHELF)
        assert left[:4] == first
        assert 5 not in [each.number for each in left] or left[4].hour != left[5].hour
        with pytest.raises(CommandError, match="Several servers") as refusal:
            call_command("restore", drive)
        assert str(first[-1].path) in str(refusal.value)


def test_an_unplugged_drive_is_reported_and_its_mount_point_stays_empty(home, drive, tmp_path, monkeypatch):
    track = new_track(new_event())
    head = client_of(official(track, "head_judge"))

    def head_judge_reads():
        return head.get(reverse("oversight", args=[track.pk])).text

    assert "Automatic backups are off" in head_judge_reads()
    destination.remember(drive)
    assert tick() == (
        "warn",
        "Last backup: under a minute ago. It is on the same disk as the data. A USB drive is safer.",
    )

    drive.rename(tmp_path / "in a pocket")
    drive.mkdir()
    save(track, 1)
    # As a restart with the same option does.
    destination.remember(drive)
    assert tick()[0] == "bad"
    assert "Last backup: under a minute ago. Backing up fails. The backup drive is not at" in head_judge_reads()
    assert list(drive.iterdir()) == []

    (tmp_path / "in a pocket").replace(drive)
    assert tick()[0] != "bad"
    assert len(generations(drive / SHELF)) == 2

    later = time.time() + 600
    monkeypatch.setattr("time.time", lambda: later)
    assert "Last backup: 10 min ago. Backing up has stalled" in head_judge_reads()


def test_a_full_drive_still_takes_the_scores_and_catches_up(home, drive, monkeypatch):
    track = new_track(new_event())
    sha256 = store.put_bytes(b"synthetic")
    destination.remember(drive)
    with monkeypatch.context() as full:
        usage = shutil.disk_usage(home.path)._replace(free=2**20)
        full.setattr("shutil.disk_usage", lambda path: usage)
        tone, message = tick()
    assert (tone, "Files left out: 1" in message, len(generations(drive / SHELF))) == ("bad", True, 1)
    save(track, 1)
    assert tick()[0] != "bad"
    assert (drive / SHELF / "files" / sha256).read_bytes() == b"synthetic"


def test_the_latest_the_hourly_and_the_daily_generations_are_kept():
    hours = [(f"{day:02}", f"{day:02}{hour:02}") for day in range(40) for hour in range(8, 18) for _ in range(20)]
    every = [Generation(Path(), "a", number, *when) for number, when in enumerate(hours, 1)]
    kept = {each.number for each in every} - {each.number for each in outdated(every)}
    assert kept == {*range(7991, 8001), *range(7540, 8001, 20), *range(2200, 8001, 200)}


def test_only_the_owner_chooses_the_folder_on_a_page(home, drive, tmp_path, monkeypatch):
    url, owner = reverse("backups"), Client(headers={"accept-language": "en"})
    owner.get(owner_sign_in_path())
    choice = {"folder": str(drive)}
    assert client_of().post(url, choice).status_code == 302
    assert client_of(official(new_event(), "organiser")).post(url, choice).status_code == 403
    assert url in owner.get("/").text

    (tmp_path / "file").touch()
    (tmp_path / "media" / "usb").mkdir(parents=True)
    monkeypatch.setattr(destination, "MOUNT_ROOTS", (tmp_path / "media",))
    for folder, cause in (
        ("usb", "must start with /"),
        ("/a\0", "Null characters"),
        (tmp_path / "file", "No backup could be written"),
        (home.path / "files", "inside the data folder"),
        (tmp_path / "media" / "usb", "drive is not at"),
    ):
        page = owner.post(url, {"folder": str(folder)})
        assert (page.status_code, cause in page.text) == (400, True), folder
    assert (destination.backup_folder(), list((tmp_path / "media" / "usb").iterdir())) == (None, [])

    for made in (1, 2):
        assert str(drive) in owner.post(url, choice, follow=True).text
        tick()
        assert len(generations(drive / SHELF)) == made
    assert "Automatic backups are off" in owner.post(url, {"off": ""}, follow=True).text

    monkeypatch.setattr("os.path.ismount", lambda path: Path(path).name == "usb")
    assert "Use usb (" in owner.get(url).text
