"""What an export holds. All of it follows from the ledger, so whoever has the ledger can work it out again."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import yaml

from judging.files.bundles import Bundle, Part, safe_name
from judging.ledger._awards import awards_in
from judging.ledger.facts import counting_runs, entered_run, is_counted, rulebook_in, rulings_of
from judging.ledger.models import Record
from judging.ledger.state import RunState, TeamState, TrackState
from scoring.fields import ReferenceFile
from scoring.run import Status
from tracks.folder.layout import TRACK_FILE

FORMAT = 2
LEDGER_FILE, STANDINGS_FILE, MANIFEST_FILE = "ledger.jsonl", "standings.json", "manifest.json"
_RULES_FILE = "rules.yaml"
_MEASURES_FILE = "measures.json"
"""Only for a track whose ledger does not hold its measures."""
_ENTERED = ("values", "disputed", "result")


@dataclass(frozen=True)
class Contents:
    """`track` is the data of `track.yaml`; `files` gives the SHA-256 of each stored file by its path in the folder.

    `rules` is the data of the track's rule file, if it has one.
    """

    track: dict[str, Any]
    files: dict[str, str]
    rules: dict[str, Any] | None = None

    def track_yaml(self) -> str:
        return _yaml(self.track)

    def yaml_files(self) -> dict[str, str]:
        return {TRACK_FILE: self.track_yaml()} | ({_RULES_FILE: _yaml(self.rules)} if self.rules else {})


def _yaml(data: dict[str, Any]) -> str:
    # Through JSON, so that no value is written as an alias of another.
    plain = json.loads(json.dumps(data))
    return yaml.safe_dump(plain, allow_unicode=True, sort_keys=False, default_flow_style=None, width=120)


def contents_of(state: TrackState, records: Iterable[Record]) -> Contents:
    """The files that count go where `track.yaml` names them. Every other file of the ledger goes under `kept/`."""
    rulebook = rulebook_in(state)
    files: dict[str, str] = {}

    def placed(bundle: Bundle, folder: str) -> str:
        files.update({f"{folder}/{safe_name(part['name'])}": part["sha256"] for part in bundle["parts"]})
        return f"{folder}/{safe_name(bundle['name'])}"

    def made(team: TeamState, run: RunState, folder: str) -> dict[str, Any] | None:
        if not is_counted(team, run):
            return None
        raw = entered_run(rulebook, team, run)
        written = {
            "status": raw.status,
            "inputs": dict(sorted(raw.inputs.items())),
            "files": {slot: placed(each, f"{folder}/{safe_name(slot)}") for slot, each in sorted(raw.files.items())},
            "read_as": dict(sorted(raw.read_as.items())),
            "overrides": dict(sorted(raw.overrides.items())),
        }
        # A rule file may need no input, and a run with nothing written down would read as not yet made.
        return _given(written) or ({"status": Status.FINISHED.value} if state["rules"] else {})

    reference_files = {part.name for part in rulebook.reference if isinstance(part, ReferenceFile)}
    reference = {
        name: placed(value, f"reference/{name}") if name in reference_files else value
        for name, value in sorted(state["reference"].items())
        if any(part.name == name for part in rulebook.reference)
    }
    teams = []
    for number, key in enumerate(sorted(state["teams"], key=int), 1):
        team = state["teams"][key]
        runs, folder = [state["runs"][str(each)] for each in counting_runs(state, team)], f"teams/{number:02d}"
        written: dict[str, Any] = {"name": team["name"], "division": team["division"]}
        if team["sampled_as"] != team["name"] and any(each.seeded for each in rulebook.measurements):
            written["sampled_as"] = team["sampled_as"]
        if rulebook.has_rounds:
            written["status"] = Status.DSQ.value if "disqualified" in team else None
            written["runs"] = [made(team, run, f"{folder}/run-{n}") for n, run in enumerate(runs, 1)]
        elif (only := made(team, runs[0], folder)) is not None:
            written |= only
        elif state["rules"]:
            written["runs"] = [None]
        teams.append(_given(written))

    counted = set(files.values())
    for record in records:
        for part in parts_of(record):
            if part["sha256"] not in counted:
                counted.add(part["sha256"])
                files[f"kept/{record.seq}/{part['sha256'][:12]}/{safe_name(part['name'])}"] = part["sha256"]
    published = {"rulebook": state["rulebook"], "rulebook_version": state["version"]}
    track = {
        **({"rules": _RULES_FILE} if state["rules"] else published),
        "title": state["title"],
        "seed": state["seed"],
        "rulings": dict(sorted(rulings_of(rulebook, state).items())),
        "reference": reference,
        **awards_in(state).dump(),
        "teams": teams,
    }
    return Contents(track, files, json.loads(state["rules"]) if state["rules"] else None)


def _given(written: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in written.items() if value not in (None, {})}


def parts_of(record: Record) -> Iterator[Part]:
    """The stored files that a record names. What a judge typed, or a measure, is never one, whatever it looks like."""
    return _parts({name: value for name, value in record.payload.items() if name not in _ENTERED})


def _parts(value: Any) -> Iterator[Part]:
    if isinstance(value, dict) and value.keys() >= Part.__required_keys__:
        yield Part(name=value["name"], sha256=value["sha256"], size=value["size"])
    elif isinstance(value, dict | list):
        for inner in (value[key] for key in sorted(value)) if isinstance(value, dict) else value:
            yield from _parts(inner)
