"""Issues and redeems the keys behind sign-in links."""

from __future__ import annotations

import hashlib
import secrets
from datetime import timedelta

from django.db import transaction
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone

from competition.models import Event, Person, Role, RoleName, SignInKey, Team, Track

OWNER_LINK_LIFE = timedelta(hours=24)


@transaction.atomic
def appoint(
    *,
    name: str,
    role: RoleName,
    event: Event,
    track: Track | None = None,
    team: Team | None = None,
    seat: int | None = None,
) -> Person:
    person = _new_person(name=name)
    Role.objects.create(
        person=person, name=role, event=event, track=team.track if team else track, team=team, seat=seat
    )
    return person


def sign_in_path(person: Person, life: timedelta | None = None) -> str:
    """The path of a new link that signs `person` in."""
    token = secrets.token_urlsafe(24)
    expires_at = timezone.now() + life if life else None
    SignInKey.objects.create(person=person, token_hash=_hash(token), expires_at=expires_at)
    return reverse("sign-in-link", args=[token])


@transaction.atomic
def owner_sign_in_path() -> str:
    owner = Person.objects.filter(is_owner=True).first() or _new_person(name="Owner 管理员", is_owner=True)
    return sign_in_path(owner, OWNER_LINK_LIFE)


def holder_of(token: str) -> Person | None:
    unexpired = Q(expires_at=None) | Q(expires_at__gt=timezone.now())
    key = SignInKey.objects.filter(unexpired, token_hash=_hash(token), revoked_at=None, person__is_active=True).first()
    return key.person if key else None


def _new_person(**fields: object) -> Person:
    person = Person(**fields)
    person.set_unusable_password()
    person.save()
    return person


def _hash(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()
