"""The score sheet: every point of one run, and all that a notary needs to work it out again."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Sequence
from typing import Any

from judging.jobs.models import Job
from judging.sheets.content._rulings import rulings
from judging.sheets.content.draft import Draft, plain_json
from judging.sheets.content.figures import NOTHING, figure
from judging.sheets.content.source import Source
from judging.sheets.facts import _is_set
from judging.sheets.kinds import Paper
from judging.standings.results import Stage, TeamResult
from scoring.exact import plain
from scoring.fields import Field, Input, Measure, ReferenceValue
from scoring.jobs import measurement_of
from scoring.lines import Line, Points
from scoring.rulebook import Rulebook
from scoring.run import Run, Status
from scoring.standings import Row
from scoring.text import COMMA, LANGUAGES, Text
from tracks.rule_files.differences import amendments


def score_sheet(source: Source, result: TeamResult) -> Draft:
    row, rulebook = result.row, source.rulebook
    lines = [*row.sheet.lines, row.sheet.total] if row.sheet else []
    of_rounds = [points for each in result.rounds if each.round_sheet for points in each.round_sheet.lines]
    evidence, pictures = _evidence(source, result)
    body = {
        "team": source.team(result),
        "status": status_of(result),
        "status_reason": row.run.status_reason,
        "total": row.sheet.total.fixed if row.sheet else None,
        "rank": row.rank,
        "tie": tie_of(row),
        "lines": [_line(rulebook, points, row.run) for points in lines],
        "compares_teams": any(step.from_pool for points in (*lines, *of_rounds) for step in points.sub_steps),
        "other_inputs": _figures(_unused(rulebook, lines), row.run) if lines else [],
        "by_referee": _by_referee(rulebook, row.run),
        "files": _files(rulebook, result) if lines else [],
        "methods": _methods(rulebook, result) if lines else [],
        "problems": [problem.message for problem in row.run.problems],
        "warnings": [warning.message for warning in row.warnings],
        "overrides": [_in_round(run, _override(each)) for run in result.runs for each in run.overrides],
        "evidence": evidence,
        "rulings": rulings(source.results),
    }
    if amended := amendments(rulebook):
        body["amendments"] = [each.told for each in amended]
        keys = {each.name or rulebook.total.key for each in amended if each.group in ("lines", "total")}
        body["amended_lines"] = sorted(keys)
    if result.rounds:
        body["round_columns"] = [name_of(line) for line in rulebook.each_run]
        body["rounds"] = [_round(source, each) for each in result.rounds]
    return source.draft(Paper.SCORE_SHEET, body, pictures)


def why_not_scored(result: TeamResult) -> Text | None:
    if result.rounds and result.to_come:
        message = Text("These runs are still to be confirmed: {rounds}.", "以下轮次尚未确认：{rounds}。")
        return message.format(rounds=COMMA.join(each.round_label for each in result.to_come))
    if result.row.status is Status.DNS:
        return Text("The team did not start, so there is no score to sign.", "该队未上场，没有可供签字的成绩。")
    problems = result.row.run.problems
    return problems[0].message if problems else None


def status_of(result: TeamResult) -> Text:
    return result.row.status.label if result.stage in (Stage.SCORED, Stage.BLOCKED) else result.stage.label


def tie_of(row: Row) -> Text | None:
    notes = [Text("Equal totals: {rule}", "总分相同：{rule}").format(rule=row.tie_break.label)] if row.tie_break else []
    notes += [Text("Shared rank", "名次并列")] if row.tied else []
    return Text("; ", "；").join(notes) if notes else None


def name_of(line: Line) -> Text:
    """With its key in front where that is a symbol of the rules (S1), not a word of ours (low_flight)."""
    return Text.of("{key} {label}").format(key=line.symbol, label=line.label) if line.symbol else line.label


def _round(source: Source, result: TeamResult) -> dict[str, Any]:
    rulebook, run, sheet = source.rulebook, result.row.run, result.round_sheet
    return {
        "label": result.round_label,
        "attempt": source.team(result)["attempt"],
        "status": status_of(result),
        "status_reason": run.status_reason,
        "counts": sheet is not None,
        "dropped": bool(sheet and sheet.dropped),
        "lines": [_line(rulebook, points, run) for points in sheet.lines] if sheet else [],
        "other_inputs": _figures(_unused(rulebook, sheet.lines), run) if sheet else [],
        "by_referee": _by_referee(rulebook, run),
    }


def _in_round(result: TeamResult, row: dict[str, Any], key: str = "label") -> dict[str, Any]:
    return row | {key: Text.of(" · ").join((result.round_label, row[key]))} if result.round else row


def _unused(rulebook: Rulebook, lines: Sequence[Points]) -> list[Input[Any]]:
    used = {each for points in lines for each in points.line.uses}
    return [each for each in rulebook.inputs if each not in used and not each.by_referee]


def _line(rulebook: Rulebook, points: Points, run: Run) -> dict[str, Any]:
    line = points.line
    whole = next((each for each in (*rulebook.lines, *rulebook.each_run) if each.key == line.part_of), None)
    return {
        "key": line.key,
        "label": name_of(line),
        "clause": line.clause,
        "formula": line.formula,
        "part_of": whole and (whole.symbol or whole.label),
        "inputs": _figures(line.uses, run),
        "steps": [
            {"symbol": step.symbol, "written": step.written, "label": step.label, "from_pool": step.from_pool}
            for step in points.sub_steps
        ],
        "working": points.working,
        "reason": points.reason,
        "points": points.fixed,
        "most": plain(line.most) if line.most else None,
    }


def _figures(fields: Iterable[Field[Any]], run: Run) -> list[dict[str, Text]]:
    rows = []
    for each in fields:
        if isinstance(each, Input | Measure) and each in run:
            rows += figure(each, run[each])
        elif isinstance(each, ReferenceValue) and each in run:
            rows.append({"label": each.label, "value": each.kind.show(run[each])})
    return rows


def _override(override: Any) -> dict[str, Any]:
    show = override.measure.kind.show
    return {
        "label": override.measure.label,
        "measured": NOTHING if override.measured is None else show(override.measured),
        "value": show(override.value),
        "reason": override.reason,
    }


def _evidence(source: Source, result: TeamResult) -> tuple[list[dict[str, Any]], list[bytes]]:
    """Pictures by their hashes, so that a signature covers them too."""
    if not (result.row.sheet or result.round_sheet):
        return [], []
    if result.rounds:
        found = [(each, *_evidence(source, each)) for each in result.rounds]
        titled = [
            (run, each | {"title": Text.load(plain_json(each["title"]))}) for run, own, _ in found for each in own
        ]
        return [_in_round(run, each, "title") for run, each in titled], [svg for *_, own in found for svg in own]
    done = [task.job for task in result.measurements if task.job and task.job.state == Job.State.DONE]
    evidence = [{"title": each["title"], "files": each["files"]} for job in done for each in job.result["evidence"]]
    pictures: list[bytes] = []
    for picture in source.rulebook.illustrate(result.row.run) if source.rulebook.illustrate else ():
        drawings = {language: picture.draw(language).encode() for language in LANGUAGES}
        pictures += drawings.values()
        hashes = {language: hashlib.sha256(svg).hexdigest() for language, svg in drawings.items()}
        evidence.append({"title": picture.title, "files": hashes})
    return evidence, pictures


def _files(rulebook: Rulebook, result: TeamResult) -> list[dict[str, Any]]:
    """Those that were scored: how each was read, and why a referee made one."""
    if result.rounds:
        return [_in_round(each, row) for each in result.rounds if each.round_sheet for row in _files(rulebook, each)]
    run, rows = result.row.run, []
    for slot in rulebook.files:
        bundle: Any = run.get(slot)
        # An imported folder may name a file that it does not have.
        if bundle and bundle["parts"]:
            main = next((part for part in bundle["parts"] if part["name"] == bundle["name"]), bundle["parts"][0])
            ruled, read_as = result.run_state["ruled_files"].get(slot.name), run.read_as.get(slot.name)
            row = {"label": slot.label, "name": main["name"], "sha256": main["sha256"]}
            rows.append(row | {"reason": ruled and ruled["reason"], "read_as": read_as and slot.form.tell(read_as)})
    return rows


def _by_referee(rulebook: Rulebook, run: Run) -> list[dict[str, Text]]:
    return _figures([each for each in rulebook.inputs if each.by_referee and _is_set(each, run)], run)


def _methods(rulebook: Rulebook, result: TeamResult) -> list[dict[str, Any]]:
    used = dict.fromkeys((measurement_of(rulebook, task.work.spec).label, task.method) for task in result.measurements)
    return [{"label": label, "version": version} for label, version in used]
