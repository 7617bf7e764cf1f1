from types import SimpleNamespace

import pytest
from django.core.asgi import get_asgi_application

from judging.board import watcher
from judging.board.spectators import Spectators
from tests.support.boards import finish, serving
from tests.support.events import new_track


@pytest.fixture(autouse=True)
def no_broker_without_a_server(request, monkeypatch, tmp_path):
    """A request can overtake the broker's hint. Without a broker it always sees the last commit."""
    if "server" not in request.fixturenames:
        monkeypatch.setattr(watcher, "settings", SimpleNamespace(REDIS_URL=f"unix://{tmp_path}/none"))


@pytest.fixture
def track(event):
    """甲队 and 乙队 have finished, with totals of 109.75 and 84.75. 丙队 and 丁队 have yet to run."""
    track = new_track(event, teams=("甲队", "乙队", "丙队", "丁队"))
    finish(track, "甲队", 1000)
    finish(track, "乙队", 2000)
    return track


@pytest.fixture
def web(database):
    with serving(Spectators(get_asgi_application())) as client:
        yield client
