"""Every route against every role. A route that `ROUTES` does not list fails the first test."""

import hashlib
import io
import uuid
from datetime import timedelta

import pytest
from django.db import transaction
from django.urls import URLResolver, get_resolver, reverse
from django.utils import timezone
from PIL import Image

from competition.models import Role
from competition.signin.keys import holder_of, issue_card, owner_sign_in_path, sign_in_path
from judging.appeals.service import file_appeal
from judging.board.service import announce
from judging.entry.photos import Photo, attach
from judging.jobs.sweeper import wait_for_jobs
from judging.ledger.facts import files_of, setup_of
from judging.ledger.reader import current_state
from judging.oversight.corrections import rerun
from judging.oversight.proposals import store_proposal
from judging.sheets.keys import sealing_key
from judging.sheets.kinds import Paper, Signer
from judging.sheets.printing import Order, order_print
from judging.sheets.signing import file_scan
from judging.standings.results import track_results
from tests.support.boards import new_overall
from tests.support.desk import Sending, Stick
from tests.support.events import client_of, enter_run, imported, new_event, new_track, official, run_of
from tests.support.folders import CASES
from tests.support.sheets import ADDRESS, current_revision

pytestmark = pytest.mark.once

ORGANISER, HEAD, JUDGE, DESK, NOTARY, TEAM = "organiser", "head_judge", "judge", "desk", "notary", "team"
OFFICIALS = (ORGANISER, HEAD, JUDGE, DESK, NOTARY)
ANYBODY = "anybody"
REVIEWERS = {ORGANISER, HEAD, NOTARY}

