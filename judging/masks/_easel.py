"""One run's photo as it stands on the referee's page: what is shown, what a painting scores, and what it proposes."""

from __future__ import annotations

import json
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from competition.errors import Refused
from competition.models import Run
from judging import broker
from judging.files import store
from judging.files.bundles import Part, make_bundle
from judging.jobs.models import Job
from judging.jobs.queue import Work, ensure_jobs
from judging.ledger.actions import FILE_RULED
from judging.ledger.facts import ruled_file_basis
from judging.masks._runs import grid_of, runs_of, sent_grid
from judging.oversight.preview import RUN_IS_GONE
from judging.oversight.proposals import Proposed
from judging.standings.results import TeamResult, TrackResults, track_results
from scoring.findings import Problem
from scoring.jobs import measure_jobs
from scoring.lines import Points, Unscorable
from scoring.measures.tilled_mask import mask_from_png, mask_to_png
from scoring.rulebook import Rulebook
from scoring.run import Run as ScoredRun
from scoring.text import Text
from tracks.parts._figure_measures import measures
from tracks.parts.figure import MEASUREMENT, TILLED_MASK

_NOTHING_TO_PAINT = Text(
    "There is no photo to paint on: none was handed in, the reference is incomplete, the run is not ranked, or an "
    "outside evaluator's scores count.",
    "没有可供标注的照片：照片尚未提交、标准值不完整、本次上场不参与排名，或已采用外部图案评估系统的得分。",
)
_OTHER_PHOTO = Text(
    "The photo, its corners or the reference have changed since this page was opened. Reload it and look again.",
    "打开本页后，照片、角点或标准值已有变动。请刷新页面后重新查看。",
)
_BOTH_CLASSES = Text(
    "Paint samples of both tilled and untilled ground in the work area.", "请在作业区域内分别标注已耕和未耕的样本。"
)


@dataclass(frozen=True)
class Easel:
    run: Run
    results: TrackResults
    result: TeamResult
    job: Job

    @classmethod
    def of(cls, run: Run) -> Easel:
        results = track_results(run.track)
        result = results.of_run(run.pk)
        if result is None:
            raise Refused(RUN_IS_GONE, code="replaced")
        return cls(run, results, result, _canvas_job(run, results, result, None))

    @classmethod
    def as_shown(cls, run: Run, key: str) -> Easel:
        """`key` is that of the job whose photo the page shows."""
        easel = cls.of(run)
        if easel.job.key != key or not easel.is_ready:
            raise Refused(_OTHER_PHOTO, code="moved_on")
        return easel

    @property
    def is_ready(self) -> bool:
        return self.job.state == Job.State.DONE and "grids" in self.job.result

    @property
    def shape(self) -> tuple[int, int]:
        rows, columns = self.job.result["shape"]
        return rows, columns

    @cached_property
    def grids(self) -> dict[str, list[int]]:
        return dict(json.loads(store.read_bytes(self.job.result["grids"])))

    def counting(self) -> list[int]:
        """The referee's mask if one is in force and fits the grid, else the machine's."""
        bundle: Any = self.result.entered.get(TILLED_MASK)
        try:
            if bundle and bundle["parts"]:
                return runs_of(mask_from_png(store.read_bytes(bundle["parts"][0]["sha256"]), self.shape))
        except Problem:
            pass
        return self.grids["tilled"]

    def lines(self, painted: str) -> list[tuple[str, Text, str]]:
        """The key, label and points of the figure's line and its parts, if this painting counted."""
        figures: dict[Any, Any] = measures(
            grid_of(self.grids["target"], self.shape), self._inside(), self._tilled(painted)
        )
        run = replace(self.result.entered, values={**self.result.entered.values, **figures})
        scored = _figure_points(self.results.setup.rulebook, run)
        return [(points.line.key, points.line.label, points.written) for points in scored]

    def classified(self, painted_samples: str) -> Job:
        """The job that classes the ground again, from the referee's samples."""
        samples = sent_grid(painted_samples, self.shape, 2) * self._inside()
        if not ((samples == 1).any() and (samples == 2).any()):
            raise Problem(_BOTH_CLASSES)
        sha256 = store.put_bytes(json.dumps({"runs": runs_of(samples), "shape": self.shape}).encode())
        return _canvas_job(self.run, self.results, self.result, sha256)

    def proposed(self, painted: str) -> Proposed:
        png = mask_to_png(self._tilled(painted))
        bundle = make_bundle(Part(name="tilled-mask.png", sha256=store.put_bytes(png), size=len(png)))
        basis = ruled_file_basis(self.results.setup.rulebook, self.result.run_state, TILLED_MASK.name)
        return FILE_RULED, {"files": {TILLED_MASK.name: bundle}, "basis": basis}, self.run

    def _inside(self) -> Any:
        return grid_of(self.grids["inside"], self.shape).astype(bool)

    def _tilled(self, painted: str) -> Any:
        return np.logical_and(sent_grid(painted, self.shape, 1), self._inside())


def _figure_points(rulebook: Rulebook, run: ScoredRun) -> list[Points]:
    """The lines that use the figure's measures, after the line that they are part of."""
    parts = [line for line in rulebook.each_run or rulebook.lines if set(line.uses) & set(MEASUREMENT.yields)]
    keys = dict.fromkeys([*(line.part_of for line in parts if line.part_of), *(line.key for line in parts)])
    try:
        return rulebook.formulas.points(run, keys) if rulebook.formulas else []
    except Unscorable as unscorable:
        raise Problem(unscorable.finding.message) from None


def _canvas_job(run: Run, results: TrackResults, result: TeamResult, samples: str | None) -> Job:
    unpainted = {field: value for field, value in result.entered.values.items() if field is not TILLED_MASK}
    jobs = measure_jobs(results.setup, replace(result.entered, values=unpainted))
    measure = next((job for job in jobs if job["name"] == MEASUREMENT.name), None)
    if measure is None:
        raise Refused(_NOTHING_TO_PAINT, code="no_photo")
    work = Work("canvas", {"measure": measure, "samples": samples}, broker.HEAVY)
    return ensure_jobs(run.track, [work])[work.key]
