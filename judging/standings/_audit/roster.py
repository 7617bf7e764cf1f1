"""The tables of tracks, teams, divisions, runs and heats. What the ledger does not record of them is not checked."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from datetime import datetime
from functools import partial
from typing import Any

from django.db.models import F

from competition.models import Division, Heat, Run, Team, Track
from judging.ledger._moves import RERUN_RESTORED, RERUN_WITHDRAWN
from judging.ledger.actions import ROUNDS_OPENED
from judging.ledger.models import Record
from judging.standings._audit.case import Case, Fault, WayOut, about
from scoring.text import COMMA, Text

Rows = dict[int, dict[str, Any]]
_InRound = tuple[int, int]
"""A team's id or a heat's number, and the round."""

_OUT_OF_THE_WAY = 10**6
_DRAW, _RUNS, _HEAT = Text("draw", "抽签"), Text("runs", "上场"), Text("heat", "场次")
_LABELS = {
    "track_id": Text("track", "赛道"),
    "name": Text("name", "名称"),
    "division__name": Text("division", "组别"),
    "organisation": Text("organisation", "单位"),
    "removed": Text("registration", "报名状态"),
    "withdrawn": Text("withdrawal", "退赛状态"),
    "draw_number": _DRAW,
    "plot": _DRAW,
    "team_id": _RUNS,
    "round": _RUNS,
    "attempt": _RUNS,
    "replaced": _RUNS,
    "heat__number": _HEAT,
    "heat__round": _HEAT,
    "heat__starts_at": _HEAT,
}
_TEAM_DIFFERS = Text("The list of teams differs from the ledger: {what}.", "队伍名单与台账不符：{what}。")
_UNKNOWN = Text("The list of teams has a team or a run that the ledger lacks.", "队伍名单中有台账未记载的队伍或上场。")
_REHEARSAL_DIFFERS = Text("Whether this is a rehearsal differs from the ledger.", "本赛道是否属于演练，与台账不符。")
_TRACK_DIFFERS = Text("The track's title or rulebook differs from the ledger.", "赛道的名称或规则与台账不符。")


class _Roster:
    """The rows that a ledger calls for, by their ids. A column on which the ledger is silent is left out."""

    def __init__(self, case: Case) -> None:
        self.teams: Rows = {}
        self.runs: Rows = {}
        self._counting: dict[_InRound, int] = {}
        self._starts: dict[_InRound, datetime | None] = {}
        for record in case.records:
            self._take(record, case.track)
        for pk, run in self.runs.items():
            run["replaced"] = self._counting[run["team_id"], run["round"]] != pk
            counts = not (run["replaced"] or self.teams[run["team_id"]]["removed"])
            if counts and (heat := (run["heat__number"], run["round"])) in self._starts:
                run["heat__starts_at"], run["heat__round"] = self._starts[heat], run["round"]

    def _take(self, record: Record, track: Track) -> None:
        action, facts = record.action, record.payload
        if action == "team.registered":
            self.teams[facts["team"]] = {"track_id": track.pk, "removed": False, "withdrawn": False}
        if action in ("team.registered", "run.reopened") and record.run_id:
            self._open(record.run_id, facts["team"], facts.get("round", 1))
        for each in facts.get("opened", ()) if action in ("team.registered", ROUNDS_OPENED) else ():
            self._open(each["run"], each["team"], each["round"])
        if action in ("team.registered", "team.changed"):
            named = {"name": facts["name"], "division__name": facts["division"], "organisation": facts["organisation"]}
            self.teams[facts["team"]] |= named
        elif action == "team.removed":
            self.teams[facts["team"]]["removed"] = True
        elif action == "team.withdrawn":
            self.teams[facts["team"]]["withdrawn"] = facts["withdrawn"]
        elif action in (RERUN_WITHDRAWN, RERUN_RESTORED):
            self._counting[facts["team"], facts.get("round", 1)] = facts["restores"]
        elif action == "draw.made":
            places = {each["team"]: (each["number"], each["plot"]) for each in facts["order"]}
            for pk, team in self._present():
                team["draw_number"], team["plot"] = places.get(pk, (None, ""))
        elif action == "heats.set":
            numbers = {(each["team"], each.get("round", 1)): each["heat"] for each in facts["heats"]}
            for turn, pk in self._counting.items():
                if not self.teams[turn[0]]["removed"]:
                    self.runs[pk]["heat__number"] = numbers.get(turn)
            self._starts = {(each["heat"], each.get("round", 1)): _moment(each["starts_at"]) for each in facts["heats"]}

    def _open(self, pk: int, team_id: int, number: int) -> None:
        attempt = 1 + sum((run["team_id"], run["round"]) == (team_id, number) for run in self.runs.values())
        self.runs[pk] = {"team_id": team_id, "round": number, "attempt": attempt, "heat__number": None}
        self._counting[team_id, number] = pk

    def _present(self) -> list[tuple[int, dict[str, Any]]]:
        return [(pk, team) for pk, team in self.teams.items() if not team["removed"]]


def roster_faults(case: Case) -> Iterator[Fault]:
    state, row = case.state, Track.objects.filter(pk=case.track.pk)
    named = {"title": state["title"], "rulebook": state["rulebook"], "rulebook_version": state["version"]}
    named["rule_file"] = state["rules"] or ""
    if not row.filter(**named).exists():
        yield Fault(_TRACK_DIFFERS, partial(row.update, **named))
    if row.filter(event__rehearsal_of=None).exists() == case.records[0].payload.get("rehearsal", False):
        yield Fault(_REHEARSAL_DIFFERS, way_out=WayOut.RESTORE)
    wanted = _Roster(case)
    mend = partial(_rewrite, case.track, wanted)
    differing: dict[int, list[Text]] = {}
    for model, rows in ((Team, wanted.teams), (Run, wanted.runs)):
        columns = {name for each in rows.values() for name in each}
        stored = {each["pk"]: each for each in model.objects.filter(pk__in=rows).values("pk", *columns)}
        for pk, each in rows.items():
            labels = [_LABELS[name] for name, value in each.items() if pk not in stored or stored[pk][name] != value]
            differing.setdefault(each.get("team_id", pk), []).extend(labels)
    for pk, labels in differing.items():
        if labels:
            what = COMMA.join(dict.fromkeys(labels))
            yield Fault(about(wanted.teams[pk]["name"], _TEAM_DIFFERS.format(what=what)), mend)
    teams = case.track.teams.filter(removed=False)
    strangers = [
        *teams.exclude(pk__in=wanted.teams).values_list("name", flat=True),
        *Run.objects.filter(team__in=teams, replaced=False)
        .exclude(pk__in=wanted.runs)
        .values_list("team__name", flat=True),
    ]
    yield from (Fault(about(name, _UNKNOWN), mend) for name in dict.fromkeys(strangers))


def _moment(written: str | None) -> datetime | None:
    return datetime.fromisoformat(written) if written else None


def _rewrite(track: Track, wanted: _Roster) -> None:
    # First out of each other's way, since two rows may hold each other's unique values.
    (track.teams.all() | Team.objects.filter(pk__in=wanted.teams)).update(removed=True)
    runs = Run.objects.filter(team__in=wanted.teams) | Run.objects.filter(pk__in=wanted.runs)
    runs.update(replaced=True, attempt=F("pk") + _OUT_OF_THE_WAY)
    for pk, team in wanted.teams.items():
        name = team["division__name"]
        division = Division.objects.get_or_create(track=track, name=name)[0] if name else None
        Team.objects.update_or_create(pk=pk, defaults=_own(team) | {"division": division})
    for pk, run in wanted.runs.items():
        number = run["heat__number"]
        heat = Heat.objects.get_or_create(track=track, round=run["round"], number=number)[0] if number else None
        if heat and "heat__starts_at" in run:
            Heat.objects.filter(pk=heat.pk).update(starts_at=run["heat__starts_at"])
        Run.objects.update_or_create(pk=pk, defaults=_own(run) | {"heat": heat})
    track.heats.filter(runs=None).delete()


def _own(row: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in row.items() if "__" not in name}
