import io
import uuid
from datetime import timedelta

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, ed25519, rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone
from pyhanko.pdf_utils.generic import NameObject, NumberObject
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pypdf import PdfWriter

from judging.ledger.reader import current_state
from judging.sheets.keys import key_file, make_key, sealing_key, supply_key
from judging.sheets.seal import seal
from judging.sheets.verification import check_pdf
from scoring.findings import Problem
from tests.support.events import client_of, imported, new_event, official
from tests.support.sheets import mark_final, pdf_of


@pytest.fixture(scope="module")
def printed(database):
    """A final track, its provisional result list, and its sealed one."""
    track = imported(new_event(), "one-finisher")
    provisional = pdf_of(track, "result-list")
    mark_final(track)
    return track, provisional, pdf_of(track, "result-list")


@pytest.fixture
def check(tmp_path):
    def checked(pdf):
        (tmp_path / "sheet.pdf").write_bytes(pdf)
        return check_pdf(tmp_path / "sheet.pdf")

    return checked


def sealed_with(key, pdf, track_uid):
    return seal(pdf, fingerprint=key.fingerprint, track_uid=str(track_uid), seq=5, head="a" * 64)


def archive(secret, *, days=30):
    """A PKCS#12 file with a certificate from a synthetic authority, and the password `secret`."""
    authority, now = ec.generate_private_key(ec.SECP256R1()), timezone.now()
    issuer, subject = (x509.Name.from_rfc4514_string(f"CN=Synthetic {who}") for who in ("authority", "organiser"))
    builder = x509.CertificateBuilder(
        issuer, subject, secret.public_key(), 1, now - timedelta(60), now + timedelta(days)
    )
    usage = x509.KeyUsage(True, *[False] * 8)
    certificate = builder.add_extension(usage, critical=True).sign(authority, hashes.SHA256())
    encryption = serialization.BestAvailableEncryption(b"secret")
    return pkcs12.serialize_key_and_certificates(None, secret, certificate, None, encryption)


def test_a_final_sheet_is_sealed_with_the_ledgers_head(printed, check):
    track, _, pdf = printed
    result, state, key = check(pdf), current_state(track), track.event.seal_keys.get()
    assert (result.faults, result.key_known, result.fingerprint) == ([], True, key.fingerprint)
    assert (result.track_uid, result.seq, result.head) == (str(track.uid), state["seq"], state["head"])
    assert b"/ETSI.CAdES.detached" in pdf
    assert key_file(key.fingerprint).stat().st_mode & 0o077 == 0


def changed_byte(pdf):
    return pdf.replace(b"%PDF-1.7", b"%PDF-1.6", 1)


def appended_edit(pdf):
    writer, out = IncrementalPdfFileWriter(io.BytesIO(pdf)), io.BytesIO()
    page, _ = writer.find_page_for_modification(0)
    page.get_object()[NameObject("/Rotate")] = NumberObject(180)
    writer.mark_update(page)
    writer.write(out)
    return out.getvalue()


def saved_again(pdf):
    out = io.BytesIO()
    PdfWriter(clone_from=io.BytesIO(pdf)).write(out)
    return out.getvalue()


def without_its_seal(pdf):
    writer, out = PdfWriter(clone_from=io.BytesIO(pdf)), io.BytesIO()
    del writer.root_object["/AcroForm"]
    writer.write(out)
    return out.getvalue()


@pytest.mark.parametrize(
    ("edit", "named"),
    [
        (changed_byte, "no longer matches its seal"),
        (appended_edit, "appended"),
        (lambda pdf: pdf + b"\n% a note\n", "appended"),
        (saved_again, "edited after sealing"),
        (without_its_seal, "seal has been removed"),
        (lambda pdf: pdf[: len(pdf) // 2], "damaged or edited"),
        (lambda pdf: b"", "it is no PDF"),
    ],
)
def test_an_edit_after_sealing_is_named(printed, check, edit, named):
    [fault] = check(edit(printed[2])).faults
    assert named in fault.en
    assert "sheet.pdf" in fault.zh


def test_a_provisional_sheet_has_no_seal(printed, check):
    assert "has no seal" in check(printed[1]).faults[0].en


def test_a_seal_by_another_key_is_named_with_its_fingerprint(printed, check):
    track, provisional, _ = printed
    other = make_key(event=new_event(), by=None)
    [fault] = check(sealed_with(other, provisional, track.uid)).faults
    assert "resealed with another key" in fault.en
    assert other.fingerprint in fault.en


def test_a_machine_that_does_not_know_the_track_reports_the_fingerprint(printed, check):
    key = make_key(event=new_event(), by=None)
    pdf, fingerprint = sealed_with(key, printed[1], uuid.uuid4()), key.fingerprint
    key_file(fingerprint).unlink()
    key.delete()
    result = check(pdf)
    assert (result.faults, result.key_known, result.seq) == ([], False, 5)
    assert f"does not know, fingerprint {fingerprint}" in result.signer.en


def test_the_organisers_certificate_seals_from_then_on_and_earlier_seals_stay_valid(event, check):
    track = imported(event, "one-finisher")
    mark_final(track)
    earlier, client = pdf_of(track, "result-list"), client_of(official(event, "organiser"))
    own = archive(rsa.generate_private_key(65537, 2048))

    def upload(password):
        sent = {"archive": SimpleUploadedFile("own.p12", own), "password": password}
        return client.post(reverse("event-seal", args=[event.pk]), sent, follow=True)

    assert "the password is wrong" in upload("guess").text
    assert "Synthetic organiser" in upload("secret").text
    supplied, first = event.seal_keys.all()
    results = [check(pdf_of(track, "result-list")), check(earlier)]
    assert [(each.faults, each.fingerprint) for each in results] == [
        ([], supplied.fingerprint),
        ([], first.fingerprint),
    ]
    public = client.get(reverse("seal-certificate", args=[event.pk, supplied.fingerprint])).content
    assert x509.load_pem_x509_certificate(public).fingerprint(hashes.SHA256()).hex() == supplied.fingerprint
    assert b"PRIVATE" not in public


@pytest.mark.parametrize(
    ("secret", "days", "named"),
    [
        (ec.generate_private_key(ec.SECP256R1()), -1, "valid only from"),
        (ed25519.Ed25519PrivateKey.generate(), 9, "RSA"),
    ],
)
def test_a_certificate_that_cannot_seal_is_refused(event, secret, days, named):
    with pytest.raises(Problem, match=named):
        supply_key(event=event, archive=archive(secret, days=days), password="secret", by=None)
    assert not event.seal_keys.exists()


def test_a_lost_key_is_reported_and_never_replaced_in_silence(event):
    key_file(sealing_key(event).fingerprint).unlink()
    with pytest.raises(Problem, match="not on this machine"):
        sealing_key(event)
    client_of(official(event, "organiser")).post(reverse("event-seal", args=[event.pk]), {"make": ""})
    assert sealing_key(event) == event.seal_keys.first() != event.seal_keys.last()
