"""Synthetic runs for the boards' tests, and a spectator's side of a stream."""

import json
import threading
import uuid
from contextlib import contextmanager

import httpx
import uvicorn

from fieldjudge.launcher.network import listen
from judging.board.models import Overall
from judging.ledger.writer import writing
from judging.standings.models import Board
from tests.support.events import case_team, enter_run, run_of
from tests.support.server import eventually

# With these inputs a run's total is 59.75 and half of its line B, which the times alone decide.
WEEDING = case_team("laser-weeding", "甲队")["inputs"]


def finish(track, team, time_s, **details):
    receipt = enter_run(run_of(track, team), WEEDING | {"time_s": time_s}, **details)
    assert receipt.outcome == "saved", receipt


def declare_final(track):
    """The ledger's record alone: the signatures that finalising asks for make no difference to a board."""
    with writing(track, by=None) as ledger:
        ledger.append("track.finalised", {})


def new_overall(event, weights, of="schools", by="totals", **details):
    weights = {str(track.uid): weight for track, weight in weights.items()}
    details.setdefault("title", "团体总分")
    return Overall.objects.create(event=event, uid=uuid.uuid4(), of=of, by=by, weights=weights, **details)


def sow(track, team, in_round, sown, **details):
    """A run on a `track_of_rounds`, worth five times `sown`."""
    receipt = enter_run(run_of(track, team, in_round), {"time_s": 100, "sown": sown}, **details)
    assert receipt.outcome == "saved", receipt


def give_awards(track, grades, **special):
    """`grades` are places by name, and `special` the names of special awards by team."""
    with writing(track, by=None) as ledger:
        listed = [{"name": name, "count": count} for name, count in grades.items()]
        ledger.append("awards.set", {"grades": listed, "round": "up"})
        for team, award in special.items():
            ledger.append("award.given", {"team": track.teams.get(name=team).pk, "award": award}, reason="结构巧妙")


def stored(track):
    """The snapshot that spectators get."""
    return json.loads(Board.objects.get(track=track).latest.body)


def rows(document):
    return {row["team"]: row for row in document["standings"]}


def totals(document):
    return {row["team"]: row["total"] for row in document["standings"] if row["total"]}


def standings_path(track):
    return f"/api/v1/tracks/{track.pk}/standings/"


def stream_path(track):
    return f"/api/v1/tracks/{track.pk}/stream/"


@contextmanager
def serving(application):
    """A web process in a thread of the test's own, and a client of it."""
    server = uvicorn.Server(uvicorn.Config(application, log_config=None, ws="none", timeout_graceful_shutdown=1))
    with listen("127.0.0.1", 0) as listener:
        url = f"http://127.0.0.1:{listener.getsockname()[1]}"
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        try:
            eventually(lambda: server.started)
            with client_at(url) as client:
                yield client
        finally:
            server.should_exit = True
            thread.join()


def client_at(url):
    return httpx.Client(base_url=url, trust_env=False, timeout=60, headers={"accept-language": "en"})


@contextmanager
def events_of(client, path):
    """An open stream, as (name, data) pairs. A plain event's name is None."""

    def parse(lines):
        name = None
        for line in lines:
            if line.startswith("event: "):
                name = line.removeprefix("event: ")
            elif line.startswith("data: "):
                yield name, json.loads(line.removeprefix("data: "))
                name = None

    with client.stream("GET", path) as response:
        assert response.status_code == 200
        yield parse(response.iter_lines())


def next_named(events, name=None):
    return next(data for kind, data in events if kind == name)
