"""Limits failed sign-ins, in the database, so that every web process and a restart agree.

Nothing is counted against a person or the whole event: a spectator who guesses can only use up their own tries.
"""

from __future__ import annotations

import ipaddress
import secrets
from datetime import timedelta

from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.crypto import salted_hmac

from competition.models import FailedSignIn

MOST_FAILURES = 10
WINDOW = timedelta(minutes=5)

_DEVICE_COOKIE = "device"
_DEVICE_LIFE = timedelta(days=30)


def take_try(request: HttpRequest) -> FailedSignIn | None:
    """None if there is none left. The try is stored first, so that guesses sent at once cannot all slip through.

    The caller deletes it if the sign-in succeeds.
    """
    now = timezone.now()
    FailedSignIn.objects.filter(at__lte=now - WINDOW).delete()
    tries = FailedSignIn.objects.filter(source=(source := _source(request)))
    if tries.count() >= MOST_FAILURES:
        return None
    attempt = FailedSignIn.objects.create(source=source, at=now)
    if tries.count() > MOST_FAILURES:
        attempt.delete()
        return None
    return attempt


def remember_device(request: HttpRequest, response: HttpResponse) -> None:
    """A device that has signed in gets tries of its own, even if it shares its address with the spectators."""
    device = _device(request) or secrets.token_hex(16)
    response.set_signed_cookie(
        _DEVICE_COOKIE, device, max_age=_DEVICE_LIFE, httponly=True, samesite="Lax", secure=request.is_secure()
    )


def _device(request: HttpRequest) -> str | None:
    return request.get_signed_cookie(_DEVICE_COOKIE, None, max_age=_DEVICE_LIFE)


def _source(request: HttpRequest) -> str:
    return salted_hmac("sign-in source", _device(request) or _network(request), algorithm="sha256").hexdigest()


def _network(request: HttpRequest) -> str:
    """One IPv6 machine may use a whole /64."""
    try:
        address = ipaddress.ip_address(request.META.get("REMOTE_ADDR", ""))
    except ValueError:
        return ""
    if isinstance(address, ipaddress.IPv6Address):
        return str(address.ipv4_mapped or ipaddress.IPv6Network((int(address), 64), strict=False))
    return str(address)
