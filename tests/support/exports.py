"""Compares the server's standings with those of `score`."""

import json

from judging.standings.models import Board
from tracks.registry import get_rulebook

_COMPARED = ("division", "status", "rank", "total", "scores")


def essentials(rows):
    return {team: [row[key] for key in _COMPARED] for team, row in rows.items()}


def published(track):
    rows = json.loads(Board.objects.get(track=track).latest.body)["standings"]
    return essentials({row["team"]: row for row in rows})


def raise_methods(monkeypatch, rulebook):
    """As a later release would, in which every method of `rulebook` has changed."""
    for measurement in get_rulebook(rulebook).measurements:
        monkeypatch.setitem(vars(measurement), "version", measurement.version + 1)
