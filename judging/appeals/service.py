"""Files and decides appeals. None of this moves a score: an upheld appeal is carried out by a previewed change."""

from __future__ import annotations

import uuid
from collections.abc import Sequence
from datetime import datetime

from django.utils import timezone

from competition.errors import Refused
from competition.models import Person, Run, Track
from judging.appeals.cases import Appeal, Verdict, _lines_of, appeals_of
from judging.files.bundles import Part
from judging.ledger.writer import TRACK_IS_FINAL, writing
from scoring.admission import unknown_key
from scoring.findings import Problem
from scoring.text import Text

_PAST = Text("The deadline has already passed. Choose a later one.", "该期限已过。请选择更晚的时间。")
_DECIDED = Text("This appeal has already been decided.", "该申诉已有裁决。")
_NOTHING_TO_DO = Text("This appeal is not waiting to be carried out.", "该申诉没有待执行的裁决。")
_NO_FILE = Text("Choose at least one file.", "请至少选择一个文件。")


def file_appeal(
    *,
    run: Run,
    line: str | None,
    appellant: str,
    grounds: str,
    deadline: datetime,
    attachments: Sequence[Part] = (),
    uid: uuid.UUID,
    by: Person,
) -> int:
    """Returns the appeal's number. `line` is None for the whole run; `deadline` is for the decision."""
    keys = [each.key for each in _lines_of(run.track.rules)]
    if line is not None and line not in keys:
        raise unknown_key(line, keys, field="line")
    with writing(run.track, by=by) as ledger:
        facts = {"line": line, "appellant": appellant, "attachments": list(attachments)}
        if earlier := ledger.repeated(uid, "appeal.filed", facts, run=run, reason=grounds):
            return int(earlier.payload["appeal"])
        if deadline <= timezone.now():
            raise Problem(_PAST, field="deadline", code="past")
        number = len(appeals_of(run.track)) + 1
        payload = facts | {"appeal": number, "deadline": deadline.isoformat()}
        ledger.append("appeal.filed", payload, run=run, reason=grounds, uid=uid)
    return number


def attach(*, appeal: Appeal, attachments: Sequence[Part], uid: uuid.UUID, by: Person) -> None:
    if not attachments:
        raise Problem(_NO_FILE, field="attachments", code="no_file")
    payload = {"appeal": appeal.number, "attachments": list(attachments)}
    with writing(appeal.run.track, by=by) as ledger:
        if not ledger.repeated(uid, "appeal.attached", payload, run=appeal.run):
            _require_undecided(ledger.track, appeal)
            ledger.append("appeal.attached", payload, run=appeal.run, uid=uid)


def decide(*, appeal: Appeal, verdict: Verdict, reasons: str, uid: uuid.UUID, by: Person) -> None:
    """On a final track an appeal can be dismissed, but upheld only after reopening."""
    payload = {"appeal": appeal.number, "verdict": verdict.value}
    with writing(appeal.run.track, by=by) as ledger:
        if not ledger.repeated(uid, "appeal.decided", payload, run=appeal.run, reason=reasons):
            _require_undecided(ledger.track, appeal)
            if verdict is Verdict.UPHELD and ledger.state["final"]:
                raise Refused(TRACK_IS_FINAL, code="final")
            ledger.append("appeal.decided", payload, run=appeal.run, reason=reasons, uid=uid)


def close_upheld(*, appeal: Appeal, reason: str, uid: uuid.UUID, by: Person) -> None:
    """For an upheld appeal that calls for no further change to the results."""
    payload = {"appeal": appeal.number}
    with writing(appeal.run.track, by=by) as ledger:
        if not ledger.repeated(uid, "appeal.remedied", payload, run=appeal.run, reason=reason):
            if not _as_it_stands(ledger.track, appeal).awaits_remedy:
                raise Refused(_NOTHING_TO_DO, code="not_upheld")
            ledger.append("appeal.remedied", payload, run=appeal.run, reason=reason, uid=uid)


def _as_it_stands(track: Track, appeal: Appeal) -> Appeal:
    return appeals_of(track)[appeal.number - 1]


def _require_undecided(track: Track, appeal: Appeal) -> None:
    if _as_it_stands(track, appeal).decision:
        raise Refused(_DECIDED, code="decided")
