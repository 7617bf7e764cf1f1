"""All that the desk is shown of an arrival before it hands it in: the proposals, the verdicts and the cautions."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from django.utils import timezone

from competition.language import say
from competition.models import Team
from judging.desk._rounds import guess_round
from judging.desk.arrivals import slots_for
from judging.desk.contents import Candidate, contents_of
from judging.desk.listing import slots_taking
from judging.desk.models import Arrival
from judging.desk.slot_choice import guess_slots
from judging.desk.team_names import TeamGuess, guess_team
from judging.desk.verdicts import _UNTRIED, WRONG_FORM, _trial_verdict, verdict_on
from judging.files.bundles import Bundle
from judging.ledger.facts import cell_value, clocked_time_s, counting_runs, files_of, setup_of
from judging.ledger.reader import current_state
from judging.ledger.state import STARTED_AT, HandIn, RunState, TrackState
from judging.ledger.writer import TRACK_IS_FINAL
from scoring.admission import Setup
from scoring.fields import FileSlot
from scoring.formulas._scope import round_label
from scoring.rulebook import Rulebook
from scoring.text import COMMA, Text

_MOST_NAMED = 30

_OWN_CARD = Text("The team's own page.", "本队专用页面。")
_SAME_FILE = Text(
    "One of the files is the same as one that {team} handed in. Choose the team.",
    "其中有文件与“{team}”此前提交的相同，请选择队伍。",
)
_NAMES_ANOTHER = Text("The file names point to {team}, not to this team.", "文件名指向“{team}”，而不是所选队伍。")
_VOIDED = Text(
    "The head judge voided the hand-in of these files. Hand them in rightly, at their first time, or discard them.",
    "裁判长已作废这批文件的提交。可按原接收时间重新提交，或放弃。",
)
_REPLACES = Text("It replaces {name}, which is kept.", "将取代此前提交的 {name}（原文件仍保留）。")
_UNCHANGED = Text("The team has already handed in this very file.", "该队已提交过完全相同的文件。")
_OTHER_ROUND = Text("The team handed in this very file for another round.", "该队已在另一轮提交过完全相同的文件。")
_ALSO_FROM = Text("The very same file was handed in by {teams}.", "{teams} 提交过完全相同的文件。")
_STOPS = Text("This hand-in stops the clock at {new}.", "本次提交将停止计时，比赛用时为 {new}。")
_MOVES = Text(
    "The last hand-in counts: the team's time changes from {old} to {new}.",
    "以最后一次提交为准：比赛用时将由 {old} 变为 {new}。",
)
_NOT_STARTED = Text(
    "No judge has started this run's clock, so this hand-in sets no time yet.",
    "裁判员尚未开始计时，本次提交暂不产生比赛用时。",
)


def review(arrival: Arrival, chosen: Team | None = None, in_round: int | None = None) -> dict[str, Any]:
    """In the reader's language. `chosen` and `in_round` are what the desk has picked in place of the proposals."""
    track, state = arrival.track, current_state(arrival.track)
    setup, contents = setup_of(state), contents_of(arrival, state)
    slots = slots_for(track, arrival.team)
    # A team's own page learns nothing of the others.
    teams = [arrival.team] if arrival.team else list(track.teams.filter(removed=False).select_related("squad"))
    runs = {team: found for team in teams if (found := _runs_of(state, team))}
    held = {team: [bundle for run in own.values() for bundle in files_of(run).values()] for team, own in runs.items()}
    guess = TeamGuess(arrival.team, _OWN_CARD) if arrival.team else _guess(arrival, contents.candidates, held)
    team = arrival.team or chosen or guess.team
    own = [each for each in contents.candidates if guess_team([each.path], teams).team in (None, team)]
    guesses = guess_slots(own if team and own else contents.candidates, slots, teams)
    rounds = runs.get(team, {}) if team and not arrival.trial else {}
    brought = {name for name, each in guesses.items() if each.path}
    number, why = (
        guess_round(setup.rulebook, list(rounds.values()), slots, brought) if len(rounds) > 1 else (1, Text.of(""))
    )
    if in_round and in_round <= len(rounds) and in_round != number:
        number, why = in_round, Text.of("")
    run_id = list(rounds)[number - 1] if rounds and number else None
    run = rounds[run_id] if run_id else None
    return {
        "id": arrival.pk,
        "state": arrival.state,
        "trial": arrival.trial,
        "received_at": arrival.received_at,
        "received_text": timezone.localtime(arrival.received_at, track.event.zone).strftime("%H:%M:%S"),
        "files": [
            {"path": file["path"], "size": file["size"], "copied": bool(file["sha256"])} for file in arrival.files
        ],
        "left_out": arrival.left_out[:_MOST_NAMED],
        "left_out_count": len(arrival.left_out),
        "checking": contents.checking,
        "team": team.pk if team else None,
        "team_why": say(guess.why) if team == guess.team else "",
        "teams": [
            {"id": each.pk, "label": say(_label(each)), "name": each.name, "likely": each in guess.likely}
            | {"run": run_id if each == team and run_id else next(iter(runs[each]))}
            for each in held
        ],
        "round": number,
        "round_why": say(why),
        "rounds": [say(round_label(at)) for at in range(len(rounds))] if len(rounds) > 1 else [],
        "cautions": [say(caution) for caution in _cautions(arrival, state, team, guess)],
        "clock": _clock(track.rules, run, arrival) if run else None,
        "slots": [
            {
                "name": slot.name,
                "label": say(slot.label),
                "from_organiser": slot.from_organiser,
                "proposed": guesses[slot.name].path,
                "ask": guesses[slot.name].ask,
                "why": say(guesses[slot.name].why or Text.of("")),
                "options": [
                    _option(each, slot, None if arrival.trial else setup, team, held, run)
                    for each in contents.candidates
                ],
            }
            for slot in slots
        ],
    }


