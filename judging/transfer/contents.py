"""What an export holds. All of it follows from the ledger, so whoever has the ledger can work it out again."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import yaml

from judging.files.bundles import Bundle, Part, safe_name
from judging.ledger.facts import entered_run, is_counted, rulebook_in, rulings_of
from judging.ledger.models import Record
from judging.ledger.state import TrackState
from scoring.fields import ReferenceFile

FORMAT = 2
LEDGER_FILE, STANDINGS_FILE, MANIFEST_FILE = "ledger.jsonl", "standings.json", "manifest.json"
_MEASURES_FILE = "measures.json"
"""Only for a track whose ledger does not hold its measures."""
_ENTERED = ("values", "disputed", "result")


@dataclass(frozen=True)
class Contents:
    """`track` is the data of `track.yaml`; `files` gives the SHA-256 of each stored file by its path in the folder."""

    track: dict[str, Any]
    files: dict[str, str]

    def track_yaml(self) -> str:
        # Through JSON, so that no value is written as an alias of another.
        plain = json.loads(json.dumps(self.track))
        return yaml.safe_dump(plain, allow_unicode=True, sort_keys=False, default_flow_style=None, width=120)


def contents_of(state: TrackState, records: Iterable[Record]) -> Contents:
    """The files that count go where `track.yaml` names them. Every other file of the ledger goes under `kept/`."""
    rulebook = rulebook_in(state)
    files: dict[str, str] = {}

    def placed(bundle: Bundle, folder: str) -> str:
        files.update({f"{folder}/{safe_name(part['name'])}": part["sha256"] for part in bundle["parts"]})
        return f"{folder}/{safe_name(bundle['name'])}"

    reference_files = {part.name for part in rulebook.reference if isinstance(part, ReferenceFile)}
    reference = {
        name: placed(value, f"reference/{name}") if name in reference_files else value
        for name, value in sorted(state["reference"].items())
    }
    teams = []
    for number, key in enumerate(sorted(state["teams"], key=int), 1):
        team = state["teams"][key]
        run = state["runs"][str(team["run"])]
        written: dict[str, Any] = {"name": team["name"], "division": team["division"]}
        if team["sampled_as"] != team["name"] and any(each.seeded for each in rulebook.measurements):
            written["sampled_as"] = team["sampled_as"]
        if is_counted(team, run):
            raw = entered_run(rulebook, team, run)
            written |= {
                "status": raw.status,
                "inputs": dict(sorted(raw.inputs.items())),
                "files": {
                    slot: placed(bundle, f"teams/{number:02d}/{safe_name(slot)}")
                    for slot, bundle in sorted(raw.files.items())
                },
                "read_as": dict(sorted(raw.read_as.items())),
                "overrides": dict(sorted(raw.overrides.items())),
            }
        teams.append({name: value for name, value in written.items() if value not in (None, {})})

    counted = set(files.values())
    for record in records:
        for part in parts_of(record):
            if part["sha256"] not in counted:
                counted.add(part["sha256"])
                files[f"kept/{record.seq}/{part['sha256'][:12]}/{safe_name(part['name'])}"] = part["sha256"]
    track = {
        "rulebook": state["rulebook"],
        "rulebook_version": state["version"],
        "title": state["title"],
        "seed": state["seed"],
        "rulings": dict(sorted(rulings_of(rulebook, state).items())),
        "reference": reference,
        "teams": teams,
    }
    return Contents(track, files)


def parts_of(record: Record) -> Iterator[Part]:
    """The stored files that a record names. What a judge typed, or a measure, is never one, whatever it looks like."""
    return _parts({name: value for name, value in record.payload.items() if name not in _ENTERED})


def _parts(value: Any) -> Iterator[Part]:
    if isinstance(value, dict) and value.keys() >= Part.__required_keys__:
        yield Part(name=value["name"], sha256=value["sha256"], size=value["size"])
    elif isinstance(value, dict | list):
        for inner in (value[key] for key in sorted(value)) if isinstance(value, dict) else value:
            yield from _parts(inner)
