"""Tells which division is meant by what somebody typed."""

from __future__ import annotations

import re

from competition.models import Track
from scoring.findings import Problem
from scoring.rulebook import Rulebook
from scoring.text import COMMA, Text, excerpt
from tracks.folder.layout import NAME, spelling_key


class Divisions:
    """Remembers each new name, so that the rows of one table agree with each other."""

    def __init__(self, track: Track | Rulebook) -> None:
        """A rulebook stands for a track that is yet to be added."""
        self._declared = (track.rules if isinstance(track, Track) else track).divisions
        self._ids = {
            _key(spelling): name
            for name, label in self._declared.items()
            for spelling in (name, label.en, label.zh, _before_brackets(label.en), _before_brackets(label.zh))
        }
        stored = track.divisions.filter(teams__removed=False) if isinstance(track, Track) else ()
        in_use = [division.name for division in stored]
        self._names = {self._identity(name): name for name in (*self._declared, *in_use)}

    @property
    def known(self) -> dict[str, Text]:
        return {name: self.label(name) for name in self._names.values()}

    def label(self, name: str) -> Text:
        return self._declared.get(name, Text.of(name))

    def named(self, written: str) -> str:
        """Where the rules name the divisions, any other is a typing error, and would be ranked alone."""
        identity = self._identity(written)
        if identity not in self._names and self._declared:
            message = Text(
                "“{name}” is no division here. Use one of: {known}.", "“{name}”不是本赛道的组别。请填写：{known}。"
            )
            raise Problem(
                message.format(name=excerpt(written), known=COMMA.join(self.known.values())), field="division"
            )
        return self._names.setdefault(identity, NAME.parse(written))

    def _identity(self, written: str) -> str:
        return self._ids.get(_key(written), spelling_key(" ".join(written.split())))


def _key(spelling: str) -> str:
    return re.sub(r"[\s~–—-]|组$", "", spelling_key(spelling))


def _before_brackets(label: str) -> str:
    return re.split("[(（]", label)[0]
