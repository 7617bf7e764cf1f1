"""Works an export's standings out again.

A measure is taken again from its files if this release has the method that took it. Otherwise it counts as the export
states it, and is named. The arithmetic is always done again.
"""

from __future__ import annotations

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from pathlib import Path, PurePosixPath
from typing import Any

from judging.files.bundles import Bundle, safe_name
from judging.ledger.actions import MEASURE_TAKEN
from judging.ledger.facts import is_counted
from judging.ledger.models import Record
from judging.ledger.state import TrackState
from judging.standings._audit.board import _OF_A_RUN
from judging.standings._audit.case import about
from judging.standings.results import Task, TeamResult, TrackResults
from judging.transfer._past import Outcomes, Past, recorded_outcomes, scored
from judging.transfer.contents import STANDINGS_FILE
from judging.transfer.report import Report, _differences, _named
from scoring.document import standings_document
from scoring.findings import Finding, Problem
from scoring.jobs import MEASURE, REFERENCE, Outcome, measurement_of, method_of, methods_of, perform
from scoring.kinds import Count, Number, Ratio
from scoring.measuring import Measurement
from scoring.overrides import deciding_measures
from scoring.text import COMMA, Text

Row = Mapping[str, Any]

NEWER = Text("A newer FieldJudge made this export. Upgrade to check it.", "该导出由更新版本生成，请升级后再核验。")

_COMPARED = ("division", "status", "rank", "total", "scores", "tie_break", "tied")
_FINALISED = ("division", "status", "rank", "total")
_DECIMAL = re.compile(r"-?\d{1,30}(?:\.(\d{1,30}))?")
_REFERENCE = Text("The check of the reference", "标准值检查")
_STATED_PROBLEM = Finding("stated", Text("The export states a problem.", "导出包记载该项有问题。"))
_EARLIER = Text(
    "“{label}” was not measured again for {teams}: an earlier method took it, which this release does not have. "
    "The figures that the export states were used. The release that measured them can check them.",
    "未对{teams}重新测量“{label}”：该项由较早的方法测得，本版本已不含该方法，故采用导出包记载的测量值。"
    "可用当时的版本核验。",
)
_UNSTATED = Text(
    "“{label}” was not measured again by its own method for {teams}: this release does not have that method, and the "
    "export does not state all of its figures. The newer method stood in for it.",
    "未能按原方法对{teams}重新测量“{label}”：本版本已不含该方法，导出包也未记载其全部测量值，故以新方法代替。",
)
_FAILED_THEN = Text(
    "“{label}” was not measured for {teams}: the server had failed to, so there is no figure to compare.",
    "未对{teams}测量“{label}”：服务器当时未能完成测量，没有可比对的测量值。",
)
_OTHER_FIGURE = Text("Measured again, “{label}” is {now}, not {then}.", "重新测量后，“{label}”为 {now}，而非 {then}。")
_OTHER_OUTCOME = Text("Measured again, “{label}” is not as it was recorded.", "重新测量后，“{label}”与记载不符。")
_NOISE = Text(
    "Measured again, “{label}” differs by one in its last digit only{values}. Machines can round differently there. "
    "The recorded figure was used; the event's own machine can settle it.",
    "重新测量后，“{label}”仅末位相差 1{values}。不同电脑的末位舍入可能不同。"
    "已采用记载的测量值；可在赛事所用电脑上确认。",
)
_OTHER_POINTS = Text(
    "The newer method gives {teams} other points, so the points and ranks in that division were not worked out again.",
    "按新方法，{teams}的得分有所不同，因此未能重算该组别的得分与名次。",
)