def clock_text(seconds: float) -> str:
    minutes, tenths = divmod(round(seconds * 10), 600)
    return f"{minutes // 60}:{minutes % 60:02}:{tenths / 10:04.1f}"


def _runs_of(state: TrackState, team: Team) -> dict[int, RunState]:
    """By id, in the order of the rounds."""
    found = state["teams"].get(str(team.pk))
    return {each: state["runs"][str(each)] for each in counting_runs(state, found)} if found else {}


def _guess(arrival: Arrival, candidates: Sequence[Candidate], held: Mapping[Team, Sequence[Bundle]]) -> TeamGuess:
    guess = guess_team([*(file["path"] for file in arrival.files), *(each.path for each in candidates)], list(held))
    owners = {team for each in candidates for team in _holders(each.bundle, held)}
    if guess.team is None and len(owners) == 1 and (not guess.likely or owners <= set(guess.likely)):
        # Teams do share a template or a sample, so this is a hint and the desk is still asked.
        return TeamGuess(None, _SAME_FILE.format(team=next(iter(owners))), [*owners])
    return guess


def _holders(bundle: Bundle, held: Mapping[Team, Sequence[Bundle]]) -> list[Team]:
    return [team for team, files in held.items() if _hashes(bundle) in map(_hashes, files)]


def _hashes(bundle: Bundle) -> set[str]:
    return {part["sha256"] for part in bundle["parts"]}


def _label(team: Team) -> Text:
    draw = Text("No. {n}", "{n} 号").format(n=team.draw_number) if team.draw_number else ""
    plot = Text("plot {plot}", "地块 {plot}").format(plot=team.plot) if team.plot else ""
    return Text.of(" · ").join(piece for piece in (draw, team.name, team.organisation, plot) if piece)


def _cautions(arrival: Arrival, state: TrackState, team: Team | None, guess: TeamGuess) -> Iterator[Text]:
    if state["final"] and not arrival.trial:
        yield TRACK_IS_FINAL
    if arrival.voided:
        yield _VOIDED
    if team and guess.team not in (None, team):
        yield _NAMES_ANOTHER.format(team=guess.team)


def _clock(rulebook: Rulebook, run: RunState, arrival: Arrival) -> dict[str, Any] | None:
    """What handing in one of the team's own files would do to its time."""
    if not rulebook.hand_in_stops_clock:
        return None
    if not cell_value(run, STARTED_AT):
        return {"text": say(_NOT_STARTED), "moves": False}
    this = HandIn(seq=2**31, received_at=arrival.received_at.isoformat(), stops_clock=True, files={}, void=False)
    after = run.copy()
    after["hand_ins"] = [*run["hand_ins"], this]
    old, new = clocked_time_s(rulebook, run), clocked_time_s(rulebook, after)
    if new is None or new == old:
        return None
    message = (_MOVES if old else _STOPS).format(old=clock_text(float(old or 0)), new=clock_text(float(new)))
    return {"text": say(message), "moves": bool(old)}


def _option(
    candidate: Candidate,
    slot: FileSlot,
    setup: Setup | None,
    team: Team | None,
    held: Mapping[Team, Sequence[Bundle]],
    run: RunState | None,
) -> dict[str, Any]:
    """A trial has no `setup`, and replaces nothing."""
    outcome = candidate.outcomes.get(slot.name)
    if outcome is None:
        verdict = _UNTRIED if slots_taking(candidate.path, [slot]) else WRONG_FORM
    else:
        verdict = verdict_on(outcome, setup) if setup else _trial_verdict(outcome)
    cautions = []
    here = files_of(run) if run else {}
    if standing := here.get(slot.name):
        unchanged = _hashes(standing) == _hashes(candidate.bundle)
        cautions.append(_UNCHANGED if unchanged else _REPLACES.format(name=standing["name"]))
    if (
        run
        and team in _holders(candidate.bundle, held)
        and _hashes(candidate.bundle) not in map(_hashes, here.values())
    ):
        cautions.append(_OTHER_ROUND)
    if team and (others := [other.name for other in _holders(candidate.bundle, held) if other != team]):
        cautions.append(_ALSO_FROM.format(teams=COMMA.join(others)))
    return {
        "path": candidate.path,
        "tone": verdict.tone,
        "verdict": say(verdict.label),
        "notes": [say(note) for note in verdict.notes],
        "cautions": [say(caution) for caution in cautions],
    }
