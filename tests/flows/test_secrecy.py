"""Until a track is final, nothing that spectators, teams, the desk or judges can open reveals the reference."""

import base64
import html
import re

import pytest
from django.urls import reverse

from judging.standings.models import Board
from judging.standings.results import track_results
from tests.support.events import client_of, imported, official
from tests.support.folders import CASES, read_track

_NUMBER = re.compile(r"(?<![\d.])\d+\.\d{2,}")
_LINK = re.compile(r'(?:href|src)="(/(?!static/|sign-|language/|api/v1/schema)[^"#]*)"')


def numbers_in(*sources):
    return {number for source in sources for number in _NUMBER.findall(str(source))}


def secrets_of(track, case):
    """Strings that only the reference gives away: its figures, its files, and the pictures drawn from it."""
    folder, results = CASES / case, track_results(track)
    described = read_track(folder)
    tables = {path: path.read_text(encoding="utf-8") for path in folder.glob("*/*.csv")}
    true = numbers_in(
        *(value for value in described.get("reference", {}).values() if isinstance(value, list)),
        *(text for path, text in tables.items() if path.parent.name == "reference"),
    )
    stated = numbers_in(described["teams"], *(text for path, text in tables.items() if path.parent.name != "reference"))
    files = [value for value in results.setup.values.values() if isinstance(value, dict) and "parts" in value]
    pictures = [picture.draw("en") for result in results.teams for picture in results.evidence(result)]
    return {
        *(number for number in true - stated if len(number) > 5),
        *(part["sha256"] for file in files for part in file["parts"] if part["name"].endswith((".shp", ".csv"))),
        *(base64.b64encode(picture.encode()).decode()[:2000] for picture in pictures),
        *(f'"{measure.name}"' for measure in track.rules.measures if measure.confidential),
    }


def all_that_is_open(track, person):
    """The text of every page that can be reached from the track's own, or from the addresses of its runs."""
    client, runs = client_of(person), [team.run for team in track.teams.all()]
    waiting = [reverse(name, args=[track.pk]) for name in ("board", "screen", "rules", "entry", "desk", "reference")]
    waiting += [reverse(name, args=[run.pk]) for run in runs for name in ("run", "run-record", "score-sheet")]
    waiting += [reverse("board-team", args=[track.pk, run.team_id]) for run in runs]
    waiting += [reverse(name, args=[run.team_id]) for run in runs for name in ("team-desk", "team-page")]
    pages = {}
    while waiting and len(pages) < 150:
        if (path := waiting.pop(0)) not in pages:
            response = client.get(path)
            pages[path] = "" if response.streaming or path == "/" else html.unescape(response.text)
            waiting += _LINK.findall(pages[path])
    beat = {"device": "tablet", "waiting": 0}
    pages["heartbeat"] = client.post(reverse("api-heartbeat", args=[track.pk]), beat, "application/json").text
    return pages | {"standings": Board.objects.get(track=track).latest.body}


@pytest.mark.once
@pytest.mark.parametrize("case", ["uav-survey", "fish-survey", "evac-search", "poultry-inspection"])
def test_the_reference_reaches_only_those_who_need_it(event, case):
    track = imported(event, case, keep={"甲队", "乙队"})
    secrets = secrets_of(track, case)

    def seen_by(person):
        pages = all_that_is_open(track, person)
        return {(path, secret[:40]) for path, text in pages.items() for secret in secrets if secret in text}

    assert seen_by(official(track, "head_judge"))
    team = official(track, "team", team=track.teams.get(name="甲队"))
    for person in (None, team, official(track, "desk"), official(track, "judge")):
        assert seen_by(person) == set(), person
