import re
import uuid

import pytest
import segno

from competition.models import Role
from competition.organiser.officials import holders
from competition.organiser.pages.officials import is_loopback
from competition.signin.keys import holder_of_code
from tests.support.events import client_of, new_event, new_track, official
from tests.support.organiser import post, read, text_of

VENUE = "http://192.0.2.1:8000"


def choice(event, name):
    return next(holder.choice for holder in holders(event) if holder.name == name)


def act(client, event, action, *names, address=VENUE):
    return post(client, "event-officials", event, do=action, address=address, who=[choice(event, n) for n in names])


def codes(response):
    return re.findall(r'class="code">([^<]+)', response.content.decode())


def test_a_seat_is_given_once_and_freed_by_a_dismissal(organiser, event):
    track, other = new_track(event, "drone-formation"), new_track(event)

    def appoint(**changes):
        form = {"do": "appoint", "name": "Judge 1 裁判员 1", "role": "judge", "track": track.pk, "seat": 1}
        return post(organiser, "event-officials", event, **form | changes).status_code

    uid = uuid.uuid4()
    assert [appoint(uid=uid), appoint(uid=uid), appoint(), appoint(seat=6)] == [302, 302, 409, 400]
    assert [appoint(track=other.pk), appoint(role="desk"), appoint(role="team", seat="")] == [400, 400, 400]
    assert appoint(track=new_track(new_event()).pk, seat="") == 400
    act(organiser, event, "dismiss", "Judge 1 裁判员 1")
    assert appoint(name="Judge 2 裁判员 2") == 302
    assert track.roles.get().person.name == "Judge 2 裁判员 2"


def test_a_card_signs_in_its_holder_by_either_code(organiser, event, monkeypatch):
    track, judge = new_track(event), official(event, "judge")
    encoded, make_qr = [], segno.make_qr
    monkeypatch.setattr(segno, "make_qr", lambda text, **options: encoded.append(text) or make_qr(text, **options))
    sheet = act(organiser, event, "print", judge.name, "甲队", address="192.0.2.1:8000/")
    people = [holder_of_code(code) for code in codes(sheet)]
    assert people[0] == judge
    assert people[1].roles.get().team == track.teams.get(name="甲队")
    assert [client_of().get(url.removeprefix(VENUE)).wsgi_request.user for url in encoded] == people
    assert sheet["Cache-Control"] == "no-store"
    assert "no tablet could open" not in text_of(sheet)


def test_reloading_the_sheet_does_not_void_it(organiser, event):
    judge = official(event, "judge")
    form = {"do": "print", "address": VENUE, "who": choice(event, judge.name)}
    (code,) = codes(post(organiser, "event-officials", event, **form))
    assert post(organiser, "event-officials", event, **form).status_code == 409
    assert holder_of_code(code) == judge


def test_revoking_a_card_or_removing_its_team_voids_it(organiser, event):
    track, judge = new_track(event), official(event, "judge")
    printed = codes(act(organiser, event, "print", judge.name, "甲队", "乙队"))
    act(organiser, event, "revoke", judge.name)
    post(organiser, "team-details", track.teams.get(name="甲队"), do="remove", reason="误报")
    assert [bool(holder_of_code(code)) for code in printed] == [False, False, True]


def test_an_organiser_is_not_locked_out_by_their_own_card(organiser, event):
    assert act(organiser, event, "revoke", "Synthetic organiser").status_code == 409
    assert len(codes(act(organiser, event, "print", "Synthetic organiser"))) == 1
    assert "Issued" in read(organiser, "event-officials", event)


def test_nobody_prints_a_card_that_opens_a_strangers_event(organiser, event):
    shared = official(new_event(), "head_judge")
    Role.objects.create(person=shared, name="notary", event=event)
    assert act(organiser, event, "print", shared.name).status_code == 409
    assert not shared.keys.exists()


def test_a_loopback_address_is_warned_of(organiser, event):
    assert "no tablet could open" in text_of(act(organiser, event, "print", "Synthetic organiser", address="localhost"))
    hosts = ("127.0.0.2:80", "[::1]", "0.0.0.0", "a.localhost", "192.0.2.1", "fieldjudge.test")
    assert [is_loopback(f"http://{host}") for host in hosts] == [True] * 4 + [False] * 2


@pytest.mark.parametrize("address", ["", "ftp://host", "host/path", "host:99999", "[:::]", "主机"])
def test_a_bad_address_prints_nothing(organiser, event, address):
    judge = official(event, "judge")
    assert act(organiser, event, "print", judge.name, address=address).status_code == 400
    assert not judge.keys.exists()