@dataclass
class Rescoring:
    """`files` has the hash of each file by its path. `beside` is as for `Past`; the first format has none."""

    folder: Path
    files: Mapping[str, str]
    state: TrackState
    records: Sequence[Record]
    beside: Outcomes | None
    stated: Mapping[str, Row]
    report: Report
    _performed: dict[str, Outcome] = field(default_factory=dict)
    _left_out: dict[tuple[Text, Text], list[str]] = field(default_factory=dict)
    _stood_in: dict[str, list[Measurement]] = field(default_factory=dict)

    def run(self) -> Past:
        """Raises `Problem` if the export needs a later release."""
        keeps = self.state["keeps_measures"]
        outcomes = dict(recorded_outcomes(self.records) if keeps else self.beside or {})
        first = scored(self.state, outcomes)
        self._refuse_later_methods(first)
        tasks: list[tuple[TeamResult | None, Task]] = [(None, first.reference_check)] if first.reference_check else []
        tasks += [(result, task) for result in first.runs for task in result.measurements]
        for result, task in tasks:
            if result and not is_counted(result.team, result.run_state):
                continue
            if keeps or self.beside is not None:
                self._measure_again(first, result, task)
            else:
                outcomes[task.work.key] = self._as_stated(first, result, task).dump()
        for (sentence, label), teams in self._left_out.items():
            self.report.unsettled.append(sentence.format(label=label, teams=COMMA.join(teams)))
        results = Past(self.records, outcomes).results_at(self.state["seq"])
        assert results is not None
        self._compare_with_final()
        self._compare(results)
        return Past(self.records, self.beside)

    def _refuse_later_methods(self, results: TrackResults) -> None:
        installed = methods_of(results.setup.rulebook)
        taken = (each.payload for each in self.records if each.action == MEASURE_TAKEN)
        used = [*self.state["methods"].items(), *((each["name"], each["method"]) for each in taken)]
        # The version of the reference's check is a sum over the measures, so it follows the rules, a preview's too.
        if any(version > installed.get(name, version) for name, version in used if name != REFERENCE):
            raise Problem(NEWER)

    def _measure_again(self, results: TrackResults, result: TeamResult | None, task: Task) -> None:
        team, label, then = result and result.label, _label(results, task), task.outcome
        if then is None or task.outdated:
            if result:
                self._leave_out(_EARLIER if then else _FAILED_THEN, label, result)
            return
        now = self._perform(results, task)
        if (now.problem is None) != (then.problem is None) or now.figures.keys() != then.figures.keys():
            self.report.faults.append(about(team, _OTHER_OUTCOME.format(label=label)))
            return
        for measure in results.setup.rulebook.measures:
            ours, theirs = (json.loads(json.dumps(each.figures.get(measure.name))) for each in (now, then))
            if ours == theirs:
                continue
            single = not isinstance(ours, list | dict)
            if _is_noise(ours, theirs):
                values = Text(": {now}, not {then}", "：{now}，而非 {then}").format(now=ours, then=theirs)
                message = _NOISE.format(label=measure.label, values=values if single else "")
                self.report.unsettled.append(about(team, message))
            else:
                message = _OTHER_FIGURE.format(label=measure.label, now=ours, then=theirs)
                self.report.faults.append(
                    about(team, message if single else _OTHER_OUTCOME.format(label=measure.label))
                )

    def _as_stated(self, results: TrackResults, result: TeamResult | None, task: Task) -> Outcome:
        """The first format states measures only in its standings: single numbers, to two decimals, all by method 1."""
        if method_of(task.work.spec) == 1:
            return self._perform(results, task)
        if result is None:
            is_fit = any(row["total"] is not None for row in self.stated.values())
            return Outcome(problem=None if is_fit else _STATED_PROBLEM)
        row = self.stated.get(result.team["name"], {})
        measurement = measurement_of(results.setup.rulebook, task.work.spec)
        written = row.get("measures", {}) | {each["measure"]: each["measured"] for each in row.get("overrides", ())}
        figures = {each.name: written[each.name] for each in measurement.yields if written.get(each.name) is not None}
        kinds = [each.kind for each in deciding_measures(measurement)]
        if not figures or all(isinstance(kind, Number | Count) and not isinstance(kind, Ratio) for kind in kinds):
            self._leave_out(_EARLIER, measurement.label, result)
            return Outcome(figures, problem=_STATED_PROBLEM if row.get("problems") and not figures else None)
        self._leave_out(_UNSTATED, measurement.label, result)
        self._stood_in.setdefault(result.team["name"], []).append(measurement)
        return self._perform(results, task)

    def _leave_out(self, sentence: Text, label: Text, result: TeamResult) -> None:
        self._left_out.setdefault((sentence, label), []).append(result.team["name"])

    def _perform(self, results: TrackResults, task: Task) -> Outcome:
        if task.work.key not in self._performed:
            # An undrawn picture holds on to its whole path or image.
            outcome = perform(results.setup.rulebook, task.work.spec, self._locate)
            self._performed[task.work.key] = replace(outcome, evidence=())
        return self._performed[task.work.key]

    def _locate(self, bundle: Any) -> Path:
        file: Bundle = bundle
        if "absent" in file:
            raise Problem(Text.load(file["absent"]), code="no_file")
        parts = {safe_name(part["name"]): part["sha256"] for part in file["parts"]}
        folders: dict[PurePosixPath, dict[str, str]] = {}
        for name, sha256 in self.files.items():
            folders.setdefault(PurePosixPath(name).parent, {})[PurePosixPath(name).name] = sha256
        return self.folder / next(each for each, held in folders.items() if held == parts) / safe_name(file["name"])

    def _compare_with_final(self) -> None:
        final = Past(self.records).finalised_at(self.state["seq"])
        if final is None:
            return
        then, now = (_rows(rows, _FINALISED) for rows in (final, self.stated.values()))
        message = Text("{place} in {name} is not what was finalised.", "{name} 中的 {place} 与定榜时不符。")
        faults = [message.format(place=_named(each), name=STANDINGS_FILE) for each in _differences(then, now)]
        self.report.faults += faults
        if not faults:
            agrees = Text("The ranks and totals are those that were finalised.", "名次与总分与定榜记录一致。")
            self.report.checked.append(agrees)

    def _compare(self, results: TrackResults) -> None:
        rows = standings_document(results.setup, "", [result.row for result in results.teams])["standings"]
        ours, theirs = (_rows(each, _COMPARED) for each in (rows, self.stated.values()))
        for row in rows:
            if row["team"] in theirs and row["team"] not in self._stood_in:
                stated = theirs[row["team"]]["measures"] = self.stated[row["team"]]["measures"]
                ours[row["team"]]["measures"] = {name: row["measures"].get(name) for name in stated}
                if "runs" in row:
                    ours[row["team"]]["runs"], theirs[row["team"]]["runs"] = map(_runs, (row, self.stated[row["team"]]))
        places = list(_differences(theirs, ours))
        moved = [team for team in self._stood_in if self._is_moved(results, team, places)]
        if moved:
            self.report.unsettled.append(_OTHER_POINTS.format(teams=COMMA.join(moved)))
        loose = {ours[team]["division"] for team in moved}
        places = [each for each in places if len(each) == 1 or ours[each[0]]["division"] not in loose]
        message = Text("Scored again, {place} differs from {name}.", "重新计分后，{place} 与 {name} 不符。")
        self.report.faults += (message.format(place=_named(each), name=STANDINGS_FILE) for each in places)
        if results.setup.problems:
            unscored = Text("It cannot be scored: {cause}", "无法计分：{cause}")
            self.report.unsettled.append(unscored.format(cause=results.setup.problems[0].message))
            return
        count = sum(row["division"] not in loose for row in rows)
        done = (
            Text("{n} teams scored again, in part from stated measures.", "已为 {n} 支队伍重新计分，部分依据记载值。")
            if self._left_out
            else Text("{n} teams scored again from their files.", "已根据文件为 {n} 支队伍重新计分。")
        )
        self.report.checked.append(done.format(n=count))

    def _is_moved(self, results: TrackResults, team: str, places: Sequence[tuple[str, ...]]) -> bool:
        """Whether the method that stood in refuses the team's files, or changes a line that may use its figures."""
        yields = {measure for measurement in self._stood_in[team] for measure in measurement.yields}
        lines = [line.key for line in results.setup.rulebook.lines if yields & set(line.uses) or not line.uses]
        return any((team, "scores", key) in places for key in lines)


