"""Damages a random value in every column of every table. Either `verify` fails, or nothing published has changed."""

import io
import json
import random
import re
import uuid
from datetime import UTC, datetime, timedelta

import pytest
from django.apps import apps
from django.core.management import call_command
from django.db import DatabaseError, connection, models, transaction
from django.db.models.functions import Cast
from django.test import Client
from django.urls import reverse

from competition import roster
from competition.commands import migrate
from competition.models import Track
from competition.organiser import draw, heats
from judging.board.service import announce
from judging.files import store
from judging.oversight.finalising import finalise
from judging.sheets.printing import sealed_prints
from judging.standings.models import Board
from judging.standings.results import track_results
from judging.transfer.spreadsheets import as_csv
from judging.transfer.verification import verify_tracks
from tests.support.events import client_of, imported, new_event, official
from tests.support.homes import homes_in
from tests.support.oversight import make_ready
from tests.support.tampering import unguarded

SEED = 12
TABLES = apps.get_models(include_auto_created=True)
# The organiser may change these at any time, and the ledger holds no record of them.
SETTINGS = {"competition.event.name", "competition.event.time_zone"}


@pytest.fixture
def codes(tmp_path):
    """An installation with one sealed track. Gives the codes on its papers."""
    with homes_in(tmp_path) as new_home, new_home("home").entered():
        migrate()
        track = imported(event := new_event(), "evac-life-support")
        organiser, head_judge = official(event, "organiser"), official(track, "head_judge")
        for team in track.teams.all():
            roster.change_team(team=team, name=team.name, division="youth", organisation="合成大学", by=organiser)
        draw.draw_by_seed(track=track, seed="7", plots=["A", "B"], reason="", uid=uuid.uuid4(), by=organiser)
        start = datetime(2030, 5, 1, tzinfo=UTC)
        heats.plan_heats(track=track, first_start=start, size=2, gap=timedelta(hours=1), by=organiser)
        announce(event=event, text="合成通知", uid=uuid.uuid4())
        client_of(head_judge)
        make_ready(track, head_judge)
        finalise(track=track, by=head_judge)
        call_command("sheets", str(track.pk), str(tmp_path / "list.pdf"), paper="result-list", stdout=io.StringIO())
        yield [track.revisions.filter(paper=paper).first().code for paper in ("result-list", "run-record")]


def all_published(codes):
    """The board, the spreadsheet, the running order, the sealed PDFs and the pages behind the QR codes."""
    track = Track.objects.get()
    board = json.loads(Board.objects.get().latest.body)
    rows = [{key: value for key, value in row.items() if key != "moved"} for row in board["standings"]]
    pages = [Client().get(reverse("sheet-check", args=[code])).text for code in codes]
    return [
        board | {"standings": rows, "updated_at": None},
        as_csv(track_results(track)),
        heats.listed_order(track),
        [store.read_bytes(job.result["sha256"]) for job in sealed_prints(track)],
        # Not the minute in which a paper that was signed on a screen was first shown.
        [re.sub(r"\d{4}-\d\d-\d\d [\d:]{8}", "", page.partition("<main")[2]) for page in pages],
    ]


def other_value(field, value, dice):
    if field.is_relation:
        others = field.related_model._base_manager.exclude(pk=value).order_by("pk").values_list("pk", flat=True)
        return dice.choice([*others] or [None])
    if isinstance(field, models.BooleanField):
        return not value
    if isinstance(field, models.IntegerField):
        return (value or 0) + dice.randint(1, 9)
    if isinstance(field, models.DateField):
        return (value or datetime(2030, 1, 1, tzinfo=UTC)) + timedelta(days=dice.randint(1, 9))
    if isinstance(field, models.UUIDField):
        return uuid.UUID(int=dice.getrandbits(128))
    if isinstance(field, models.JSONField):
        return [dice.random()]
    # One character, and a digit if there is one: most of the time that leaves JSON readable.
    text = value or "0"
    at = dice.choice([at for at, char in enumerate(text) if char.isdigit()] or range(len(text)))
    return text[:at] + dice.choice([digit for digit in "123456789" if digit != text[at]]) + text[at + 1 :]


def damage(table, field, dice, *, newest):
    """False if the table is empty, or the database itself refuses."""
    column = Cast(field.attname, models.TextField()) if isinstance(field, models.TextField) else field.attname
    rows = list(table._base_manager.order_by("pk").values_list("pk", column))
    if not rows:
        return False
    pk, value = rows[-1] if newest else dice.choice(rows)
    value = other_value(field, value, dice)
    written = models.Value(value, models.TextField()) if isinstance(field, models.TextField) else value
    try:
        with transaction.atomic():
            table._base_manager.filter(pk=pk).update(**{field.attname: written})
            connection.check_constraints()
    except DatabaseError:
        return False
    return True


def trials(dice):
    """Every column of each table's newest row, which is the likeliest to be in use, and three of any rows."""
    for table in TABLES:
        names = {f"{table._meta.label_lower}.{field.name}": field for field in table._meta.concrete_fields}
        fields = [field for name, field in names.items() if name not in SETTINGS and not field.primary_key]
        yield from ((table, field, True) for field in fields)
        yield from ((table, field, False) for field in dice.choices(fields, k=3))


def test_either_verify_fails_or_nothing_published_has_changed(codes):
    dice, before = random.Random(SEED), all_published(codes)
    assert verify_tracks(Track.objects.all()).faults == []
    caught, missed = set(), []
    with unguarded():
        for table, field, newest in list(trials(dice)):
            with transaction.atomic():
                if damage(table, field, dice, newest=newest):
                    if verify_tracks(Track.objects.all()).faults:
                        caught.add(table._meta.model_name)
                    elif all_published(codes) != before:
                        missed.append(str(field))
                transaction.set_rollback(True)
    assert missed == []
    assert caught >= {"record", "projection", "job", "snapshot", "board", "revision", "team", "division", "run", "heat"}