# Who is let in, by role. The owner always is. A route under /events/ needs the role on the whole event.
ROUTES = [
    (ANYBODY, "GET", "home health language schema sign-in sign-in-link public-tracks rules running-order sheet-check"),
    (ANYBODY, "GET", "event-board event-screen event-overlay board screen overlay board-team"),
    (ANYBODY, "POST", "sign-in sign-out"),
    (set(), "GET POST", "backups"),
    ({ORGANISER}, "GET POST", "event-new event-setup event-details event-officials event-screens event-seal"),
    ({ORGANISER}, "GET POST", "track-details track-teams track-draw track-heats team-details team-check-in"),
    ({ORGANISER}, "GET POST", "track-stage event-import event-schedule event-rehearsal event-check-in"),
    ({ORGANISER}, "GET", "event-teams overall-xlsx"),
    ({ORGANISER}, "GET POST", "event-overall overall"),
    (ANYBODY, "GET", "overall-board"),
    ({ORGANISER, HEAD}, "GET", "rules-edit"),
    ({ORGANISER, HEAD}, "POST", "rules-draft"),
    ({ORGANISER}, "GET", "team-blank event-poster seal-certificate"),
    ({ORGANISER}, "POST", "team-import announcement-take-down board-change"),
    ({ORGANISER, HEAD}, "GET POST", "reference"),
    ({ORGANISER, HEAD}, "GET", "reference-file proposal"),
    ({ORGANISER, HEAD}, "POST", "proposal-drop"),
    ({JUDGE, HEAD}, "GET", "entry corners-preview"),
    ({JUDGE, HEAD}, "GET POST", "corners"),
    ({JUDGE, HEAD}, "POST", "api-entries api-photos api-heartbeat"),
    ({DESK, HEAD}, "GET", "event-desk desk"),
    ({DESK, HEAD}, "GET POST", "outbox-load"),
    ({DESK, HEAD, TEAM}, "GET", "team-desk"),
    ({DESK, HEAD, TEAM}, "GET DELETE", "api-arrival"),
    ({DESK, HEAD, TEAM}, "POST", "api-arrivals api-arrival-seal api-arrival-copies api-hand-in"),
    ({DESK, TEAM, *REVIEWERS}, "GET", "receipt hand-in-file"),
    ({*OFFICIALS, TEAM}, "POST", "api-uploads"),
    ({DESK}, "PUT", "api-upload"),
    ({HEAD}, "GET", "oversight"),
    ({HEAD}, "GET POST", "run-correct run-override mask"),
    ({HEAD}, "GET", "mask-photo"),
    ({HEAD}, "GET POST", "run-reading"),
    ({HEAD}, "POST", "api-run-reading rebuild run-confirm run-restore run-move run-move-hand-in run-undo-move"),
    ({ORGANISER}, "GET", "board-reveal"),
    ({DESK, HEAD, TEAM}, "GET", "team-trial"),
    ({DESK, HEAD, TEAM}, "POST", "api-arrival-reading"),
    ({HEAD}, "POST", "mask-points mask-samples mask-withdraw measure-again run-rule"),
    ({HEAD}, "POST", "warning-review refusal-review job-retry proposal-apply appeal-decide appeal-close"),
    ({HEAD}, "POST", "finalise-lock finalise-reopen finalise-reading finalise-not-started run-disqualify-team"),
    ({HEAD}, "POST", "run-withdraw-override run-settle run-adopt run-void run-rerun"),
    ({TEAM}, "GET", "team-page"),
    ({TEAM}, "POST", "team-sign team-appeal"),
    # A team that opens its own run record or score sheet is sent to its own page.
    ({JUDGE, HEAD, NOTARY, TEAM}, "GET", "run-record"),
    ({JUDGE, HEAD, NOTARY}, "POST", "run-record"),
    ({JUDGE, HEAD, NOTARY}, "GET", "entry-photo"),
    ({HEAD, NOTARY, TEAM}, "GET", "score-sheet"),
    ({HEAD, NOTARY}, "POST", "score-sheet"),
    ({HEAD, NOTARY}, "GET", "sheets-register"),
    ({NOTARY}, "GET POST", "sheets-sign-all"),
    # Here these carry a score sheet, which judges and organisers may not see.
    ({HEAD, NOTARY}, "GET", "sheets sheet-print sheet-print-file sheet-scan award-print award-print-file"),
    ({HEAD, NOTARY}, "POST", "sheet-prints award-prints"),
    (REVIEWERS, "GET", "track-awards"),
    ({ORGANISER, HEAD}, "POST", "track-awards"),
    ({ORGANISER}, "GET POST", "event-awards event-certificates"),
    ({ORGANISER}, "GET", "event-winners"),
    (REVIEWERS, "GET POST", "appeals export"),
    (REVIEWERS, "GET", "appeal run run-file finalise ceremony verification export-zip results-xlsx results-csv"),
    (REVIEWERS, "GET", "geometry geometry-file"),
    (REVIEWERS, "POST", "appeal-attach geometry-order"),
]
CALLS = [(name, methods.split(), roles) for roles, methods, names in ROUTES for name in names.split()]


def patterns(resolver):
    for each in resolver.url_patterns:
        yield from patterns(each) if isinstance(each, URLResolver) else [each]


def test_every_route_is_listed():
    assert {name for name, _, _ in CALLS} == {each.name for each in patterns(get_resolver())}


