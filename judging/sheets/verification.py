"""Checks the seal on a PDF. Comparing its ledger head with a ledger is the caller's part. Nothing is fetched."""

from __future__ import annotations

import io
import re
from dataclasses import dataclass, field, replace
from pathlib import Path

from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.validation import validate_pdf_signature
from pyhanko.sign.validation.pdf_embedded import EmbeddedPdfSignature
from pyhanko.sign.validation.settings import KeyUsageConstraints
from pyhanko.sign.validation.status import SignatureCoverageLevel
from pyhanko_certvalidator.context import ValidationContext

from competition.models import Track
from judging.sheets.seal import CLAIM_KEY, in_own_thread
from scoring.findings import Problem
from scoring.text import Text, excerpt

_CLAIM = re.compile(r"([0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}) ([0-9]{1,9}) ([0-9a-f]{64})")

_UNREADABLE = Text(
    "{name} cannot be read as a sealed PDF: it is no PDF, or it was damaged or edited after sealing.",
    "{name} 无法作为已签章的 PDF 读取：它不是 PDF 文件，或在签章后被损坏、改动。",
)
_UNSEALED = Text("{name} has no seal. Only a final sheet is sealed.", "{name} 没有电子签章。只有定榜后的单据才有签章。")
_SEAL_REMOVED = Text(
    "{name} was edited after sealing: its seal has been removed.", "{name} 在签章后被改动：签章已被移除。"
)
_EDITED = Text(
    "{name} was edited after sealing: it no longer matches its seal.", "{name} 在签章后被改动：内容与签章不符。"
)
_APPENDED = Text(
    "{name} was edited after sealing: something was appended that the seal does not cover.",
    "{name} 在签章后被改动：追加了签章未覆盖的内容。",
)
_INVALID = Text("The seal on {name} is not valid.", "{name} 的签章无效。")
_NOT_OURS = Text(
    "{name} is sealed, but not as a FieldJudge sheet: it names no ledger record.",
    "{name} 虽有签章，但未注明台账记录，不是 FieldJudge 签发的单据。",
)
_RESEALED = Text(
    "{name} was resealed with another key, which is not the event's: fingerprint {fingerprint}.",
    "{name} 被他人用非本赛事的密钥重新签章，证书指纹为 {fingerprint}。",
)
_KNOWN_KEY = Text(
    "Sealed with the event's key, fingerprint {fingerprint}.", "签章使用本赛事的密钥，证书指纹为 {fingerprint}。"
)
_UNKNOWN_KEY = Text(
    "Sealed with a key that this machine does not know, fingerprint {fingerprint}. Compare it with the fingerprint "
    "that the organiser gave you: only then is the seal the event's.",
    "签章所用密钥本机无记录，证书指纹为 {fingerprint}。请与赛事组织者提供的指纹核对，一致才能确认签章出自该赛事。",
)


@dataclass(frozen=True)
class SealCheck:
    """With no `faults`, the PDF is byte for byte what the holder of `fingerprint` sealed.

    `key_known` says that this installation has that key on record for the track's event.
    """

    faults: list[Text] = field(default_factory=list)
    track_uid: str | None = None
    seq: int | None = None
    head: str | None = None
    fingerprint: str | None = None
    key_known: bool = False

    @property
    def signer(self) -> Text | None:
        """Whose seal it is, as far as this machine can tell. To be shown with the result."""
        if self.fingerprint is None:
            return None
        return (_KNOWN_KEY if self.key_known else _UNKNOWN_KEY).format(fingerprint=self.fingerprint)


def check_pdf(path: Path) -> SealCheck:
    """Raises `Problem` only if the file cannot be opened at all."""
    name = excerpt(Path(path).name, 120)
    try:
        data = Path(path).read_bytes()
    except OSError as error:
        message = Text("{name} could not be opened: {cause}.", "无法打开 {name}：{cause}。")
        raise Problem(message.format(name=name, cause=error.strerror)) from None
    try:
        check, fingerprints = in_own_thread(lambda: _read(data))
    except Exception:
        # A damaged PDF can make its parser raise nearly anything.
        return SealCheck([_UNREADABLE.format(name=name)])
    faults = [fault.format(name=name) for fault in check.faults]
    track = Track.objects.filter(uid=check.track_uid).first() if check.track_uid else None
    known = set(track.event.seal_keys.values_list("fingerprint", flat=True)) if track else {check.fingerprint}
    faults += [_RESEALED.format(name=name, fingerprint=each) for each in fingerprints if each not in known]
    return replace(check, faults=faults, key_known=track is not None and check.fingerprint in known)


def _read(data: bytes) -> tuple[SealCheck, list[str]]:
    """What the file itself shows, and the fingerprint of each seal on it."""
    reader = PdfFileReader(io.BytesIO(data), strict=False)
    seals = reader.embedded_signatures
    sealed = reader.get_historical_root(seals[0].signed_revision) if seals else reader.root
    claim = _CLAIM.fullmatch(str(sealed.get(CLAIM_KEY, "")))
    check = SealCheck([], claim[1], int(claim[2]), claim[3]) if claim else SealCheck()
    if not seals:
        return replace(check, faults=[_SEAL_REMOVED if claim else _UNSEALED]), []
    fingerprints = [str(each.signer_cert.sha256.hex()) for each in seals]
    fault = _fault_of(seals[0]) or (None if claim else _NOT_OURS)
    return replace(check, faults=[fault] if fault else [], fingerprint=fingerprints[0]), fingerprints


def _fault_of(seal: EmbeddedPdfSignature) -> Text | None:
    # Whose certificate it is, is settled by its fingerprint. A seal does not wear off when the certificate expires.
    trust = ValidationContext(trust_roots=[seal.signer_cert], moment=seal.self_reported_timestamp, allow_fetching=False)
    status = validate_pdf_signature(seal, trust, key_usage_settings=KeyUsageConstraints(key_usage=None))
    if not status.intact:
        return _EDITED
    if status.coverage != SignatureCoverageLevel.ENTIRE_FILE:
        return _APPENDED
    return None if status.bottom_line else _INVALID
