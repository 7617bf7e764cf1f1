"""The things that a rulebook declares: inputs, files, reference, rulings and measures.

Each declaration is also the typed key to its value: `run[DEPTHS_CM]`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from scoring.findings import REFERENCE_PREFIX
from scoring.kinds import Count, Duration, Kind
from scoring.reading import VALUE_WORDS
from scoring.text import Text

if TYPE_CHECKING:
    from scoring.measuring import Given

T = TypeVar("T")


class Need(Enum):
    ALWAYS = "always"
    TO_FINISH = "to_finish"
    OPTIONAL = "optional"


class Control(Enum):
    """A purpose-made control for the judge's page, in place of the plain one for the input's kind."""

    TALLY = "tally"
    """Big buttons with undo, for a count or a fixed list of counts."""
    TIMER = "timer"
    """A stopwatch, for a duration or a list of durations."""
    GRID = "grid"
    """Numbered cells and their mean, for a fixed list of readings."""
    RACK = "rack"
    """One tappable rack for all such inputs, each a list of cages or a mapping from cages to counts."""


@dataclass(frozen=True)
class Grade:
    """A band of whole marks that the rules give a name."""

    label: Text
    least: int
    most: int


@dataclass(frozen=True, eq=False)
class Field(Generic[T]):
    """Equal to another of its class and name, so that an amended input is still the key to its value."""

    name: str
    label: Text

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Field) and type(other) is type(self) and other.name == self.name

    def __hash__(self) -> int:
        return hash(self.name)


@dataclass(frozen=True)
class CornersOf:
    """Marks an input as the pixels, in `photo`, of the corners of `outline`. A referee clicks them on a preview."""

    photo: FileSlot
    outline: ReferenceValue[Any]


@dataclass(frozen=True, eq=False)
class Input(Field[T]):
    """What a judge enters. One with a `default` may be left out.

    `confidential` keeps it from teams, the desk and spectators. `panel` marks a list with one place for each judge.
    `photo` names the picture to take at each place of a fixed list. `grades` sorts a panel's marks into bands, and
    `dropped` says which of a full panel's marks do not count under the track's rulings, as (judge, element) from 0.
    One that is `by_referee` is on no tablet: the head judge sets it, with a reason.
    """

    kind: Kind[T]
    need: Need = Need.ALWAYS
    default: T | None = None
    hint: Text | None = None
    confidential: bool = False
    panel: bool = False
    control: Control | None = None
    photo: Text | None = None
    corners_of: CornersOf | None = None
    grades: Sequence[Grade] = ()
    dropped: Callable[[Any, Values], Iterable[tuple[int, int]]] | None = None
    by_referee: bool = False


def tally(name: str, label: Text, hint: Text | None = None) -> Input[int]:
    """Something that a judge counts as it happens, from 0."""
    return Input(name, label, Count(), default=0, hint=hint, control=Control.TALLY)


TIME: Input[Fraction] = Input("time_s", Text("Time", "比赛用时"), Duration(above=0, most=86_400), Need.TO_FINISH)


@dataclass(frozen=True)
class FileForm:
    """A family of files. `suffixes` are those of the main file; `blank` is the CSV header of a table to fill in.

    `read_as` labels what a team may settle about such a file, by key.
    """

    name: str
    label: Text
    suffixes: tuple[str, ...]
    blank: str | None = None
    read_as: Mapping[str, Text] = field(default_factory=dict, compare=False)

    def tell(self, read_as: Mapping[str, str | int]) -> Text:
        """What was settled for such a file, in words."""

        def words(key: str, value: str | int) -> Text:
            if isinstance(value, int) and key not in ("sheet", "list"):
                return Text("column {n}", "第 {n} 列").format(n=value)
            return VALUE_WORDS.get(str(value), Text.of(value))

        told = [Text(": ", "：").join((self.read_as.get(key, key), words(key, each))) for key, each in read_as.items()]
        return Text("; ", "；").join(told) if told else Text("as the file says", "按文件自动识别")


@dataclass(frozen=True, eq=False)
class FileSlot(Field[Path]):
    """A file that a team hands in.

    `check` reads it alone, for the desk, and says what it holds ("702 points") with no hint of the score. It is given
    this file and the reference values. `cues` are the words in a file's name that point to this slot,
    `unless` it also has one of those. One that is `by_referee` never passes the desk: a referee makes it.
    One that is due before the run starts has the code of the warning for handing it in `late`.
    While the flag `waived_by` is set, a run is scored without it.
    """

    form: FileForm
    check: Callable[[Given], Text]
    need: Need = Need.ALWAYS
    cues: tuple[str, ...] = ()
    from_organiser: bool = False
    unless: tuple[str, ...] = ()
    by_referee: bool = False
    late: str | None = None
    waived_by: Input[bool] | None = None


@dataclass(frozen=True, eq=False)
class ReferenceValue(Field[T]):
    """Part of the referees' confidential truth."""

    kind: Kind[T]
    optional: bool = False


@dataclass(frozen=True, eq=False)
class ReferenceFile(Field[Path]):
    form: FileForm
    optional: bool = False


@dataclass(frozen=True, eq=False)
class Ruling(Field[str]):
    """A reading of an unclear clause that each track may set. The first of `choices` is the default.

    A ruling that is added to a released rulebook names the choice that held `before` it, which stored tracks keep.
    """

    choices: Mapping[str, Text]
    why: Text
    before: str | None = None

    @property
    def default(self) -> str:
        return next(iter(self.choices))


@dataclass(frozen=True)
class FixedRuling:
    """A reading of an unclear clause that holds for every track on the rulebook."""

    label: Text
    reading: Text


@dataclass(frozen=True, eq=False)
class Measure(Field[T]):
    """What a measurement yields. Those of a `Number` or `Count` kind are listed under `measures` in the standings.

    `confidential` marks one from which the reference could be worked out. No points depend on one that is
    `shown_only`, so the head judge need not give it for a file that could not be measured.
    """

    kind: Kind[T]
    confidential: bool = False
    shown_only: bool = False


def field_path(field: Field[Any]) -> str:
    """The name by which a finding points to `field`."""
    return REFERENCE_PREFIX + field.name if isinstance(field, ReferenceValue | ReferenceFile) else field.name


@dataclass(frozen=True)
class Values:
    """Values under their declarations. `[]` is for one that must be there, `get` for one that may not be."""

    values: Mapping[Field[Any], Any]

    def __getitem__(self, field: Field[T]) -> T:
        if field not in self.values:
            raise KeyError(f"{field.name} has no value here")
        value: T = self.values[field]
        return value

    def __contains__(self, field: Field[Any]) -> bool:
        return field in self.values

    def get(self, field: Field[T]) -> T | None:
        return self.values.get(field)

    def waives(self, field: Field[Any]) -> bool:
        return isinstance(field, FileSlot) and field.waived_by is not None and bool(self.get(field.waived_by))