class World:
    """An event in which every route has something real to show, and a visitor of every kind."""

    def __init__(self):
        self.event, elsewhere = new_event(), new_event()
        self.track = track = imported(self.event, "tillage-pattern", keep={"plain-photo"})
        self.weeding, self.final = new_track(self.event), new_track(self.event, "evac-elite")
        self.run = run = run_of(track, "plain-photo")
        self.people = {role: official(self.event, role) for role in OFFICIALS} | {
            TEAM: official(track, TEAM, team=run.team),
            "owner": holder_of(owner_sign_in_path().split("/")[-2]),
            "another team": official(track, TEAM, team=run_of(track, "exact").team),
            "team of another event": official(far := new_track(elsewhere), TEAM, team=far.teams.first()),
            "spectator": None,
        }
        beside = new_track(self.event)
        for role in OFFICIALS:
            self.people[f"{role} of the track"] = person = official(track, role)
            for other in (self.weeding, self.final):
                Role.objects.create(person=person, name=role, event=self.event, track=other)
            self.people[f"{role} of another track"] = official(beside, role)
            self.people[f"{role} of another event"] = official(elsewhere, role)
        self.clients = {who: client_of(person) for who, person in self.people.items()}
        self._furnish()

    def _furnish(self):
        event, track, run, head = self.event, self.track, self.run, self.people[HEAD]
        jpeg = io.BytesIO()
        Image.new("RGB", (600, 800), "white").save(jpeg, "JPEG")
        weeded = run_of(self.weeding, "甲队")
        attach(track=self.weeding, photos=[Photo(uuid.uuid4(), weeded, "weeds_before", 0, jpeg.getvalue())], by=head)
        enter_run(run, {"time_s": "-1"}, by=head)
        stick = {"实际.yaml": (CASES / "tillage-pattern" / "actual.yaml").read_bytes()}
        handed = Stick(self.clients[TEAM], track, stick, run.team).arrive().hand_in(run).json()
        waiting = Stick(self.clients[TEAM], track, {"notes.txt": b"notes"}, run.team).arrive()
        sending = Sending(self.clients[DESK], event, b"bytes")
        sending.begin()
        self.clients[HEAD].get(reverse("corners", args=[run.pk]))
        self.clients[NOTARY].post(reverse("export", args=[track.pk]), {"stored": ""})
        self.clients[NOTARY].post(reverse("geometry-order", args=[track.pk]))
        wait_for_jobs(track)
        revision = current_revision(run, Paper.SCORE_SHEET)
        jpeg.seek(0)
        scan = file_scan(
            revision=revision, signers={Signer.TEAM: "甲"}, name="a.jpg", scan=jpeg, uid=uuid.uuid4(), by=head
        )
        printing = order_print(track=track, order=Order(Paper.SCORE_SHEET, "en", ADDRESS, run.pk))
        wait_for_jobs(track)
        announce(event=event, text="Lunch", uid=uuid.uuid4())
        state = current_state(track)
        appeal = {"line": None, "appellant": "甲", "grounds": "why", "deadline": timezone.now() + timedelta(days=1)}
        self.arguments = {
            "event_id": event.pk,
            "track_id": track.pk,
            "team_id": run.team_id,
            "run_id": run.pk,
            "sha256": files_of(state["runs"][str(run.pk)])["actual_path"]["parts"][0]["sha256"],
            "seq": handed["seq"],
            "slot": "actual_path",
            "overall_id": new_overall(event, {track: "1"}).pk,
            "number": file_appeal(run=run, uid=uuid.uuid4(), by=head, **appeal),
            "proposal_id": store_proposal(
                track=track, records=[rerun(run)], reason="rain", by=self.people[ORGANISER]
            ).pk,
            "job_id": track.jobs.get(kind="verify").pk,
            "key": printing.key,
            "code": revision.code,
            "fingerprint": sealing_key(event).fingerprint,
            "announcement_id": event.announcements.get().pk,
            "arrival_id": waiting.uid,
            "upload_id": sending.uid,
            "name": track_results(track).of_run(run.pk).measurements[0].work.spec["name"],
            "token": sign_in_path(official(event, JUDGE)).split("/")[-2],
        }
        figure = next(value for field, value in setup_of(state).values.items() if field.name == "figure")
        self.instead = {
            "language": {"code": "en"},
            "track-stage": {"track_id": self.final.pk},
            "entry-photo": {"run_id": weeded.pk, "sha256": hashlib.sha256(jpeg.getvalue()).hexdigest()},
            "reference-file": {"sha256": figure["parts"][0]["sha256"]},
            "refusal-review": {"seq": track.records.get(action="entry.refused").seq},
            "sheet-scan": {"seq": scan.seq},
            **{name: {"job_id": track.jobs.get(kind="geometry").pk} for name in ("geometry", "geometry-file")},
        }
        listing = [{"path": "a.yaml", "size": 1, "modified": 0}]
        self.bodies = {
            "event-check-in": {"do": "find"},
            "sign-in": {"code": issue_card(official(event, JUDGE)).code},
            **{name: {"paper": Paper.SCORE_SHEET, "language": "en"} for name in ("sheet-prints", "award-prints")},
            "api-arrivals": {"uid": str(uuid.uuid4()), "team": run.team_id, "files": listing},
        }

    def path(self, name):
        pattern = next(each for each in patterns(get_resolver()) if each.name == name)
        known = self.arguments | self.instead.get(name, {})
        return reverse(name, kwargs={key: known[key] for key in pattern.pattern.converters})

    def answer(self, who, method, name):
        """What the call changes is rolled back."""
        client, path = self.clients[who], self.path(name)
        cookies = client.cookies.output(attrs=[], header="")
        how = {"content_type": "application/json"} if path.startswith("/api/") and method != "GET" else {}
        with transaction.atomic():
            response = getattr(client, method.lower())(path, self.bodies.get(name, {}), **how)
            transaction.set_rollback(True)
        client.cookies.clear()
        client.cookies.load(cookies.replace("\r\n", ";"))
        if response.status_code in (401, 403, 404) or "/sign-in/?next=" in response.get("Location", ""):
            return "refused"
        return "let in" if response.status_code in (200, 204, 302, 400, 409, 503) else response.status_code


