"""Puts a whole track into the GeoPackage. What had to be left out is said in its table of notes."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

from scoring.admission import FileRef, Setup
from scoring.fields import FileSlot, ReferenceFile, Values
from scoring.findings import Problem
from scoring.jobs import _chance
from scoring.measuring import Given
from scoring.run import Run
from scoring.text import Text
from tracks.geometry import _search, _survey, _tillage
from tracks.geometry._package import TEAM, Package
from tracks.geometry._subject import Subject
from tracks.parts.casualty_reports import CASUALTIES
from tracks.parts.layers import TARGET_AREA
from tracks.parts.tillage import FIELD

_REFERENCE = Text("Reference", "标准值")
_NO_GROUND = Text(
    "The reference does not say where the ground is yet, so there is nothing to draw on. Enter the reference first.",
    "标准值中还没有场地位置，无法导出。请先录入标准值。",
)
_OVERRIDDEN = Text(
    "{measure} was set by the head judge. The shapes show what was measured.",
    "{measure}已由裁判长改判，图形显示的是原测量结果。",
)


@dataclass(frozen=True)
class Entrant:
    """`run` has its measures. `outdated` names the measurements whose figures come from an earlier method."""

    run: Run
    outdated: Collection[str] = ()
    remarks: Sequence[Text] = ()


def write_geopackage(
    path: Path,
    setup: Setup,
    entrants: Sequence[Entrant],
    locate: Callable[[FileRef], Path],
    *,
    language: str,
    about: Sequence[Text] = (),
    progress: Callable[[int], None] = lambda done: None,
) -> list[tuple[Text, Text]]:
    """Returns the notes, each with the team that it concerns. `about` are further lines for the table of notes."""
    kinds = ((FIELD, _tillage), (TARGET_AREA, _survey), (CASUALTIES, _search))
    kind = next((module for part, module in kinds if part in setup), None)
    if kind is None:
        raise Problem(_NO_GROUND)
    notes: list[tuple[Text, Text]] = []

    def subject(run: Run, who: Text, shared: Values, outdated: Collection[str] = ()) -> Subject:
        values = dict(shared.values)
        given = Given(values, _chance(setup, run), settled=run.read_as)
        found = Subject(run, given, outdated, lambda note: notes.append((who, note)))
        for field, value in run.values.items():
            if not isinstance(field, FileSlot | ReferenceFile):
                values[field] = value
            elif isinstance(field, FileSlot) == (who is not _REFERENCE) and field.form.name not in ("geotiff", "photo"):
                with found.attempt(field.label):
                    values[field] = locate(value)
        return found

    reference = subject(Run(setup.values, ""), _REFERENCE, Values({}))
    site = kind.site_of(reference.given)
    package = Package(path, site.epsg, language)
    kind.add_reference(package, reference, site)
    for done, entrant in enumerate(entrants):
        progress(done)
        team = subject(entrant.run, Text.of(entrant.run.team), reference.given, entrant.outdated)
        for remark in (
            *entrant.remarks,
            *(_OVERRIDDEN.format(measure=each.measure.label) for each in team.run.overrides),
        ):
            team.note(remark)
        kind.add_run(package, team, site)
    rows = [*((Text.of(""), line) for line in about), *notes]
    if rows:
        columns = {TEAM: [who for who, _ in rows], Text("Note", "说明"): [note for _, note in rows]}
        package.add_table(Text("Notes", "说明"), columns, len(rows))
    return notes
