"""Makes synthetic events, officials and runs through the product's own services."""

import json
from dataclasses import replace

from django.test import Client

from competition import roster
from competition.models import Event, RoleName, Track
from competition.signin.keys import appoint, sign_in_path
from judging.entry.service import Entry, enter
from judging.jobs.sweeper import wait_for_jobs
from judging.ledger.reader import current_state
from judging.standings.results import track_results
from judging.transfer.importer import import_folder
from tests.support.folders import CASES, read_track
from tracks.folder.layout import open_folder
from tracks.rule_files.build import stored_rulebook


def new_event(name="合成赛事 Synthetic event"):
    return Event.objects.create(name=name)


def new_track(event, rulebook="laser-weeding", teams=("甲队", "乙队")):
    """A track with teams that have not run."""
    track = roster.create_track(event=event, rulebook=rulebook, by=None, seed=7)
    for name in teams:
        roster.register_team(track=track, name=name, by=None)
    return track


def imported(event, case, *, keep=None):
    """A case, scored. With `keep`, only those teams have run, and the others are registered."""
    folder = open_folder(CASES / case)
    if keep is not None:
        runs = [raw if raw.team in keep else replace(raw, status=None, inputs={}, files={}) for raw in folder.runs]
        folder = replace(folder, runs=runs)
    track = import_folder(folder, event=event)
    wait_for_jobs(track)
    return track


def case_team(case, name):
    """A team's `inputs` and `files` as the case's track.yaml has them."""
    return next(team for team in read_track(CASES / case)["teams"] if team["name"] == name)


SEVERAL_RUNS = {
    "title": "合成播种赛",
    "limit_s": 300,
    "runs": 3,
    "inputs": {"sown": {"label": "已播穴数", "kind": "count"}, "missed": {"label": "漏播穴数", "kind": "tally"}},
    "each_run": {"raw": {"label": "本轮得分", "formula": "5 * sown - 2 * missed"}},
    "total": "sum(best(raw, 2))",
}


def track_of_rounds(event, teams=("甲队", "乙队"), **changes):
    """Three rounds of which the best two count, unless `changes` to the rule file say otherwise. Nobody has run."""
    rules = stored_rulebook("", 1, json.dumps(SEVERAL_RUNS | changes))
    track = roster.create_track(event=event, rulebook="", rules=rules, by=None, seed=7)
    for name in teams:
        roster.register_team(track=track, name=name, by=None)
    return track


def run_of(track, team_name, in_round=1):
    return track.teams.get(name=team_name, removed=False).runs.get(replaced=False, round=in_round)


def result_of(track, team_name):
    return next(result for result in track_results(track).teams if result.team["name"] == team_name)


def official(scope, role, **details):
    """Somebody with `role` on an event or on one track. `details` are `seat` or `team`."""
    track = scope if isinstance(scope, Track) else None
    event = track.event if track else scope
    return appoint(name=f"Synthetic {role}", role=RoleName(role), event=event, track=track, **details)


def client_of(person=None, language="en"):
    """Django's test client, signed in through a link."""
    client = Client(headers={"accept-language": "zh-Hans" if language == "zh" else "en"})
    if person is not None:
        client.get(sign_in_path(person))
    return client


def enter_run(run, values, *, by=None, confirm=True, device="tablet", **details):
    """The receipt for one entry from a tablet that is up to date."""
    details.setdefault("seen", current_state(run.track)["seq"])
    entry = Entry(run, values, device=device, confirm=confirm, **details)
    return enter(track=run.track, entries=[entry], by=by)[0]
