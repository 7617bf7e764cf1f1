import io
from datetime import timedelta

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, ed25519, rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone
from pypdf import PdfWriter

from judging.ledger.reader import current_state
from judging.sheets.keys import key_file, sealing_key, supply_key
from judging.sheets.verification import Seal, read_seal
from judging.transfer.sheet_check import fingerprints_of
from scoring.findings import Problem
from tests.support.events import client_of, imported, new_event, official
from tests.support.sheets import appended_edit, mark_final, pdf_of


@pytest.fixture(scope="module")
def printed(database):
    """A final track, its provisional result list, and its sealed one."""
    track = imported(new_event(), "one-finisher")
    provisional = pdf_of(track, "result-list")
    mark_final(track)
    return track, provisional, pdf_of(track, "result-list")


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


def test_a_final_sheet_is_sealed_with_the_ledgers_head(printed):
    track, _, pdf = printed
    state, key = current_state(track), track.event.seal_keys.get()
    assert read_seal(pdf) == Seal(key.fingerprint, track.uid, state["seq"], state["head"])
    assert b"/ETSI.CAdES.detached" in pdf
    assert key_file(key.fingerprint).stat().st_mode & 0o077 == 0


def changed_byte(pdf):
    return pdf.replace(b"%PDF-1.7", b"%PDF-1.6", 1)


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
def test_an_edit_after_sealing_is_named(printed, edit, named):
    with pytest.raises(Problem, match=named):
        read_seal(edit(printed[2]))


def test_a_provisional_sheet_has_no_seal(printed):
    with pytest.raises(Problem, match="has no seal"):
        read_seal(printed[1])


def test_the_organisers_certificate_seals_from_then_on_and_earlier_seals_stay_valid(event):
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
    sealed = [read_seal(pdf_of(track, "result-list")), read_seal(earlier)]
    assert [each.fingerprint for each in sealed] == [supplied.fingerprint, first.fingerprint]
    assert fingerprints_of(event) == [supplied.fingerprint, first.fingerprint]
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
