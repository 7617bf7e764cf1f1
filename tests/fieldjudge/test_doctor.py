import shutil
import socket
from datetime import timedelta

import pytest
from django.conf import settings
from django.core.management import call_command
from django.test import override_settings
from django.utils import timezone

from competition.commands import migrate
from fieldjudge import trials
from fieldjudge.doctor import Level, checks
from judging.backups import destination
from tests.support.events import new_event, new_track
from tests.support.homes import homes_in
from tests.support.server import manage


@pytest.fixture
def home(tmp_path):
    with homes_in(tmp_path) as new_home, new_home("home", postgresql=False).entered() as entered:
        yield entered


def verdict(subject, port=0):
    found = next(check for check in checks(port) if check.subject.en == subject).verdict()
    return found.level, found.message.en


def assert_says(subject, level, words):
    found, message = verdict(subject)
    assert (found, words in message) == (level, True), message


def test_a_sound_machine_passes_and_nothing_is_sent(home, monkeypatch, capsys):
    connect, reached = socket.socket.connect, []
    monkeypatch.setattr(socket.socket, "connect", lambda self, to: reached.append(self.family) or connect(self, to))
    monkeypatch.setattr("fieldjudge.launcher.network.lan_hosts", lambda: ["192.0.2.7"])
    with override_settings(BROKER_SOCKET=home.path / "socket"):
        call_command("doctor", port=8123)
    said = capsys.readouterr().out
    for words in ("ok     Pango: 1.", "ok     GDAL", "ok     PROJ", "ok     Fonts", "ok     Broker", "No faults."):
        assert words in said
    assert "http://192.0.2.7:8123" in said
    assert set(reached) == {socket.AF_UNIX}


def test_faults_come_with_their_fixes_in_chinese_and_exit_status_1(tmp_path):
    down = {"REDIS_URL": f"unix://{tmp_path}/none", "DATABASE_URL": f"postgresql:///none?host={tmp_path}"}
    done = manage("doctor", "--lang", "zh", FIELDJUDGE_HOME=tmp_path, **down)
    faults = [line for line in done.stdout.splitlines() if line.startswith("故障")]
    assert (done.returncode, "Traceback" in done.stderr, len(faults)) == (1, False, 2), done.stdout
    assert "检查 DATABASE_URL" in faults[0]
    assert "检查 REDIS_URL" in faults[1]


def test_a_font_that_is_missing_or_lacks_a_character_is_a_fault(tmp_path, monkeypatch):
    with override_settings(STATIC_ROOT=tmp_path):
        assert_says("Fonts", Level.FAULT, "static/fonts")
    monkeypatch.setattr(trials, "LINE", "成绩 ᚠ")
    assert_says("Fonts", Level.FAULT, "✗ ᚠ")


def test_little_room_is_a_note_and_less_is_a_fault(home, monkeypatch):
    usage = shutil.disk_usage(home.path)
    for gigabytes, level in ((20, Level.OK), (5, Level.NOTE), (0.5, Level.FAULT)):
        monkeypatch.setattr("shutil.disk_usage", lambda path, free=gigabytes * 2**30: usage._replace(free=free))
        assert_says("Disk", level, f"{gigabytes:.1f} GB free")
    with override_settings(DATA_HOME=home.path / "gone"):
        assert_says("Disk", Level.FAULT, "FIELDJUDGE_HOME")


def test_a_clock_behind_the_ledger_is_a_fault(home, monkeypatch):
    migrate()
    new_track(new_event())
    assert_says("Clock", Level.OK, "Compare it with a phone")
    earlier = timezone.now() - timedelta(hours=8)
    monkeypatch.setattr("django.utils.timezone.now", lambda: earlier)
    assert_says("Clock", Level.FAULT, "Set the date and time")


def test_a_damaged_or_newer_database_is_a_fault(home):
    (settings.DATA_HOME / "fieldjudge.sqlite3").write_bytes(b"scratched" * 1000)
    assert_says("Database", Level.FAULT, "Use `restore`")
    (settings.DATA_HOME / "fieldjudge.sqlite3").unlink()
    (settings.DATA_HOME / "format").write_text("99")
    assert_says("Database", Level.FAULT, "Upgrade FieldJudge")


def test_the_backup_drive_must_be_there(home, tmp_path):
    assert_says("Backups", Level.NOTE, "--backup-dir")
    destination.choose(tmp_path / "drive")
    assert_says("Backups", Level.NOTE, "same disk")
    shutil.rmtree(tmp_path / "drive")
    assert_says("Backups", Level.FAULT, "Plug it in")
    assert not (tmp_path / "drive").exists()


def test_no_network_and_a_taken_port_are_pointed_out(monkeypatch):
    monkeypatch.setattr("fieldjudge.launcher.network.lan_hosts", list)
    assert_says("Tablets", Level.NOTE, "Wi-Fi")
    monkeypatch.setattr("fieldjudge.launcher.network.lan_hosts", lambda: ["192.0.2.7"])
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "the port is taken" in verdict("Tablets", taken.getsockname()[1])[1]
