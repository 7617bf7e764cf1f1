"""One team's run, or the reference, as it is added to the GeoPackage."""

from __future__ import annotations

import logging
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from scoring.fields import Measure
from scoring.findings import Problem
from scoring.jobs import _machine_fault
from scoring.measuring import Given, Measurement
from scoring.run import Run
from scoring.text import Text

logger = logging.getLogger(__name__)

_LEFT_OUT = Text("{what}: left out. {why}", "{what}：未收录。{why}")
_FAILED = Text("It could not be processed.", "无法处理。")
_OUTDATED = Text(
    "The figures that count were measured by an earlier version of the method.", "计分所用的测量值由旧版方法测得。"
)
_UNMEASURED = Text("It has not been measured.", "尚无测量值。")
_DIFFERENT = Text("Measuring again does not give the figures that count.", "重新测量的结果与计分所用的测量值不一致。")


@dataclass(frozen=True)
class Subject:
    """`given` holds the values and the files' paths. `outdated` names the measurements made by an earlier method."""

    run: Run
    given: Given
    outdated: Collection[str]
    note: Callable[[Text], None]

    @contextmanager
    def attempt(self, what: Text) -> Iterator[None]:
        """What fails in the block is noted and left out, unless the machine is at fault."""
        try:
            yield
        except Exception as error:
            if fault := _machine_fault(error, (MemoryError,)):
                raise fault from None
            logger.debug("%s was left out", what.en, exc_info=True)
            self.note(_LEFT_OUT.format(what=what, why=error.message if isinstance(error, Problem) else _FAILED))

    def require(self, measurement: Measurement) -> None:
        """Raises `Problem` unless the run has this measurement's figures, from the method that is installed."""
        if measurement.name in self.outdated:
            raise Problem(_OUTDATED)
        if any(self._measured(each) is None for each in measurement.yields):
            raise Problem(_UNMEASURED)

    def confirm(self, figures: Mapping[Measure[Any], Any]) -> None:
        """Raises `Problem` unless these are the figures that were stored for the run."""
        if any(each.kind.dump(value) != each.kind.dump(self._measured(each)) for each, value in figures.items()):
            raise Problem(_DIFFERENT)

    def _measured(self, measure: Measure[Any]) -> Any:
        return next((each.measured for each in self.run.overrides if each.measure is measure), self.run.get(measure))
