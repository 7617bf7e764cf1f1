import itertools

import pytest
from django.db.models import F
from django.test import Client

from competition.models import FailedSignIn, SignInKey
from competition.signin import limits
from competition.signin.keys import issue_card, revoke
from tests.support.events import official

_HOSTS = itertools.count(1)


@pytest.fixture
def address():
    return f"192.0.2.{next(_HOSTS)}"


@pytest.fixture
def card(event):
    return issue_card(official(event, "judge"))


def type_code(client, code, **more):
    return client.post("/sign-in/", {"code": code, **more})


def is_signed_in(client):
    return client.get("/sign-in/").wsgi_request.user.is_authenticated


def use_up_tries(client):
    assert {type_code(client, "wrong").status_code for _ in range(limits.MOST_FAILURES)} == {403}


def test_the_code_is_read_however_it_is_typed(card, address):
    sloppy = card.code.lower().replace("0", "o").replace("1", "l").replace("-", "　")
    client = Client(REMOTE_ADDR=address)
    type_code(client, sloppy)
    assert is_signed_in(client)


def test_only_hashes_are_stored(card):
    stored = str(list(SignInKey.objects.filter(person=card.person).values()))
    assert card.path.split("/")[-2] not in stored
    assert card.code.replace("-", "") not in stored


@pytest.mark.parametrize("void", [revoke, issue_card])
def test_voiding_a_card_ends_its_sessions(card, address, void):
    client = Client(REMOTE_ADDR=address)
    client.get(card.path)
    assert is_signed_in(client)
    void(card.person)
    assert not is_signed_in(client)
    assert (client.get(card.path).status_code, type_code(client, card.code).status_code) == (403, 403)


def test_guessing_is_stopped_until_the_window_has_passed(card, address):
    client = Client(REMOTE_ADDR=address)
    use_up_tries(client)
    stopped = type_code(Client(REMOTE_ADDR=address), card.code)
    assert (stopped.status_code, stopped["Retry-After"]) == (429, "300")
    assert client.get("/sign-in/wrong/").status_code == 429
    FailedSignIn.objects.update(at=F("at") - limits.WINDOW)
    assert type_code(client, card.code).status_code == 302


def test_a_guesser_locks_no_judge_out(card, address):
    tablet = Client(REMOTE_ADDR=address)
    tablet.get(card.path)
    tablet.post("/sign-out/")
    use_up_tries(Client(REMOTE_ADDR=address))
    assert type_code(tablet, card.code).status_code == 302
    assert Client(REMOTE_ADDR=address).get(card.path).status_code == 302
    assert type_code(Client(REMOTE_ADDR="198.51.100.1"), card.code).status_code == 302


def test_right_codes_use_up_no_tries(card, address):
    answers = {type_code(Client(REMOTE_ADDR=address), card.code).status_code for _ in range(limits.MOST_FAILURES + 1)}
    assert answers == {302}


def test_one_ipv6_network_shares_its_tries(card):
    use_up_tries(Client(REMOTE_ADDR="2001:db8::1"))
    assert type_code(Client(REMOTE_ADDR="2001:db8::2"), card.code).status_code == 429


@pytest.mark.parametrize(
    ("target", "landing"),
    [("/tracks/1/rules/?a=b", "/tracks/1/rules/?a=b")]
    + [(bad, "/") for bad in ("//other.invalid/", "/\\other.invalid", "http://other.invalid/", "home", "/\n/x")],
)
def test_next_is_followed_only_within_the_server(card, address, target, landing):
    assert type_code(Client(REMOTE_ADDR=address), card.code, next=target).url == landing
    assert Client().get(card.path, {"next": target}).url == landing
