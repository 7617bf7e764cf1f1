"""Kinds of value that are made of others: lists, mappings, records and coordinates."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from typing import Generic, TypeVar

from scoring.exact import plain
from scoring.findings import Problem
from scoring.kinds import Json, Kind, Number, Words, is_blank, not_a
from scoring.text import COMMA, SEMICOLON, Text, excerpt

T = TypeVar("T")
Position = tuple[Fraction, Fraction]

_NONE = Text("none", "无")


@contextmanager
def _at(place: Text | str) -> Iterator[None]:
    try:
        yield
    except Problem as problem:
        raise problem.within(place) from None


@dataclass(frozen=True)
class ListOf(Kind[tuple[T, ...]], Generic[T]):
    """Exactly `length` values, or `least` to `most` of them. `labels` names the places of a fixed list."""

    item: Kind[T]
    length: int | None = None
    least: int = 0
    most: int = 1000
    labels: Sequence[Text] = ()
    unique: bool = False

    def parse(self, raw: object) -> tuple[T, ...]:
        values = []
        for index, item in enumerate(self._items(raw, self.least)):
            with _at(self.label(index)):
                values.append(self.item.parse(item))
                if self.unique and values[-1] in values[:-1]:
                    raise _listed_twice(item)
        return tuple(values)

    def check_unfinished(self, raw: object) -> None:
        for index, item in enumerate(() if is_blank(raw) else self._items(raw, 0)):
            with _at(self.label(index)):
                self.item.check_unfinished(item)

    def _items(self, raw: object, least: int) -> Sequence[object]:
        if not isinstance(raw, list | tuple):
            raise not_a(raw, self)
        if len(raw) == 1 and not isinstance(self.item, Words) and isinstance(raw[0], str) and "，" in raw[0]:
            message = Text(
                "“{raw}” has full-width commas. Part the values with plain commas.",
                "“{raw}”含全角逗号。请改用半角逗号分隔。",
            )
            raise Problem(message.format(raw=excerpt(raw[0])))
        if not (least <= len(raw) <= self.most if self.length is None else len(raw) == self.length):
            raise Problem(
                Text("has {count} values. Enter {what}.", "共有 {count} 项。请填写{what}。").format(
                    count=len(raw), what=self.expects()
                )
            )
        return raw

    def label(self, index: int) -> Text:
        return self.labels[index] if self.labels else Text("no. {n}", "第 {n} 项").format(n=index + 1)

    def dump(self, value: tuple[T, ...]) -> Json:
        return [self.item.dump(item) for item in value]

    def show(self, value: tuple[T, ...]) -> Text:
        if not value:
            return _NONE
        if isinstance(self.item, Number) and self.item.unit:
            return Text.of(", ".join(self.dump(value)) + f" {self.item.unit}")
        return (SEMICOLON if isinstance(value[0], tuple) else COMMA).join(self.item.show(item) for item in value)

    def doubts(self, value: tuple[T, ...]) -> Iterator[Text]:
        for index, item in enumerate(value):
            yield from _doubts_at(self.label(index), self.item, item)

    def describe(self) -> dict[str, Json]:
        return {
            "type": "list",
            "item": self.item.describe(),
            "length": self.length,
            "most": self.most,
            "labels": [label.dump() for label in self.labels],
        }

    def schema(self) -> dict[str, Json]:
        least, most = (self.least, self.most) if self.length is None else (self.length, self.length)
        return {"type": "array", "items": self.item.schema(), "minItems": least, "maxItems": most}

    def expects(self) -> Text:
        if self.length is not None:
            size = Text("a list of {n}", "{n} 项").format(n=self.length)
        else:
            size = Text("a list of {least} to {most}", "{least}～{most} 项").format(least=self.least, most=self.most)
        return Text("{size}, each {item}", "列表，共 {size}，每项为{item}").format(size=size, item=self.item.expects())


def _doubts_at(place: Text | str, kind: Kind[T], value: T) -> Iterator[Text]:
    return (Text(": ", "：").join((place, doubt)) for doubt in kind.doubts(value))


def _listed_twice(raw: object) -> Problem:
    return Problem(
        Text("“{raw}” is listed twice. Remove one.", "“{raw}”重复出现，请删去一个。").format(raw=excerpt(raw))
    )


@dataclass(frozen=True)
class MapOf(Kind[Mapping[str, T]], Generic[T]):
    """Values under names that the user chooses."""

    key: Kind[str]
    item: Kind[T]
    most: int = 1000

    def parse(self, raw: object) -> Mapping[str, T]:
        if not isinstance(raw, Mapping) or len(raw) > self.most:
            raise not_a(raw, self)
        values: dict[str, T] = {}
        for raw_name, item in raw.items():
            name = self.key.parse(raw_name)
            if name in values:
                raise _listed_twice(name)
            with _at(name):
                values[name] = self.item.parse(item)
        return dict(sorted(values.items()))

    def check_unfinished(self, raw: object) -> None:
        if isinstance(raw, Mapping):
            raw = {name: item for name, item in raw.items() if not is_blank(item)}
        super().check_unfinished(raw)

    def doubts(self, value: Mapping[str, T]) -> Iterator[Text]:
        for name, item in value.items():
            yield from _doubts_at(name, self.item, item)

    def dump(self, value: Mapping[str, T]) -> Json:
        return {name: self.item.dump(item) for name, item in value.items()}

    def show(self, value: Mapping[str, T]) -> Text:
        pairs = [Text(": ", "：").join((name, self.item.show(item))) for name, item in value.items()]
        return SEMICOLON.join(pairs) if pairs else _NONE

    def describe(self) -> dict[str, Json]:
        return {"type": "map", "key": self.key.describe(), "item": self.item.describe()}

    def schema(self) -> dict[str, Json]:
        return {"type": "object", "additionalProperties": self.item.schema()}

    def expects(self) -> Text:
        return Text("a mapping from {key} to {item}", "对应表，键为{key}，值为{item}").format(
            key=self.key.expects(), item=self.item.expects()
        )


@dataclass(frozen=True)
class Record(Kind[Mapping[str, T]], Generic[T]):
    """Values under fixed names, each with a label and a kind. With `partial`, any may be left out."""

    parts: Mapping[str, tuple[Text, Kind[T]]]
    partial: bool = False

    def parse(self, raw: object) -> Mapping[str, T]:
        given, values = self._given(raw), {}
        for name, (label, kind) in self.parts.items():
            if not (self.partial and is_blank(given.get(name))):
                with _at(label):
                    values[name] = kind.parse(given.get(name))
        return values

    def check_unfinished(self, raw: object) -> None:
        for name, item in ({} if is_blank(raw) else self._given(raw)).items():
            with _at(self.parts[name][0]):
                self.parts[name][1].check_unfinished(item)

    def doubts(self, value: Mapping[str, T]) -> Iterator[Text]:
        for name, item in value.items():
            yield from _doubts_at(*self.parts[name], item)

    def _given(self, raw: object) -> Mapping[str, object]:
        if not isinstance(raw, Mapping):
            raise not_a(raw, self)
        for name in raw:
            if name not in self.parts:
                raise not_a(name, self)
        return raw

    def dump(self, value: Mapping[str, T]) -> Json:
        return {name: self.parts[name][1].dump(item) for name, item in value.items()}

    def show(self, value: Mapping[str, T]) -> Text:
        return SEMICOLON.join(
            Text.of(" ").join((self.parts[name][0], self.parts[name][1].show(item))) for name, item in value.items()
        )

    def describe(self) -> dict[str, Json]:
        parts = [
            {"name": name, "label": label.dump(), "kind": kind.describe()} for name, (label, kind) in self.parts.items()
        ]
        return {"type": "record", "parts": parts, "partial": self.partial}

    def schema(self) -> dict[str, Json]:
        properties = {name: kind.schema() for name, (_, kind) in self.parts.items()}
        return {"type": "object", "properties": properties, "additionalProperties": False}

    def expects(self) -> Text:
        return Text("a mapping of {names}", "含 {names} 的对应表").format(names=COMMA.join(self.parts))


_DEGREES = ListOf(Number(-180, 180), length=2, labels=(Text("longitude", "经度"), Text("latitude", "纬度")))


@dataclass(frozen=True)
class LonLat(Kind[Position]):
    """`[longitude, latitude]` in WGS84 degrees."""

    def parse(self, raw: object) -> Position:
        longitude, latitude = _DEGREES.parse(raw)
        if abs(latitude) > 90:
            raise Problem(
                Text(
                    "{latitude} is no latitude. Write the longitude first, then the latitude.",
                    "{latitude} 不是纬度。请先写经度，再写纬度。",
                ).format(latitude=plain(latitude))
            )
        return longitude, latitude

    def check_unfinished(self, raw: object) -> None:
        _DEGREES.check_unfinished(raw)

    def dump(self, value: Position) -> Json:
        return _DEGREES.dump(value)

    def show(self, value: Position) -> Text:
        return Text.of(", ".join(self.dump(value)))

    def describe(self) -> dict[str, Json]:
        return {**_DEGREES.describe(), "position": True}

    def schema(self) -> dict[str, Json]:
        return _DEGREES.schema()

    def expects(self) -> Text:
        return Text("[longitude, latitude]", "[经度, 纬度]")
