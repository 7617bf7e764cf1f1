"""Picks the decisions out of a track's ledger, and puts them into words for the papers."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from django.utils import timezone

from competition.models import Track
from judging.ledger._moves import MOVES, holder_of
from judging.ledger.actions import ACTIONS, apply
from judging.ledger.facts import lapsed_overrides, lapsed_ruled_files, rulebook_in, turns
from judging.ledger.models import Record, genesis_hash
from judging.ledger.state import STATUS, TrackState, empty_track
from judging.oversight.history import Change, account_of
from judging.sheets._story import Decision, has_secrets, is_setback
from scoring.formulas._scope import round_label
from scoring.rulebook import Rulebook
from scoring.text import COMMA, Text

_APPEALS = ("appeal.filed", "appeal.decided", "appeal.remedied")
_OPENING = ("team.registered", "run.reopened")
# These speak of a team whichever of its runs counts.
_OF_THE_TEAM = ("appeal.", "team.", "run.reopened", "rerun.")
_LAPSED = Text("No longer counts: its files have been replaced.", "已失效：所依据的文件已被更换。")


def decisions_of(track: Track, state: TrackState) -> list[Decision]:
    """Oldest first, up to the last record of `state`."""
    rulebook, records = rulebook_in(state), list(track.records.filter(seq__lte=state["seq"]))
    moves = [each for each in records if each.action in MOVES]
    opened = [each.payload | {"run": each.run_id} for each in records if each.action in _OPENING]
    opened += [run for each in records for run in each.payload.get("opened", ())]
    owners = {each["run"]: each["team"] for each in opened}
    rounds = {each["run"]: round_label(each.get("round", 1) - 1) for each in opened}
    counting, lapsed = {turn.run_id for turn in turns(state)}, _lapsed(rulebook, state)
    before, names, decisions = empty_track(genesis_hash(track)), {}, []
    with timezone.override(track.event.zone):
        for record in records:
            if record.action in ("team.registered", "team.changed"):
                names[record.payload["team"]] = record.payload["name"]
            if _is_decision(record):
                runs = [record.run_id, record.payload["to"]] if record.action in MOVES else [holder_of(record, moves)]
                teams = {owners[run]: run for run in runs if run}
                then = rulebook_in(before)
                between = [names[team] for team in teams]
                details = _details(then, before, record, between)
                if then.has_rounds and teams and not record.action.startswith("team."):
                    details.insert(0, COMMA.join(dict.fromkeys(rounds[run] for run in runs if run)))
                lasting = record.action.startswith(_OF_THE_TEAM)
                decision = Decision(
                    record,
                    ACTIONS[record.action].label,
                    {
                        team: state["teams"][str(team)]["name"] if str(team) in state["teams"] else names[team]
                        for team in teams
                    },
                    frozenset(team for team, run in teams.items() if lasting or run in counting),
                    [*details, *([_LAPSED] if record.seq in lapsed else [])],
                    _is_secret(rulebook, record) or _is_secret(then, record),
                )
                decisions.append(decision)
            apply(before, record)
    return decisions


def _is_decision(record: Record) -> bool:
    """Whatever changed the track with a reason, a status that a judge entered, and appeals."""
    if record.action == "entry.made" and is_setback(record.payload["values"].get(STATUS)):
        return True
    return record.action in _APPEALS or bool(record.reason and ACTIONS[record.action].effect)


def _details(rulebook: Rulebook, before: TrackState, record: Record, teams: Sequence[str]) -> list[Text]:
    """What a move or a void took away may be another team's, so it is not listed."""
    if record.action in MOVES:
        return [Text("Between {teams}", "涉及 {teams}").format(teams=COMMA.join(teams))]
    if record.action == "entry.made" and not record.reason:
        record = Record(action=record.action, run_id=record.run_id, payload={"values": _status_only(record)})
    changes = account_of(rulebook, before, record).changes
    return [_sentence(each) for each in (changes[:1] if record.action == "hand_in.voided" else changes)]


def _status_only(record: Record) -> dict[str, object]:
    return {STATUS: record.payload["values"][STATUS]}


def _sentence(change: Change) -> Text:
    value = change.new if change.old is None else Text.of(" → ").join((change.old, change.new))
    return Text(": ", "：").join((change.label, value))


def _is_secret(rulebook: Rulebook, record: Record) -> bool:
    facts: Mapping[str, Mapping[str, object]] = record.payload
    if record.action == "entry.made" and not record.reason:
        return False
    if record.action == "appeal.remedied":
        # It repeats the reason of the change that carried the appeal out.
        return has_secrets(rulebook)
    if record.action in MOVES:
        return False
    named = {name for key in ("values", "disputed", "settles", "overrides") for name in facts.get(key, ())}
    secret = {each.name for each in rulebook.inputs if each.confidential}
    secret |= {each.name for each in rulebook.measures if each.confidential}
    return record.action == "reference.set" or bool(named & secret)


def _lapsed(rulebook: Rulebook, state: TrackState) -> set[int]:
    """The records of overrides and referees' files that have outlived the files they were made on."""
    seqs = set()
    for run in state["runs"].values():
        seqs |= {run["overrides"][name]["seq"] for name in lapsed_overrides(rulebook, run)}
        seqs |= {run["ruled_files"][slot]["seq"] for slot in lapsed_ruled_files(rulebook, run)}
    return seqs
