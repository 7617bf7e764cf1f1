"""Reads the seal on a PDF. Whose key it is, and whether a ledger agrees, is for the caller. Nothing is fetched."""

from __future__ import annotations

import io
import json
import re
import uuid
from dataclasses import dataclass, field
from typing import Any

from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.validation import validate_pdf_signature
from pyhanko.sign.validation.pdf_embedded import EmbeddedPdfSignature
from pyhanko.sign.validation.settings import KeyUsageConstraints
from pyhanko.sign.validation.status import SignatureCoverageLevel
from pyhanko_certvalidator.context import ValidationContext

from judging.sheets.seal import _FIGURES_KEY, CLAIM_KEY, in_own_thread
from scoring.findings import Problem
from scoring.text import Text

_CLAIM = re.compile(r"([0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}) ([0-9]{1,9}) ([0-9a-f]{64})")

_UNREADABLE = Text(
    "It cannot be read as a sealed PDF: it is no PDF, or it was damaged or edited after sealing.",
    "无法作为已签章的 PDF 读取：它不是 PDF 文件，或在签章后被损坏、改动。",
)
_UNSEALED = Text("It has no seal. Only a final sheet is sealed.", "没有电子签章。只有定榜后的单据才有签章。")
_SEAL_REMOVED = Text("It was edited after sealing: its seal has been removed.", "签章后被改动：签章已被移除。")
_EDITED = Text("It was edited after sealing: it no longer matches its seal.", "签章后被改动：内容与签章不符。")
_APPENDED = Text(
    "It was edited after sealing: something was appended that the seal does not cover.",
    "签章后被改动：追加了签章未覆盖的内容。",
)
_INVALID = Text("Its seal is not valid.", "签章无效。")
_NOT_A_SHEET = Text(
    "It is sealed, but not as a FieldJudge sheet: it names no ledger record.",
    "虽有签章，但未注明台账记录，不是 FieldJudge 签发的单据。",
)


@dataclass(frozen=True)
class Seal:
    """The PDF is byte for byte what the holder of `fingerprint` sealed, who says that record `seq` has hash `head`.

    `figures` are the facts of each of its sheets. The first release sealed none.
    """

    fingerprint: str
    track_uid: uuid.UUID
    seq: int
    head: str
    figures: list[dict[str, Any]] | None = field(default=None, compare=False)


def read_seal(pdf: bytes) -> Seal:
    """Raises `Problem` unless one whole seal covers all of `pdf`."""
    try:
        found = in_own_thread(lambda: _read(pdf))
    except Exception:
        # A damaged PDF can make its parser raise nearly anything.
        found = _UNREADABLE
    if isinstance(found, Text):
        raise Problem(found, code="bad_seal")
    return found


def _read(pdf: bytes) -> Seal | Text:
    reader = PdfFileReader(io.BytesIO(pdf), strict=False)
    seals = reader.embedded_signatures
    sealed = reader.get_historical_root(seals[0].signed_revision) if seals else reader.root
    claim = _CLAIM.fullmatch(str(sealed.get(CLAIM_KEY, "")))
    if not seals:
        return _SEAL_REMOVED if claim else _UNSEALED
    # A second seal is something appended to the first.
    if fault := _fault_of(seals[0]):
        return fault
    if claim is None:
        return _NOT_A_SHEET
    # As stored, so that a stranger's PDF cannot unpack into more than it is.
    figures = [dict(each) for each in json.loads(sealed[_FIGURES_KEY].encoded_data)] if _FIGURES_KEY in sealed else None
    return Seal(seals[0].signer_cert.sha256.hex(), uuid.UUID(claim[1]), int(claim[2]), claim[3], figures)


def _fault_of(seal: EmbeddedPdfSignature) -> Text | None:
    # Whose certificate it is, is settled by its fingerprint. A seal does not wear off when the certificate expires.
    trust = ValidationContext(trust_roots=[seal.signer_cert], moment=seal.self_reported_timestamp, allow_fetching=False)
    status = validate_pdf_signature(seal, trust, key_usage_settings=KeyUsageConstraints(key_usage=None))
    if not status.intact:
        return _EDITED
    if status.coverage != SignatureCoverageLevel.ENTIRE_FILE:
        return _APPENDED
    return None if status.bottom_line else _INVALID
