"""Adds several tracks' standings up to one list. It is exact: nothing is rounded, so nothing ties by rounding."""

from __future__ import annotations

import unicodedata
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

from competition.models import Team
from judging.board.models import Overall
from judging.standings.document import Document
from scoring.exact import decimals, fixed
from scoring.text import COMMA, SENTENCES, Text
from scoring.working import signed


class Source(NamedTuple):
    """A track's standings as its board has them, and the labels of its divisions."""

    uid: str
    document: Document
    divisions: Mapping[str, Text]


class Entrant(NamedTuple):
    """The event's team behind an entry on a track."""

    squad_id: int
    number: str


@dataclass(frozen=True)
class _Term:
    """What one team brings from one track. `points` are before the weight."""

    column: int
    row: Document
    weight: str
    points: str

    @property
    def value(self) -> Fraction:
        return Fraction(self.weight) * Fraction(self.points)

    @property
    def written(self) -> str:
        points = f"({signed(self.points)})" if self.points.startswith("-") else self.points
        return points if self.weight == "1" else f"{self.weight} × {points}"


def overall_document(overall: Overall, sources: Sequence[Source], entrants: Mapping[int, Entrant]) -> Document:
    """It is `partial` if a track that counts is not among `sources`. `entrants` are by the id of an entry."""
    counted = [each for each in sources if each.uid in overall.weights]
    lists: dict[Text | None, dict[Hashable, list[_Term]]] = {}
    identities = team_identities(counted, entrants)
    for column, source in enumerate(counted):
        for row in source.document["standings"]:
            who = identities[row["team_id"]] if overall.of == Overall.Of.TEAMS else _folded(row["organisation"])
            if row["rank"] is not None and who:
                name = row["division"] if overall.by_division else None
                division = source.divisions.get(name, Text.of(name)) if name else None
                term = _Term(column, row, overall.weights[source.uid], _points(overall, row))
                lists.setdefault(division, {}).setdefault(who, []).append(term)
    kept = {division: [_best(terms, overall.best) for terms in each.values()] for division, each in lists.items()}
    places = max((_places(term) for each in kept.values() for terms in each for term in terms), default=0)
    partial = len(counted) < len(overall.weights)
    frozen = any(each.document["frozen"] for each in counted)
    return {
        "id": overall.pk,
        "title": overall.title,
        "of": overall.of,
        "by": overall.by,
        "rule": rule_in_words(overall).dump(),
        "final": not (partial or frozen) and all(each.document["final"] for each in counted),
        "frozen": frozen,
        "partial": partial,
        "tracks": [
            {"track_id": document["track_id"], "title": document["title"], "weight": overall.weights[uid]}
            for uid, document, _ in counted
        ],
        "lists": [
            {"division": division and division.dump(), "rows": list(_ranked(overall, each, len(counted), places))}
            for division, each in sorted(kept.items(), key=lambda pair: pair[0].en if pair[0] else "")
        ],
    }


def entrants_of(event_ids: Iterable[int]) -> dict[int, dict[int, Entrant]]:
    """By event, and then by the id of each entry. A removed one may still be on a frozen board."""
    entries = Team.objects.filter(track__event__in=list(event_ids))
    found: dict[int, dict[int, Entrant]] = {}
    for event_id, entry, squad_id, number in entries.values_list("track__event_id", "pk", "squad_id", "squad__number"):
        found.setdefault(event_id, {})[entry] = Entrant(squad_id, number)
    return found


def team_identities(sources: Sequence[Source], entrants: Mapping[int, Entrant]) -> dict[int, Hashable]:
    """By the id of each entry. A track that was imported brings teams of its own, with no number and no other entry.

    Those are told by their name and school.
    """
    entries = Counter(each.squad_id for each in entrants.values())

    def identity(row: Document) -> Hashable:
        entrant = entrants.get(row["team_id"])
        if entrant and (entrant.number or entries[entrant.squad_id] > 1):
            return entrant.squad_id
        return row["team"], _folded(row["organisation"])

    return {row["team_id"]: identity(row) for source in sources for row in source.document["standings"]}


def rule_in_words(overall: Overall) -> Text:
    comma, points = Text(", ", "，"), sorted(overall.points.items(), key=lambda pair: -Fraction(pair[1]))
    if overall.by == Overall.By.RANKS:
        points.sort(key=lambda pair: int(pair[0]))
        words = Text("Ranks from the first give {points} points.", "从第 1 名起依次积 {points} 分。")
        rule = words.format(points=COMMA.join(each for _, each in points))
    elif overall.by == Overall.By.GRADES:
        grade = Text("{name} gives {points}", "{name}积 {points} 分")
        listed = comma.join(grade.format(name=name, points=each) for name, each in points)
        rule = Text("{grades}.", "{grades}。").format(grades=listed)
    else:
        rule = Text("The tracks' totals are added up.", "各赛道总分相加。")
    parts = [rule]
    if set(overall.weights.values()) != {"1"}:
        parts.append(Text("Each track has its weight.", "各赛道按权重计入。"))
    if overall.of == Overall.Of.SCHOOLS:
        best = Text("On each track a school's best {n} count.", "每所学校在每个赛道取成绩最好的 {n} 支队伍。")
        one = Text("On each track a school's best team counts.", "每所学校在每个赛道取成绩最好的一支队伍。")
        every = Text("All of a school's teams count.", "学校的所有队伍均计入。")
        parts.append(every if overall.best is None else one if overall.best == 1 else best.format(n=overall.best))
    return SENTENCES.join(parts)


def _folded(school: str) -> str:
    """Spaces, letter case and the width of brackets make no other school."""
    return "".join(unicodedata.normalize("NFKC", school).casefold().split())


def _points(overall: Overall, row: Document) -> str:
    if overall.by == Overall.By.TOTALS:
        return str(row["total"])
    return str(overall.points.get(str(row["rank"]) if overall.by == Overall.By.RANKS else row.get("award"), "0"))


def _best(terms: Sequence[_Term], count: int | None) -> list[_Term]:
    ordered = sorted(terms, key=lambda term: (term.column, -term.value, term.row["rank"]))
    return [term for _, own in groupby(ordered, lambda term: term.column) for term in list(own)[:count]]


def _places(term: _Term) -> int:
    """As many as write it exactly, and no fewer than its points have."""
    return max(decimals(term.value) or 0, len(term.points.partition(".")[2]))


def _ranked(overall: Overall, entries: Sequence[Sequence[_Term]], columns: int, places: int) -> Iterator[Document]:
    of_teams = overall.of == Overall.Of.TEAMS
    named = [(sum(term.value for term in terms), terms[0].row, terms) for terms in entries]
    named.sort(key=lambda each: (-each[0], each[1]["team" if of_teams else "organisation"]))
    sharing, rank = Counter(total for total, _, _ in named), 0
    for index, (total, first, terms) in enumerate(named):
        rank = rank if index and total == named[index - 1][0] else index + 1
        parts = [[term.value for term in terms if term.column == column] for column in range(columns)]
        yield {
            "name": first["team"] if of_teams else first["organisation"],
            "organisation": first["organisation"] if of_teams else "",
            "rank": rank,
            "tied": sharing[total] > 1,
            "total": fixed(total, places),
            "parts": [fixed(sum(values), places) if values else None for values in parts],
            "working": " + ".join(term.written for term in terms),
            "terms": [
                {
                    "column": term.column,
                    "points": term.points,
                    **{key: term.row.get(key) for key in ("team_id", "team", "rank", "award")},
                }
                for term in terms
            ],
        }
