"""Reads from the ledger who has signed what."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

from competition.models import Track
from judging.ledger.models import Record
from judging.sheets import _attested
from judging.sheets.facts import Facts
from judging.sheets.kinds import SIGNED_PAPERS, Paper, Signer

SIGNED, REFUSED = _attested.SIGNED, _attested.REFUSED
DRAWN, SCANNED = "drawn", "scanned"


@dataclass(frozen=True)
class Signature:
    """One person's answer to one content. A team's refusal to sign is an answer too."""

    signer: Signer
    record: Record

    @property
    def content_hash(self) -> str:
        return str(self.record.payload["content"]["sha256"])

    @property
    def refused(self) -> bool:
        return self.record.action == REFUSED

    def dump(self) -> dict[str, Any]:
        record, payload = self.record, self.record.payload
        return {
            "name": payload["signers"][self.signer],
            "at": record.at.isoformat(),
            "seq": record.seq,
            "revision": payload["revision"],
            "taken_by": record.actor_name,
            "refusal": record.reason if self.refused else None,
            "method": payload.get("method"),
            "picture": payload.get("picture", {}).get("sha256"),
        }


@dataclass(frozen=True)
class Place:
    """A place to sign. `lapsed` is what was given there for other facts, while nothing is for these."""

    signer: Signer
    signature: Signature | None = None
    lapsed: Signature | None = None

    @property
    def _is_open(self) -> bool:
        """A team that has refused may still sign."""
        return self.signature is None or self.signature.refused

    def dump(self) -> dict[str, Any]:
        return {
            "signer": self.signer.value,
            "label": self.signer.label.dump(),
            "signature": self.signature.dump() if self.signature else None,
            "lapsed": self.lapsed.dump() if self.lapsed else None,
        }


class Signatures:
    """All that have been given on a track, up to a record of its ledger."""

    def __init__(self, track: Track, up_to_seq: int) -> None:
        self._track = track
        self._by_sheet: dict[tuple[Paper, int | None], list[Signature]] = {}
        for record in Record.objects.filter(track=track, action__in=(SIGNED, REFUSED), seq__lte=up_to_seq):
            given = self._by_sheet.setdefault((Paper(record.payload["paper"]), record.run_id), [])
            given += [Signature(Signer(name), record) for name in record.payload["signers"]]

    def any_on(self, paper: Paper, run_id: int) -> bool:
        return (paper, run_id) in self._by_sheet

    def _last_name_for_team(self, run_id: int) -> str:
        """Who last signed for the team, which saves typing it again."""
        given = [each for paper in SIGNED_PAPERS for each in self._by_sheet.get((paper, run_id), ())]
        last = max((each.record for each in given if each.signer is Signer.TEAM), key=attrgetter("seq"), default=None)
        return str(last.payload["signers"][Signer.TEAM]) if last else ""

    def places(
        self,
        paper: Paper,
        run_id: int | None,
        content_hash: str | None,
        signers: Iterable[Signer] = Signer,
        facts: Facts | None = None,
    ) -> list[Place]:
        """Of several answers in one place, the last stands. `facts` stand in for a content that is not stored."""
        given = self._by_sheet.get((paper, run_id), [])
        if given and content_hash and not facts:
            facts = _attested.attested(self._track, content_hash)
        standing = {
            each.signer: each
            for each in given
            if each.content_hash == content_hash
            or (facts and _attested.attested(self._track, each.content_hash) == facts)
        }
        lapsed = {each.signer: each for each in given if each.signer not in standing}
        return [Place(signer, standing.get(signer), lapsed.get(signer)) for signer in signers]
