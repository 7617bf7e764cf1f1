"""The slow half of scoring: files in; figures, warnings and evidence out.

A measurement sees only what it declares, so a hash of that is a safe key to its result.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from scoring.fields import Field, FileSlot, Input, Measure, ReferenceFile, Values, field_path
from scoring.findings import Finding, Problem
from scoring.reading import ReadAs, Reading
from scoring.text import Text


@dataclass(frozen=True)
class Evidence:
    """A picture. `draw` takes "en" or "zh" and returns SVG; it is called only where the picture is wanted."""

    name: str
    title: Text
    draw: Callable[[str], str]


@dataclass(frozen=True)
class Given(Values):
    """What a measurement works from. `chance` is in [0, 1) and depends on the track's seed and the team alone."""

    chance: float | None = None
    warnings: list[Finding] = field(default_factory=list)
    settled: Mapping[str, ReadAs] = field(default_factory=dict)
    readings: list[Reading] = field(default_factory=list)

    def read_as(self, file: FileSlot | ReferenceFile) -> ReadAs:
        return self.settled.get(field_path(file), {})

    def show(self, reading: Reading) -> None:
        """For the desk. A file's check keeps the last that it was shown, also if it then refuses the file."""
        self.readings.append(reading)

    def warn(self, finding: Finding) -> None:
        self.warnings.append(finding)

    @contextmanager
    def reading(self, file: FileSlot | ReferenceFile) -> Iterator[Path]:
        """The path of `file`. Problems and warnings that arise in the block are tied to it."""
        with self.blaming(file):
            yield self[file]

    @contextmanager
    def blaming(self, source: Field[Any]) -> Iterator[None]:
        """Ties the problems and warnings that arise in the block to `source`. Any other error gets it as a note."""
        first = len(self.warnings)
        try:
            yield
        except Problem as problem:
            problem.finding = problem.finding.about(field_path(source))
            raise
        except Exception as error:
            error.add_note(field_path(source))
            raise
        finally:
            self.warnings[first:] = [warning.about(field_path(source)) for warning in self.warnings[first:]]


@dataclass(frozen=True)
class Measured:
    figures: Mapping[Measure[Any], Any]
    evidence: Sequence[Evidence] = ()


@dataclass(frozen=True, eq=False)
class Measurement:
    """One job for a worker.

    It is due when a run has all of `needs` and none of `unless`. It is given those, and whichever of `also` (files,
    inputs, reference, rulings) the run has. Raise `version` whenever `take` could give another result than before.
    `added` names what `also` gained in each version, if a run of an earlier version can have it.
    `take` imports its readers itself, so that loading a rulebook costs nothing.
    """

    name: str
    version: int
    take: Callable[[Given], Measured]
    yields: Sequence[Measure[Any]]
    needs: Sequence[FileSlot | Input[Any]]
    also: Sequence[Field[Any]] = ()
    unless: Sequence[Input[Any]] = ()
    seeded: bool = False
    heavy: bool = False
    added: Mapping[int, Sequence[Field[Any]]] = field(default_factory=dict)

    @property
    def label(self) -> Text:
        """That of its one deciding measure, or else of its file."""
        deciding = [each for each in self.yields if not each.shown_only]
        return deciding[0].label if len(deciding) == 1 else self.needs[-1].label

    def is_due(self, run: Values) -> bool:
        return all(needed in run or run.waives(needed) for needed in self.needs) and not any(
            typed in run for typed in self.unless
        )