def _label(results: TrackResults, task: Task) -> Text:
    spec = task.work.spec
    return measurement_of(results.setup.rulebook, spec).label if spec["work"] == MEASURE else _REFERENCE


def _rows(rows: Any, keys: Sequence[str]) -> dict[str, dict[str, Any]]:
    return {row["team"]: {key: row[key] for key in keys} for row in rows}


def _runs(row: Row) -> dict[str, Any]:
    return {str(n): run and {key: run[key] for key in _OF_A_RUN} for n, run in enumerate(row["runs"], 1)}


def _is_noise(ours: Any, theirs: Any) -> bool:
    """Whether no number differs by more than one in its last decimal, which is the second or a later one."""
    if isinstance(ours, dict) and isinstance(theirs, dict) and ours.keys() == theirs.keys():
        return all(_is_noise(ours[key], theirs[key]) for key in ours)
    if isinstance(ours, list) and isinstance(theirs, list) and len(ours) == len(theirs):
        return all(map(_is_noise, ours, theirs))
    found = [_DECIMAL.fullmatch(each) for each in (ours, theirs) if isinstance(each, str)]
    if len(found) < 2 or not all(found):
        return bool(ours == theirs)
    places = max(2, *(len(each[1] or "") for each in found if each))
    return abs(Fraction(ours) - Fraction(theirs)) <= Fraction(1, 10**places)
