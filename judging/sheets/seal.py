"""Seals a PDF (PAdES), with the place in the ledger that it was printed from."""

from __future__ import annotations

import io
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from pyhanko.pdf_utils.generic import NameObject, TextStringObject
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign.fields import MDPPerm, SigSeedSubFilter
from pyhanko.sign.signers.functions import sign_pdf
from pyhanko.sign.signers.pdf_cms import SimpleSigner
from pyhanko.sign.signers.pdf_signer import PdfSignatureMetadata

from judging.sheets.keys import key_file

T = TypeVar("T")

CLAIM_KEY = "/FieldJudgeLedger"
"""In the PDF's catalogue, under the seal: the track's uid, a record's number and its hash, parted by spaces."""


def seal(pdf: bytes, *, fingerprint: str, track_uid: str, seq: int, head: str) -> bytes:
    signer = SimpleSigner.load_pkcs12_data(key_file(fingerprint).read_bytes(), other_certs=())
    writer = IncrementalPdfFileWriter(io.BytesIO(pdf))
    writer.root[NameObject(CLAIM_KEY)] = TextStringObject(f"{track_uid} {seq} {head}")
    writer.update_root()  # type: ignore[no-untyped-call]
    details = PdfSignatureMetadata(
        field_name="Seal",
        md_algorithm="sha256",
        subfilter=SigSeedSubFilter.PADES,
        reason=f"Final results at ledger record {seq}, hash {head}",
        certify=True,
        docmdp_permissions=MDPPerm.NO_CHANGES,
    )
    return bytes(in_own_thread(lambda: sign_pdf(writer, details, signer)).getvalue())


def in_own_thread(work: Callable[[], T]) -> T:
    """pyHanko starts an event loop, which it cannot do in a thread that already has one."""
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(work).result()
