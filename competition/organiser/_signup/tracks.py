"""Tells which track is meant by what a sheet calls it. Where two could be meant, it guesses neither."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from competition.models import Event, Track
from scoring.readers.headings import word_key
from scoring.rulebook import Rulebook
from tracks.registry import all_rulebooks

_BETWEEN = re.compile(r"[,，、;；/／|+＋\r\n]+(?![^()（）]*[)）])")
_AROUND = re.compile(r"^(?:赛道|赛项|track)?[\d一二三四五六七八九十]{0,2}|(?:赛道|赛项|项目|比赛|竞赛|报名表|名单|赛)$")


@dataclass(frozen=True)
class Target:
    """A track of the event, or one that the import would add."""

    title: str
    rules: Rulebook
    track: Track | None = None

    @property
    def choice(self) -> str:
        return f"track-{self.track.pk}" if self.track else f"new-{self.rules.id}"


class Targets:
    def __init__(self, event: Event) -> None:
        self.present = [Target(track.title, track.rules, track) for track in event.tracks.all()]
        titles = {each.title for each in self.present}
        self.new = [Target(rules.title.zh, rules) for rules in all_rulebooks() if rules.title.zh not in titles]
        self._guesses: dict[str, Target | None] = {}

    def chosen(self, choice: str) -> Target | None:
        return next((each for each in (*self.present, *self.new) if each.choice == choice), None)

    def values_in(self, cell: str) -> list[str]:
        """A cell may name several tracks, and a title may hold a comma."""
        if any(word_key(cell) in _keys(each) for each in (*self.present, *self.new)):
            return [" ".join(cell.split())]
        values: list[str] = []
        for words in filter(None, (piece.split() for piece in _BETWEEN.split(cell))):
            apart = {target.choice for word in words if not word.isascii() and (target := self.guess(word))}
            values += words if len(apart) == len(words) and not self.guess(" ".join(words)) else [" ".join(words)]
        return list(dict.fromkeys(values))

    def guess(self, value: str) -> Target | None:
        if value not in self._guesses:
            self._guesses[value] = self._guess(word_key(value))
        return self._guesses[value]

    def _guess(self, key: str) -> Target | None:
        short = _AROUND.sub("", key)
        is_telling = len(short) >= (4 if short.isascii() else 2)
        tests: Sequence[Callable[[Target], bool]] = (
            lambda target: key == word_key(target.title),
            lambda target: key in _keys(target),
            lambda target: is_telling and any(short in each or (each in key and each[2:]) for each in _keys(target)),
            lambda target: is_telling and not short.isascii() and any(_abridges(short, each) for each in _keys(target)),
        )
        for fits in tests:
            present, new = [*filter(fits, self.present)], [*filter(fits, self.new)]
            if found := present or new:
                # A word such as 机器人 fits many rulebooks, even if the event has only one of them so far.
                return found[0] if len(found) == 1 and len(new) <= 1 else None
        return None


def _keys(target: Target) -> set[str]:
    return {word_key(name) for name in (target.title, target.rules.title.zh, target.rules.title.en)} - {""}


def _abridges(short: str, title: str) -> bool:
    """鱼群检测 abridges 鱼群智能检测设备."""
    rest = iter(title)
    return len(short) > 3 and all(char in rest for char in short)