@pytest.fixture(scope="module")
def world(database):
    return World()


def admitted(world, name, roles):
    if roles is ANYBODY:
        return set(world.people)
    if name == "api-upload":
        return roles  # Only its sender may go on with an upload.
    if name == "api-uploads":
        return {who for who in world.people if who != "spectator" and "another event" not in who}
    if name == "event-new":
        return {"owner", ORGANISER, f"{ORGANISER} of another event"}
    on_the_track = set() if world.path(name).startswith("/events/") else roles - {TEAM}
    if name == "proposal-drop":
        on_the_track = {HEAD}  # An organiser may drop only a proposal of their own.
    if name == "track-stage":
        on_the_track = set()  # It shows the results of other tracks.
    return {"owner", *roles, *(f"{role} of the track" for role in on_the_track)}


def test_each_route_lets_in_exactly_its_roles(world):
    wrong = {}
    for name, methods, roles in CALLS:
        welcome = admitted(world, name, roles)
        for who, method in ((who, method) for who in world.people for method in methods):
            if (answer := world.answer(who, method, name)) != ("let in" if who in welcome else "refused"):
                wrong.setdefault(f"{method} {name}: {answer}", []).append(who)
    assert not wrong, "\n".join(f"{call}: {visitors}" for call, visitors in wrong.items())


def test_no_route_takes_a_method_that_is_not_listed(world):
    listed = {(name, method) for name, methods, _ in CALLS for method in methods}
    others = {(name, method) for name, _, roles in CALLS if roles is not ANYBODY for method in ("GET", "POST")}
    stranger = f"{HEAD} of another event"
    assert {world.answer(stranger, method, name) for name, method in others - listed} == {"refused", 405}


def test_an_id_from_another_track_is_not_found_under_ones_own(world):
    """The head judge of one event, who puts another event's record, job or file behind the id of their own track."""
    own = new_track(new_event())
    scopes = {"event_id": own.event_id, "track_id": own.pk, "run_id": run_of(own, "甲队").pk}
    client = client_of(head := official(own.event, HEAD))
    Role.objects.create(person=head, name=ORGANISER, event=own.event)
    answers = {}
    for pattern in patterns(get_resolver()):
        keys = set(pattern.pattern.converters)
        if keys & set(scopes) and keys - set(scopes) - {"name", "slot"} and pattern.name != "announcement-take-down":
            known = world.arguments | world.instead.get(pattern.name, {}) | scopes
            method = next(methods[0] for name, methods, _ in CALLS if name == pattern.name)
            path = reverse(pattern.name, kwargs={key: known[key] for key in keys})
            answers[pattern.name] = client.generic(method, path).status_code
    assert len(answers) > 15
    assert answers == dict.fromkeys(answers, 404)
    client.post(reverse("announcement-take-down", args=[own.event_id, world.arguments["announcement_id"]]))
    assert world.event.announcements.count() == 1
