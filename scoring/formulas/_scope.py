"""What a formula is worked out on: one run among its peers, or one team with its several runs."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from scoring.fields import Field
from scoring.formulas._trace import Members, Trace
from scoring.run import Run
from scoring.text import Text

ANY_LENGTH = -1


class Peers:
    """Those who are compared with each other, and what has been gathered from them."""

    def __init__(self) -> None:
        self.scopes: list[Scope] = []
        self.gathered: dict[object, Any] = {}


class Scope:
    """`rounds` has a scope for each of a team's runs that counts, by its place from 0."""

    __slots__ = ("known", "peers", "rounds", "run")

    def __init__(self, run: Run, peers: Peers) -> None:
        self.run, self.peers = run, peers
        self.known: dict[str, Any] = {}
        self.rounds: dict[int, Scope] = {}


@dataclass(frozen=True)
class Compiled:
    """A formula or a part of one. `length` is None for one number, else that of its list or `ANY_LENGTH`.

    `needs` has the fields and rulings that it reads. It `compares` if other teams' runs bear on it.
    """

    work: Callable[[Scope], Any]
    length: int | None = None
    needs: Sequence[Field[Any]] = ()
    compares: bool = False
    depth: int = 1
    notes_itself: bool = field(default=False, kw_only=True)

    @classmethod
    def of(
        cls,
        work: Callable[[Scope], Trace | Members],
        parts: Sequence[Compiled],
        length: int | None = None,
        *,
        needs: Sequence[Field[Any]] = (),
        compares: bool = False,
    ) -> Compiled:
        read = tuple(dict.fromkeys([*(each for part in parts for each in part.needs), *needs]))
        depth = 1 + max((part.depth for part in parts), default=0)
        return cls(work, length, read, compares or any(part.compares for part in parts), depth)


def round_label(index: int) -> Text:
    return Text("Round {n}", "第 {n} 轮").format(n=index + 1)
