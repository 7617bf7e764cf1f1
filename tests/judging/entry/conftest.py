import uuid

import pytest
from django.urls import reverse

from tests.support.events import client_of, new_track, official, run_of


class ApiTablet:
    """Talks to the API as the page does: it has seen only what its last `poll` gave it."""

    def __init__(self, track, person=None):
        self.track = track
        self.person = person or official(track, "judge")
        self.client = client_of(self.person)
        self.device = uuid.uuid4().hex
        self.poll()

    def post(self, route, **body):
        url = reverse(f"api-{route}", args=[self.track.pk])
        return self.client.post(url, {"device": self.device, **body}, content_type="application/json")

    def poll(self, **body):
        """The first team's run."""
        self.state = self.post("heartbeat", **body).json()
        return self.state["runs"][0]

    def tap(self, team="甲队", **details):
        seen = {"seen": self.state["seq"], "seen_hash": self.state["hash"]}
        return {"uid": str(uuid.uuid4()), "run": run_of(self.track, team).pk, "team": team, **seen, **details}

    def send(self, *entries):
        return self.post("entries", entries=entries).json()["receipts"]

    def enter(self, values, **details):
        return self.send(self.tap(values=values, **details))[0]


@pytest.fixture
def track(event):
    return new_track(event, "tomato-picking")


@pytest.fixture
def tablet(track):
    return ApiTablet(track)
