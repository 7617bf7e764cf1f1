"""Seals a PDF (PAdES), with its figures and the place in the ledger that it was printed from."""

from __future__ import annotations

import io
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

from pyhanko.pdf_utils.embed import EmbeddedFileObject, FileSpec, embed_file
from pyhanko.pdf_utils.generic import NameObject, TextStringObject
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign.fields import MDPPerm, SigSeedSubFilter
from pyhanko.sign.signers.functions import sign_pdf
from pyhanko.sign.signers.pdf_cms import SimpleSigner
from pyhanko.sign.signers.pdf_signer import PdfSignatureMetadata

from judging.json_text import canonical
from judging.sheets.keys import key_file

T = TypeVar("T")

CLAIM_KEY = "/FieldJudgeLedger"
"""In the PDF's catalogue, under the seal: the track's uid, a record's number and its hash, parted by spaces."""
_FIGURES_KEY = "/FieldJudgeFigures"
"""Beside it: the facts of each sheet, as JSON. A PDF reader shows them as an attachment."""


def seal(
    pdf: bytes, *, fingerprint: str, track_uid: str, seq: int, head: str, figures: list[dict[str, Any]] | None = None
) -> bytes:
    signer = SimpleSigner.load_pkcs12_data(key_file(fingerprint).read_bytes(), other_certs=())
    writer = IncrementalPdfFileWriter(io.BytesIO(pdf))
    writer.root[NameObject(CLAIM_KEY)] = TextStringObject(f"{track_uid} {seq} {head}")
    if figures is not None:
        attached = EmbeddedFileObject.from_file_data(
            writer, canonical(figures).encode(), compress=False, mime_type="application/json"
        )
        embed_file(writer, FileSpec("figures.json", embedded_data=attached))
        writer.root[NameObject(_FIGURES_KEY)] = attached.ef_stream_ref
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
