from types import SimpleNamespace

import pytest

from competition.commands import migrate
from competition.signin.keys import issue_card
from judging.backups.making import back_up
from judging.sheets.keys import sealing_key
from tests.support.events import enter_run, imported, new_event, new_track, official, run_of
from tests.support.homes import dumped, homes_in


@pytest.fixture
def new_home(tmp_path):
    with homes_in(tmp_path) as make:
        yield make


@pytest.fixture
def home(new_home):
    """A new installation with empty tables, which this process has entered."""
    with new_home("home").entered() as entered:
        migrate()
        yield entered


@pytest.fixture(scope="package")
def original(tmp_path_factory):
    """A backup that was made on SQLite, and what went into it."""
    folder = tmp_path_factory.mktemp("original")
    with homes_in(folder) as make, make("home", postgresql=False).entered():
        migrate()
        event = new_event()
        scored, running = imported(event, "evac-life-support"), new_track(event, teams=("甲队", "乙队"))
        judge = official(running, "judge")
        enter_run(run_of(running, "乙队"), {"lasers": 1}, by=judge, confirm=False, reason="“引号” \u2028 😀")
        card, seal = issue_card(judge), sealing_key(event)
        back_up(folder / "event.zip")
        facts = {"card": card, "seal": seal, "scored": scored, "running": running}
        return SimpleNamespace(path=folder / "event.zip", rows=dumped(), **facts)
