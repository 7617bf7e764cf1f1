"""What one judge's tablet is told about a track, and the note that it is still there."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import timedelta
from functools import partial
from random import Random
from typing import Any

from django.db.models import F
from django.urls import reverse
from django.utils import timezone
from django.utils.crypto import salted_hmac

from competition.access import Can, allows
from competition.models import Person, Run, Track
from competition.organiser import check_in
from judging.entry import cells
from judging.entry._slips import shared_tallies, unclocked
from judging.entry.form import form_facts
from judging.entry.models import Tablet
from judging.entry.photos import latest_photos
from judging.ledger.facts import cell_value, clocked_time_s, inputs_of, rulebook_in, setup_of, turns
from judging.ledger.reader import current_state
from judging.ledger.state import STARTED_AT, STATUS, RunState, TrackState
from scoring.exact import plain
from scoring.rulebook import Rulebook

_HEARD_EVERY = timedelta(seconds=5)
_PRESENT_FOR = timedelta(seconds=20)


def note_heard(*, track: Track, device: str, by: Person, waiting: int, on_run: int | None = None) -> None:
    """Most polls write nothing: each write waits for the disk."""
    now = timezone.now()
    facts = {"track": track, "device": device, "person": by, "waiting": waiting, "on_run": on_run}
    if not Tablet.objects.filter(heard_at__range=(now - _HEARD_EVERY, now), **facts).exists():
        Tablet.objects.update_or_create(track=track, device=device, defaults=facts | {"heard_at": now})


def tablet_state(track: Track, person: Person, device: str) -> dict[str, Any]:
    """Holds no score and no reference, and of a panel's marks only those that `person` may see."""
    state = current_state(track)
    rulebook = rulebook_in(state)
    counting = Run.objects.filter(pk__in=[turn.run_id for turn in turns(state)])
    order = ("round", F("heat__number").asc(nulls_last=True), F("team__draw_number").asc(nulls_last=True), "team")
    photos = latest_photos(track)
    check_ins = {each.team.pk: each for each in check_in.standings(track)}
    present = track.tablets.filter(heard_at__gt=timezone.now() - _PRESENT_FOR).exclude(device=device)
    company = list(present.values_list("on_run", "person__name"))
    runs = [
        _about(track, state, run)
        | {"check_in": _check_in(check_ins.get(run.team_id))}
        | {"others": [name for run_id, name in company if run_id == run.pk]}
        | _entered(track, state, state["runs"][str(run.pk)], person, device)
        | {"photos": {place: reverse("entry-photo", args=[run.pk, sha256]) for place, sha256 in photos[run.pk].items()}}
        | {"record": reverse("run-record", args=[run.pk]) if allows(person, Can.RECORD, track) else None}
        for run in counting.select_related("team__division__track", "heat").order_by(*order)
    ]
    now_ms = round(timezone.now().timestamp() * 1000)
    form = form_facts(rulebook, partial(cells.may_use_seat, person, track))
    mark = {"seq": state["seq"], "hash": state["head"]}
    return mark | {"now_ms": now_ms, "final": state["final"], "form": form, "runs": runs}


def drawn_inputs(track: Track, run: Run) -> Mapping[str, Any]:
    """The run's lots. They follow from the server's secret key, so every tablet, and a restored server, agrees."""
    if track.rules.fresh_inputs is None:
        return {}
    whose = f"{track.uid}/{run.team_id}/{run.attempt}" + (f"/{run.round}" if run.round > 1 else "")
    lot = salted_hmac("fieldjudge.fresh-inputs", whose, algorithm="sha256")
    return track.rules.fresh_inputs(Random(lot.digest()))


def _about(track: Track, state: TrackState, run: Run) -> dict[str, Any]:
    team, moved = run.team, state["runs"][str(run.pk)].get("moved")
    return {
        "id": run.pk,
        "team_id": team.pk,
        "moved": moved and {"seq": moved["seq"], "other": moved["other"]},
        "team": team.name,
        "organisation": team.organisation,
        "division": team.division.label.dump() if team.division else None,
        "draw_number": team.draw_number,
        "plot": team.plot,
        "heat": run.heat.number if run.heat else None,
        "round": run.round,
        "attempt": run.attempt,
        "disqualified": "disqualified" in state["teams"][str(team.pk)],
        "withdrawn": state["teams"][str(team.pk)]["withdrawn"],
        "drawn": drawn_inputs(track, Run.objects.get(pk=moved["lots"]) if moved else run),
    }


def _check_in(standing: check_in.Standing | None) -> dict[str, Any] | None:
    """None for a team that is admitted."""
    if standing is None or standing.is_admitted:
        return None
    return {"label": standing.label.dump(), "faults": [each.message.dump() for each in standing.faults]}


def _entered(track: Track, state: TrackState, run: RunState, person: Person, device: str) -> dict[str, Any]:
    rulebook = rulebook_in(state)
    declared = cells.declared(rulebook)
    values = _values(rulebook, run)
    seats = {name: seat for name, (_, _, seat) in declared.items() if seat is not None}
    hidden = {name for name, seat in seats.items() if not cells.may_use_seat(person, track, seat)}
    disputed = {name: others for name, others in run["disputed"].items() if name in values and name not in hidden}
    clocked_s = clocked_time_s(rulebook, run)
    return {
        "values": {name: value for name, value in values.items() if name not in hidden and value is not None},
        "confirmed": run["confirmed"] is not None,
        "disputed": list(disputed),
        "slips": [each.dump() for each in (*shared_tallies(rulebook, run), *unclocked(rulebook, run))],
        "own": {name: each["value"] for name in disputed for each in disputed[name] if each["device"] == device},
        "start_seq": run["cells"][STARTED_AT]["seq"] if STARTED_AT in run["cells"] else 0,
        "clocked_s": None if clocked_s is None else plain(clocked_s),
        "marked": [name for name in seats if cells.is_complete(declared[name][1], values[name])],
        "dropped": _dropped(rulebook, state, run) if allows(person, Can.DECIDE, track) else {},
    }


def _values(rulebook: Rulebook, run: RunState) -> dict[str, Any]:
    """By cell. An imported panel is one value in the ledger, and is parted here into its seats."""
    inputs = inputs_of(rulebook, run)
    values = {name: cell_value(run, name) for name in (STATUS, STARTED_AT)}
    for name, (source, _, seat) in cells.declared(rulebook).items():
        marks = inputs.get(source.name)
        if seat is None:
            values[name] = cell_value(run, name)
        else:
            values[name] = marks[seat - 1] if isinstance(marks, list) and seat <= len(marks) else None
    return values


def _dropped(rulebook: Rulebook, state: TrackState, run: RunState) -> dict[str, list[tuple[int, int]]]:
    inputs = inputs_of(rulebook, run)
    return {
        each.name: sorted(each.dropped(each.kind.parse(inputs[each.name]), setup_of(state)))
        for each in rulebook.inputs
        if each.dropped and cells.is_complete(each.kind, inputs.get(each.name))
    }
