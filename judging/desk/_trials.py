"""What a team's tries of its files may cost. They are stored like any upload, and checked while no real work waits."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import timedelta

from django.db.models import F
from django.utils import timezone

from competition.errors import Refused
from competition.models import Team
from competition.roster import locked
from judging.desk.models import Arrival, StickFile
from judging.jobs.models import Job
from judging.jobs.queue import Work, ensure_jobs, find_jobs
from judging.uploads.service import check_room
from scoring.text import Text

TRIALS_AN_HOUR = 20
CHECKS_A_TRIAL = 60
BYTES_A_TEAM = 2**30
_LEFT_FOR_HAND_INS = 4 * 2**30
_UNDER_WAY_FOR = timedelta(hours=1)

_TOO_OFTEN = Text(
    "Your team has tried files {most} times in the last hour. Try again in {minutes} min.",
    "本队在最近一小时内已试读 {most} 次。请 {minutes} 分钟后再试。",
)
_TOO_MUCH = Text(
    "These files need {size:,.0f} MB, and your team has {left:,.0f} MB left for trying files. "
    "Try a smaller export made with the same settings.",
    "这些文件需要 {size:,.0f} MB，本队的试读空间仅剩 {left:,.0f} MB。请用相同的设置导出较小的文件再试。",
)
_TOO_MANY = Text(
    "One try takes up to {most} files and {most} choices. Start a new one, with fewer files if need be.",
    "每次试读最多 {most} 个文件、{most} 次选择。请重新试读，必要时减少文件。",
)


def admit(team: Team, files: Sequence[StickFile]) -> None:
    """Refuses a new trial that the team has no turn or no room for."""
    hour_ago = timezone.now() - timedelta(hours=1)
    recent = list(Arrival.objects.filter(team=team, trial=True, received_at__gt=hour_ago).only("received_at"))
    if len(recent) >= TRIALS_AN_HOUR:
        minutes = (recent[-TRIALS_AN_HOUR].received_at - hour_ago) // timedelta(minutes=1) + 1
        raise Refused(_TOO_OFTEN.format(most=TRIALS_AN_HOUR, minutes=minutes), code="too_often")
    if len(files) > CHECKS_A_TRIAL:
        raise Refused(_TOO_MANY.format(most=CHECKS_A_TRIAL), code="too_many")
    _require_room(team, sum(file["size"] for file in files))
    check_room(files[0]["path"], sum(file["size"] for file in files), spare=_LEFT_FOR_HAND_INS)


def charge_unpacking(trial: Arrival, size: int) -> None:
    assert trial.team is not None
    _require_room(trial.team, size)
    Arrival.objects.filter(pk=trial.pk).update(unpacked_bytes=F("unpacked_bytes") + size)


def jobs_in_turn(trial: Arrival, works: Sequence[Work]) -> dict[str, Job]:
    """The jobs that exist, by key. One more is queued if the workers are idle; the page asks again for the rest."""
    jobs = find_jobs(trial.track, works)
    work = next((work for work in works if work.key not in jobs), None)
    busy = Job.objects.filter(state__in=[Job.State.QUEUED, Job.State.RUNNING])
    if work is None or busy.exists():
        return jobs
    with locked(trial.track):
        if busy.exists():
            return jobs
        allowed = Arrival.objects.filter(pk=trial.pk, checks__lt=CHECKS_A_TRIAL)
        if "read_as" in work.spec and not allowed.update(checks=F("checks") + 1):
            raise Refused(_TOO_MANY.format(most=CHECKS_A_TRIAL), code="too_many")
        return jobs | ensure_jobs(trial.track, [work])


def _require_room(team: Team, size: int) -> None:
    """A file counts once however often it was tried, and one that was given up before its copy not at all."""
    trials, since = Arrival.objects.filter(team=team, trial=True), timezone.now() - _UNDER_WAY_FOR
    sizes = {
        file["sha256"] or (trial.pk, file["path"]): file["size"]
        for trial in trials
        for file in trial.files
        if file["sha256"] or (trial.state != Arrival.State.DISCARDED and trial.received_at > since)
    }
    left = max(0, BYTES_A_TEAM - sum(sizes.values()) - sum(trial.unpacked_bytes for trial in trials))
    if size > left:
        raise Refused(_TOO_MUCH.format(size=max(1, size / 2**20), left=left // 2**20), code="too_large")
