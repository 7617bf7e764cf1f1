"""The key that seals an event's sheets: its own, made on first need, or one that the organiser supplies."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Sequence
from datetime import timedelta
from pathlib import Path

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from cryptography.x509.oid import NameOID
from django.conf import settings
from django.db import transaction
from django.utils import timezone

from competition.models import Event, Person
from judging.sheets.models import SealKey
from scoring.findings import Problem
from scoring.text import Text, excerpt

_LIFE = timedelta(days=30 * 365)
_LEAST_RSA_BITS = 2048
_CURVES = (ec.SECP256R1, ec.SECP384R1, ec.SECP521R1)
_NAME_BYTES = 64


def sealing_key(event: Event) -> SealKey:
    """The key in use. Raises `Problem` if it cannot seal."""
    with transaction.atomic():
        Event.objects.select_for_update(no_key=True).filter(pk=event.pk).values_list("pk").get()
        key = event.seal_keys.first() or make_key(event=event, by=None)
    if fault := why_unusable(key):
        raise Problem(fault, code="seal_key")
    return key


def why_unusable(key: SealKey) -> Text | None:
    if not key_file(key.fingerprint).exists():
        return Text(
            "The event's seal key is not on this machine. Restore the keys folder from a backup, or have the "
            "organiser set a new key on the Seal page.",
            "本机没有该赛事的签章密钥。请从备份恢复 keys 文件夹，或由赛事组织者在“电子签章”页面设置新密钥。",
        )
    if key.expires_at < timezone.now():
        return Text(
            "The seal's certificate has expired. The organiser must set a new one on the Seal page.",
            "签章证书已过期。须由赛事组织者在“电子签章”页面设置新证书。",
        )
    return None


def key_file(fingerprint: str) -> Path:
    return Path(settings.DATA_HOME) / "keys" / f"{fingerprint}.p12"


def make_key(*, event: Event, by: Person | None) -> SealKey:
    """A P-256 key with a certificate that it signs itself."""
    secret, now = ec.generate_private_key(ec.SECP256R1()), timezone.now()
    short_name = event.name.encode()[:_NAME_BYTES].decode(errors="ignore") or "Event"
    name = x509.Name(
        [
            x509.NameAttribute(NameOID.COMMON_NAME, short_name),
            x509.NameAttribute(NameOID.ORGANIZATION_NAME, "FieldJudge"),
        ]
    )
    usage = x509.KeyUsage(True, True, *[False] * 7)  # digital signature and non-repudiation alone
    certificate = (
        x509.CertificateBuilder(name, name, secret.public_key(), x509.random_serial_number())
        # A day early, for a checker whose clock is behind.
        .not_valid_before(now - timedelta(days=1))
        .not_valid_after(now + _LIFE)
        .add_extension(usage, critical=True)
        .sign(secret, hashes.SHA256())
    )
    return _keep(event, secret, certificate, [], supplied=False, by=by)


def supply_key(*, event: Event, archive: bytes, password: str, by: Person | None) -> SealKey:
    """`archive` is PKCS#12. Its password opens it once and is not kept."""
    try:
        secret, certificate, chain = pkcs12.load_key_and_certificates(archive, password.encode() or None)
    except (ValueError, UnsupportedAlgorithm):
        message = Text(
            "The file could not be opened: the password is wrong, or it is no PKCS#12 file with an RSA or ECDSA key.",
            "无法打开该文件：密码错误，或它不是含 RSA 或 ECDSA 密钥的 PKCS#12 文件。",
        )
        raise Problem(message, code="unreadable") from None
    if secret is None or certificate is None:
        raise Problem(Text("The file must hold a certificate and its private key.", "文件须同时包含证书及其私钥。"))
    if not (
        (isinstance(secret, rsa.RSAPrivateKey) and secret.key_size >= _LEAST_RSA_BITS)
        or (isinstance(secret, ec.EllipticCurvePrivateKey) and isinstance(secret.curve, _CURVES))
    ):
        message = Text(
            "The key must be RSA of 2048 bits or more, or ECDSA on P-256, P-384 or P-521.",
            "密钥须为 2048 位及以上的 RSA，或 P-256、P-384、P-521 曲线的 ECDSA。",
        )
        raise Problem(message)
    start, end = certificate.not_valid_before_utc, certificate.not_valid_after_utc
    if not start <= timezone.now() <= end:
        message = Text("The certificate is valid only from {start} to {end}.", "该证书的有效期为 {start} 至 {end}。")
        raise Problem(message.format(start=start.date(), end=end.date()))
    usages = [each.value for each in certificate.extensions if isinstance(each.value, x509.KeyUsage)]
    if usages and not (usages[0].digital_signature or usages[0].content_commitment):
        raise Problem(Text("The certificate is not issued for signing.", "该证书的用途不含数字签名。"))
    return _keep(event, secret, certificate, chain, supplied=True, by=by)


def _keep(
    event: Event,
    secret: rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey,
    certificate: x509.Certificate,
    chain: Sequence[x509.Certificate],
    *,
    supplied: bool,
    by: Person | None,
) -> SealKey:
    fingerprint = certificate.fingerprint(hashes.SHA256()).hex()
    target = key_file(fingerprint)
    target.parent.mkdir(mode=0o700, exist_ok=True)
    # Made readable by this user alone, and on the disk before the row that names it.
    with tempfile.NamedTemporaryFile(dir=target.parent, delete=False) as draft:
        draft.write(
            pkcs12.serialize_key_and_certificates(None, secret, certificate, chain, serialization.NoEncryption())
        )
        draft.flush()
        os.fsync(draft.fileno())
    Path(draft.name).replace(target)
    return SealKey.objects.create(
        event=event,
        fingerprint=fingerprint,
        subject=excerpt(", ".join(str(part.value) for part in certificate.subject), 300),
        certificate_pem=certificate.public_bytes(serialization.Encoding.PEM).decode(),
        expires_at=certificate.not_valid_after_utc,
        supplied=supplied,
        added_by=by.name if by else "",
    )
