"""Looks at an event's tracks in a fixed number of queries, and surveys only those that have changed."""

from __future__ import annotations

import logging
import threading
import time
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from uuid import UUID

from django.db.models import Max, OuterRef, Subquery
from django.utils import timezone

from competition.models import Event, Track
from judging.desk.models import Arrival
from judging.entry.models import Tablet
from judging.jobs.models import Job
from judging.ledger.models import Record
from judging.oversight.models import Proposal
from judging.oversight.watch import _OTHER_JOBS_LISTED_FOR
from judging.room import _waits
from judging.room._survey import Phase, Survey, survey_of

logger = logging.getLogger(__name__)

_MOST_KEPT = 200


@dataclass(frozen=True)
class _Kept:
    """`mark` stands for the track's ledger and jobs, and `setting` for what else decides whether it is ready."""

    survey: Survey
    mark: object
    setting: object
    at: float

    def holds(self, mark: object, setting: object) -> bool:
        return self.mark == mark and (self.setting == setting or not self.survey.phase.is_before_start)


_kept: dict[UUID, _Kept] = {}
# Viewers take turns, so that they share one survey, and judges' saves share the process with one of them at most.
_surveying = threading.Lock()


def look_at(event: Event, tracks: Sequence[Track], *, lag_s: float = 0) -> list[tuple[Survey, bool]]:
    """Each track's survey, and whether its board is frozen. One that is under `lag_s` old is not made again."""
    last = Record.objects.filter(track=OuterRef("pk")).order_by("-seq").values("hash")[:1]
    rows = event.tracks.annotate(head=Subquery(last)).values_list("pk", "head", "board__frozen", "board__stale")
    heads = {pk: rest for pk, *rest in rows}
    jobs, setting, passing = _unfinished_jobs(event), _setting(event), _outside_the_ledger(event)
    found = []
    for track in tracks:
        head, frozen, stale = heads[track.pk]
        survey = _survey(track, (head, jobs[track.pk]), setting, lag_s)
        waits = {**survey.waits, **+passing[track.pk], **({_waits.UNSCORABLE: 1} if stale else {})}
        found.append((replace(survey, waits=waits), bool(frozen)))
    return found


def _survey(track: Track, mark: object, setting: object, lag_s: float) -> Survey:
    # The mark was read first, so a change during the survey only makes the next look survey again.
    with _surveying:
        kept = _kept.get(track.uid)
        if kept is None or not (kept.holds(mark, setting) or time.monotonic() - kept.at < lag_s):
            if len(_kept) >= _MOST_KEPT:
                _kept.clear()
            try:
                survey = survey_of(track)
            except Exception:
                # One damaged track must not close the way to all the others. With no mark, it is tried again.
                logger.exception("Track %s could not be surveyed", track.pk)
                survey, mark = Survey(Phase.UNKNOWN, waits={_waits.UNREADABLE: 1}), None
            kept = _kept[track.uid] = _Kept(survey, mark, setting, time.monotonic())
        return kept.survey


def _unfinished_jobs(event: Event) -> dict[int, list[object]]:
    recently = timezone.now() - _OTHER_JOBS_LISTED_FOR
    jobs = Job.objects.filter(track__event=event, state__in=(Job.State.QUEUED, Job.State.RUNNING, Job.State.FAILED))
    found: dict[int, list[object]] = defaultdict(list)
    for track_id, pk, state, created_at in jobs.values_list("track", "pk", "state", "created_at"):
        found[track_id].append((pk, state == Job.State.FAILED, created_at > recently))
    return found


def _setting(event: Event) -> object:
    """The officials and their cards, and the last check-in, which can fault a team of another track."""
    roles = event.roles.filter(team=None).order_by("pk", "person__keys")
    officials = roles.values_list("name", "track", "seat", "person__name", "person__keys", "person__keys__revoked_at")
    return list(officials), Record.objects.filter(track__event=event, action="team.checked_in").aggregate(Max("pk"))


def _outside_the_ledger(event: Event) -> dict[int, Counter[_waits.Wait]]:
    found: dict[int, Counter[_waits.Wait]] = defaultdict(Counter)
    for track_id, waiting in Tablet.objects.filter(track__event=event, waiting__gt=0).values_list("track", "waiting"):
        found[track_id][_waits.UNSENT] += waiting
    sticks = Arrival.objects.filter(state=Arrival.State.SEALED, trial=False)
    for wait, rows in ((_waits.STICKS, sticks), (_waits.PROPOSALS, Proposal.objects.filter(state=Proposal.State.OPEN))):
        for track_id in rows.filter(track__event=event).values_list("track", flat=True):
            found[track_id][wait] += 1
    return found
