"""Compares the server's standings with those of `score`."""

import json

from judging.standings.models import Board

_COMPARED = ("division", "status", "rank", "total", "scores")


def essentials(rows):
    return {team: [row[key] for key in _COMPARED] for team, row in rows.items()}


def published(track):
    rows = json.loads(Board.objects.get(track=track).latest.body)["standings"]
    return essentials({row["team"]: row for row in rows})
