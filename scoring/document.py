"""Standings as JSON: whole, as `score --json` prints them, or with what is confidential left out."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from scoring.admission import Setup
from scoring.exact import fixed
from scoring.findings import Finding
from scoring.kinds import Count, Json, Number
from scoring.lines import Points, RoundSheet
from scoring.overrides import OVERRIDE_PREFIX
from scoring.rulebook import Rulebook
from scoring.run import Override, Run
from scoring.standings import Row
from scoring.text import Text
from scoring.working import Step

_WITHHELD = Text("The referees have the details.", "详情由裁判组掌握。")


def standings_document(setup: Setup, title: str, rows: Sequence[Row], *, public: bool = False) -> dict[str, Json]:
    rulebook, awards = setup.rulebook, setup.awards
    graded = awards.graded(rows)

    def honours(team: str) -> dict[str, Json]:
        """A board without awards is not sent a key for them with each row."""
        special = [{"name": each.name, "reason": each.reason} for each in awards.special.get(team, ())]
        return {"award": graded.get(team), "special_awards": special} if awards else {} if public else {"award": None}

    return {
        "rulebook": rulebook.id,
        "rulebook_version": rulebook.version,
        "title": title,
        "rulings": {ruling.name: setup[ruling] for ruling in rulebook.rulings},
        **({"awards": [grade.name for grade in awards.grades]} if awards else {}),
        "standings": [_row(rulebook, row, public=public) | honours(row.run.team) for row in rows],
    }


def without_secrets(rulebook: Rulebook, findings: Iterable[Finding]) -> list[Finding]:
    """`findings` for people who may not know the reference."""
    secret = {entered.name for entered in rulebook.inputs if entered.confidential}
    secret |= {OVERRIDE_PREFIX + measure.name for measure in rulebook.measures if measure.confidential}
    return [
        replace(finding, message=_WITHHELD) if finding.about_reference or finding.field in secret else finding
        for finding in findings
    ]


def _row(rulebook: Rulebook, row: Row, *, public: bool) -> dict[str, Json]:
    run, sheet = row.run, row.sheet
    findings = {"warnings": row.warnings, "problems": run.problems}
    document: dict[str, Json] = {
        "team": run.team,
        "division": run.division,
        "rank": row.rank,
        "status": row.status.value,
        "total": sheet.total.fixed if sheet else None,
        "scores": {points.line.key: points.fixed for points in sheet.lines} if sheet else {},
        "measures": _measures(rulebook, run, public=public),
        **{
            name: [finding.dump() for finding in (without_secrets(rulebook, found) if public else found)]
            for name, found in findings.items()
        },
        "tie_break": row.tie_break.key if row.tie_break else None,
        "tied": row.tied,
    }
    if rulebook.has_rounds:
        scored = sheet.rounds if sheet else [None] * len(run.rounds)
        document["runs"] = [
            each and _round(rulebook, each, lines, public=public)
            for each, lines in zip(run.rounds, scored, strict=True)
        ]
    if not public:
        document["status_reason"] = run.status_reason.en if run.status_reason else None
        document["lines"] = [_line(points) for points in (*sheet.lines, sheet.total)] if sheet else []
        document["overrides"] = [_override(each) for each in run.overrides]
    return document


def _measures(rulebook: Rulebook, run: Run, *, public: bool) -> dict[str, Json]:
    return {
        measure.name: fixed(run[measure]) if isinstance(measure.kind, Number) else run[measure]
        for measure in rulebook.measures
        if measure in run and isinstance(measure.kind, Number | Count) and not (public and measure.confidential)
    }


def _round(rulebook: Rulebook, run: Run, scored: RoundSheet | None, *, public: bool) -> dict[str, Json]:
    lines = scored.lines if scored else ()
    document: dict[str, Json] = {
        "status": Row(run).status.value,
        "scores": {points.line.key: points.fixed for points in lines},
        "measures": _measures(rulebook, run, public=public),
        "dropped": bool(scored and scored.dropped),
    }
    if not public:
        document |= {"lines": [_line(each) for each in lines], "overrides": [_override(each) for each in run.overrides]}
    return document


def _step(step: Step) -> str:
    """One with no symbol is told by its label."""
    if step.symbol:
        return f"{step.symbol} = {step.written}"
    return f"{step.label.en}: {step.written}" if step.label else step.written


def _override(override: Override) -> dict[str, Json]:
    kind = override.measure.kind

    def written(value: Json) -> Json:
        return fixed(value) if isinstance(kind, Number) else kind.dump(value)

    return {
        "measure": override.measure.name,
        "measured": None if override.measured is None else written(override.measured),
        "value": written(override.value),
        "reason": override.reason,
    }


def _line(points: Points) -> dict[str, Json]:
    return {
        "key": points.line.key,
        "points": points.fixed,
        "working": points.working,
        "steps": [_step(step) for step in points.sub_steps],
        "note": points.reason.en if points.reason else None,
        "clause": points.line.clause.en,
    }
