"""Takes signatures and refusals into the ledger. Each names the content that was shown, and covers its facts."""

from __future__ import annotations

import uuid
from collections.abc import Mapping, Sequence
from typing import IO, Any

from django.core.exceptions import PermissionDenied

from competition.access import Can, allows, roles_in
from competition.errors import Refused
from competition.models import Person, RoleName, Run, Track
from judging.files.bundles import Part
from judging.ledger.models import Record
from judging.ledger.writer import Ledger, id_reused, writing
from judging.sheets._subjects import subject
from judging.sheets.content.source import Source
from judging.sheets.kinds import SIGNED_PAPERS, Paper, Signer
from judging.sheets.models import Revision
from judging.sheets.pictures import store_scan, store_strokes
from judging.sheets.revisions import is_current, why_unsignable
from judging.sheets.signatures import DRAWN, REFUSED, SCANNED, SIGNED, Signatures
from judging.standings.models import Board
from judging.standings.results import track_results
from scoring.findings import Problem
from scoring.kinds import Words
from scoring.text import Text

_OWN_HAND = {Signer.REFEREE: {RoleName.JUDGE, RoleName.HEAD_JUDGE}, Signer.NOTARY: {RoleName.NOTARY}}
SUPERSEDED = Text(
    "Revision {n} is superseded, so nothing was recorded. Read the current revision and sign that.",
    "第 {n} 版已作废，本次未作记录。请核对当前版本后再签字。",
)


def may_draw(person: Person, run: Run, signer: Signer) -> bool:
    """A team signs on its own page or on an official's tablet. A referee and a notary sign on their own."""
    return signer is Signer.TEAM or person.is_owner or signs_in_own_name(person, run, signer)


def signs_in_own_name(person: Person, run: Run, signer: Signer) -> bool:
    return any(role.name in _OWN_HAND.get(signer, ()) for role in roles_in(person, run))


def sign(*, revision: Revision, signer: Signer, name: str, strokes: str, uid: uuid.UUID, by: Person) -> Record:
    """`name` is that of whoever holds the pen, where that is not `by`."""
    run = _admit(revision, by, own_team=signer is Signer.TEAM)
    if not may_draw(by, run, signer):
        raise PermissionDenied
    signers = {signer: by.name if signs_in_own_name(by, run, signer) else name}
    return _record(SIGNED, revision, signers, {"method": DRAWN, "picture": store_strokes(strokes)}, uid=uid, by=by)


def file_scan(
    *, revision: Revision, signers: Mapping[Signer, str], name: str, scan: IO[bytes], uid: uuid.UUID, by: Person
) -> Record:
    """`by` vouches that the scanned paper is this revision, and that `signers` have signed it."""
    _admit(revision, by)
    if not signers:
        raise Problem(Text("Name at least one person who signed the paper.", "请至少填写一位签字人的姓名。"))
    return _record(SIGNED, revision, signers, {"method": SCANNED, "picture": store_scan(name, scan)}, uid=uid, by=by)


def record_refusal(*, revision: Revision, name: str, reason: str, uid: uuid.UUID, by: Person) -> Record:
    """The team, in the person of `name`, has been shown this revision and will not sign it."""
    _admit(revision, by)
    return _record(REFUSED, revision, {Signer.TEAM: name}, {}, reason=reason, uid=uid, by=by)


def _notarise(
    *, track: Track, revisions: Sequence[Revision], name: str, strokes: str, uid: uuid.UUID, by: Person
) -> list[Record]:
    """The notary's one signature on each of `revisions`, or on none if any of them is superseded."""
    if not allows(by, Can.NOTARISE, track) or any(each.paper not in SIGNED_PAPERS for each in revisions):
        raise PermissionDenied
    if not revisions:
        raise Problem(Text("Tick at least one sheet.", "请至少勾选一份单据。"))
    signers = {Signer.NOTARY: name if by.is_owner else by.name}
    details, records = {"method": DRAWN, "picture": store_strokes(strokes)}, []
    with writing(track, by=by) as ledger:
        source = Source(track, track_results(track, ledger.state))
        for each in revisions:
            payload, own_uid = _payload(each, signers, details), uuid.uuid5(uid, each.content_hash)
            record = ledger.repeated(own_uid, SIGNED, payload, run=each.run)
            if record is None:
                try:
                    _require_current(source, each)
                except Refused as refusal:
                    sheet = f"{each.content['team']['name']} · "
                    raise refusal.within(Text.of("").join((sheet, Paper(each.paper).label))) from None
                record = ledger.append(SIGNED, payload, run=each.run, uid=own_uid)
            records.append(record)
    return records


def _admit(revision: Revision, by: Person, *, own_team: bool = False) -> Run:
    """With `own_team`, the team itself too. During a freeze, whether its score sheet still holds is a secret."""
    run, paper = revision.run, Paper(revision.paper)
    if run is None:
        raise PermissionDenied
    if not allows(by, paper.can, run):
        hidden = paper is not Paper.RUN_RECORD and Board.objects.filter(track=run.track, frozen=True).exists()
        if hidden or not (own_team and allows(by, Can.CHECK_OWN, run)):
            raise PermissionDenied
    return run


def _payload(revision: Revision, signers: Mapping[Signer, str], details: dict[str, Any]) -> dict[str, Any]:
    return details | {
        "paper": revision.paper,
        "revision": revision.number,
        "content": Part(name=f"{revision.paper}.json", sha256=revision.content_hash, size=revision.size),
        "signers": {signer.value: _name(signer, name) for signer, name in signers.items()},
    }


def _record(
    action: str,
    revision: Revision,
    signers: Mapping[Signer, str],
    details: dict[str, Any],
    *,
    uid: uuid.UUID,
    by: Person,
    reason: str = "",
) -> Record:
    payload = _payload(revision, signers, details)
    with writing(revision.track, by=by) as ledger:
        if earlier := ledger.earlier(uid):
            if (earlier.action, earlier.payload) != (action, payload):
                raise id_reused()
            return earlier
        _require_current(Source(ledger.track, track_results(ledger.track, ledger.state)), revision)
        if action == REFUSED:
            _require_unsigned_by_team(ledger, revision)
        return ledger.append(action, payload, run=revision.run, reason=reason, uid=uid)


def _name(signer: Signer, name: str) -> str:
    try:
        return Words().parse(name)
    except Problem as problem:
        raise problem.within(Text("{signer}’s name", "{signer}签字人姓名").format(signer=signer.label)) from None


def _require_current(source: Source, revision: Revision) -> None:
    result = subject(source.results, Paper(revision.paper), revision.run_id)
    if result is None or not is_current(source, revision):
        raise Refused(SUPERSEDED.format(n=revision.number), code="superseded")
    if why := why_unsignable(source, Paper(revision.paper), result):
        raise Refused(why, code="not_ready")


def _require_unsigned_by_team(ledger: Ledger, revision: Revision) -> None:
    signatures = Signatures(ledger.track, ledger.state["seq"])
    [place] = signatures.places(Paper(revision.paper), revision.run_id, revision.content_hash, [Signer.TEAM])
    if place.signature and not place.signature.refused:
        message = Text(
            "The team has already signed this revision. It may still appeal.",
            "该队已在本版上签字。如有异议，可提出申诉。",
        )
        raise Refused(message, code="already_signed")
