"""Hands files in as the desk does: through the API, or on its page."""

import hashlib
import uuid
from collections.abc import Mapping
from pathlib import Path

from playwright.sync_api import expect

from judging.jobs.sweeper import wait_for_jobs
from scoring.readers.sidecars import sidecars


class Sending:
    """One upload through Django's test client."""

    def __init__(self, client, event, content, name="a.tif", uid=None):
        self.client, self.content, self.name, self.uid = client, content, name, uid or str(uuid.uuid4())
        self._url = f"/api/v1/events/{event.pk}/uploads/"

    def begin(self):
        facts = {"uid": self.uid, "name": self.name, "size": len(self.content)}
        return self.client.post(self._url, facts, "application/json")

    def put(self, start, end):
        query = f"offset={start}&sha256={_sha256(self.content[:end])}"
        return self.client.put(f"{self._url}{self.uid}/?{query}", self.content[start:end])


class Stick:
    """A hand-in through the API. `files` gives the bytes by path; `team` is for a team's own card."""

    def __init__(self, client, track, files, team=None, trial=False):
        self.client, self.track, self.files, self.team, self.trial = client, track, files, team, trial
        self.uid = str(uuid.uuid4())

    def post(self, step, body):
        return self.client.post(f"/api/v1/arrivals/{self.uid}/{step}/", body, "application/json")

    def receive(self):
        listing = [{"path": path, "size": len(content), "modified": 0} for path, content in self.files.items()]
        body = {"uid": self.uid, "team": self.team and self.team.pk, "files": listing, "trial": self.trial}
        answer = self.client.post(f"/api/v1/tracks/{self.track.pk}/arrivals/", body, "application/json")
        self.paths = [file["path"] for file in answer.json().get("files", ())]
        return answer

    def seal(self):
        """For files up to 32 MB."""
        answer = self.post("seal", {"fingerprints": [_sha256(self.files[path]) for path in self.paths]})
        self.uid = answer.json().get("id", self.uid)
        return answer

    def copy(self, path):
        sending = Sending(self.client, self.track.event, self.files[path], path)
        sending.begin()
        sending.put(0, len(self.files[path]))
        return self.post("copies", {"index": self.paths.index(path), "upload": sending.uid})

    def arrive(self):
        """Received, sealed and copied."""
        answers = [self.receive(), self.seal(), *map(self.copy, self.paths)]
        assert [answer.json() for answer in answers if answer.status_code != 200] == []
        return self

    def review(self, team=None):
        url, query = f"/api/v1/arrivals/{self.uid}/", {"team": team.pk} if team else {}
        return self._once_checked(lambda: self.client.get(url, query))

    def reading(self, slot, path, team=None, **read_as):
        body = {"slot": slot, "path": path, "team": team and team.pk, "read_as": read_as}
        return self._once_checked(lambda: self.post("reading", body))

    def _once_checked(self, ask):
        for _ in range(100):
            wait_for_jobs(self.track)
            if not (answer := ask().json()).get("checking"):
                return answer
        raise AssertionError(f"never checked: {answer}")

    def proposed(self, team=None):
        """By slot: the path, or "?" where the desk is asked."""
        slots = self.review(team)["slots"]
        return {slot["name"]: slot["proposed"] or "?" for slot in slots if slot["proposed"] or slot["ask"]}

    def hand_in(self, run, files=None, **more):
        proposed = self.proposed(run.team)
        body = {"uid": str(uuid.uuid4()), "run": run.pk, "files": proposed if files is None else files}
        return self.post("hand-in", body | more)


def with_sidecars(paths):
    return [
        each for path in map(Path, paths) for each in ((path, *sidecars(path).values()) if path.is_file() else [path])
    ]


def hand_in_on_page(page, team_name, paths):
    """On an open desk page. Returns the address of the receipt.

    `paths` are files, whose sidecars go along, or one folder. As a mapping it also gives each file's slot.
    """
    by_slot = paths if isinstance(paths, Mapping) else {}
    chosen = with_sidecars(dict.fromkeys(by_slot.values() or paths))
    expect(page.locator("#drop[data-ready]")).to_be_visible()
    with page.expect_response("**/seal/") as sealing:
        page.locator("#choose-folder" if chosen[0].is_dir() else "#choose-files").set_input_files(chosen)
    card = page.locator(f"[id='{sealing.value.json()['id']}']")
    expect(page.locator("#arrivals > [role=status]")).to_have_count(0)
    expect(card).to_have_attribute("aria-busy", "false")
    teams = card.locator(".team select")
    if teams.count():
        values = teams.evaluate("list => Object.fromEntries([...list].map(each => [each.dataset.name, each.value]))")
        teams.select_option(values[team_name])
    expect(card.locator(".hand-in")).to_contain_text(team_name)
    for choice in card.locator(".slot select").all() if by_slot else ():
        path = by_slot.get(choice.get_attribute("name"))
        choice.select_option(value=Path(path).name if path else "")
    card.locator(".hand-in").click()
    return card.get_by_role("link").get_attribute("href")


def _sha256(content):
    return hashlib.sha256(content).hexdigest()
