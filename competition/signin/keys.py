"""Issues, redeems and revokes the keys behind sign-in links and cards."""

from __future__ import annotations

import hashlib
import secrets
import unicodedata
import uuid
from dataclasses import dataclass
from datetime import timedelta

from django.db import transaction
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.crypto import salted_hmac

from competition.models import Event, Person, Role, RoleName, SignInKey, Team, Track

OWNER_LINK_LIFE = timedelta(hours=24)

# Crockford's base 32: no two signs look alike, and the letters left out are read as the digits they resemble.
_CODE_SIGNS = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"
_LOOKALIKES = str.maketrans("OIL", "011")
_CODE_LENGTH = 10


@dataclass(frozen=True)
class Card:
    """Exists only while it is being printed."""

    person: Person
    path: str
    code: str


@transaction.atomic
def appoint(
    *,
    name: str,
    role: RoleName,
    event: Event,
    track: Track | None = None,
    team: Team | None = None,
    seat: int | None = None,
    handle: uuid.UUID | None = None,
) -> Person:
    person = _new_person(name=name, handle=handle or uuid.uuid4())
    Role.objects.create(
        person=person, name=role, event=event, track=team.track if team else track, team=team, seat=seat
    )
    return person


def sign_in_path(person: Person, life: timedelta | None = None) -> str:
    """The path of a new link that signs `person` in."""
    return _new_key(person, expires_at=timezone.now() + life if life else None)


@transaction.atomic
def owner_sign_in_path() -> str:
    owner = Person.objects.filter(is_owner=True).first() or _new_person(name="Owner 管理员", is_owner=True)
    return sign_in_path(owner, OWNER_LINK_LIFE)


@transaction.atomic
def issue_card(person: Person) -> Card:
    """Replaces every earlier key of `person`."""
    revoke(person)
    code = "".join(secrets.choice(_CODE_SIGNS) for _ in range(_CODE_LENGTH))
    return Card(person, _new_key(person, code_hash=_code_hash(code)), f"{code[:5]}-{code[5:]}")


@transaction.atomic
def revoke(person: Person) -> None:
    """Voids the person's keys, and signs out every device: Django ties a session to the password's hash."""
    person.keys.filter(revoked_at=None).update(revoked_at=timezone.now())
    person.set_unusable_password()
    person.save(update_fields=["password"])


def holder_of(token: str) -> Person | None:
    return _holder(Q(token_hash=_hash(token)))


def holder_of_code(typed: str) -> Person | None:
    """Case, spaces, dashes and full-width signs do not matter."""
    code = "".join(filter(str.isalnum, unicodedata.normalize("NFKC", typed))).upper().translate(_LOOKALIKES)
    return _holder(Q(code_hash=_code_hash(code)))


def _holder(proof: Q) -> Person | None:
    unexpired = Q(expires_at=None) | Q(expires_at__gt=timezone.now())
    keys = SignInKey.objects.filter(proof, unexpired, revoked_at=None, person__is_active=True)
    key = keys.select_related("person").first()
    return key.person if key else None


def _new_key(person: Person, **fields: object) -> str:
    token = secrets.token_urlsafe(24)
    SignInKey.objects.create(person=person, token_hash=_hash(token), **fields)
    return reverse("sign-in-link", args=[token])


def _new_person(**fields: object) -> Person:
    person = Person(**fields)
    person.set_unusable_password()
    person.save()
    return person


def _hash(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()


def _code_hash(code: str) -> str:
    """Keyed, because a code is short enough to be found from a plain hash."""
    return salted_hmac("sign-in code", code, algorithm="sha256").hexdigest()
