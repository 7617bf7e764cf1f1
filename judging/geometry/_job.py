from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

from judging.files import store
from judging.files.bundles import lay_out
from judging.jobs.models import Job
from judging.jobs.runner import report_progress
from judging.standings.results import UNCONFIRMED, TeamResult, track_results
from scoring.text import Text
from tracks.geometry._export import Entrant, write_geopackage

_AS_OF = Text("{track}, as of record {seq} of its ledger.", "{track}，截至台账第 {seq} 条记录。")
_SECRET = Text(
    "It holds the reference. Keep it from the teams until the track is final.",
    "其中含有标准值，定榜前不得交给参赛队伍。",
)


def write(job: Job) -> dict[str, Any]:
    """Of the track as it stands when the job runs, which `head` names."""
    results = track_results(job.track)
    state, entrants = results.state, [_entrant(result, job.spec["language"]) for result in results.runs]
    with store.scratch_folder() as scratch:
        path = scratch / "track.gpkg"
        notes = write_geopackage(
            path,
            results.setup,
            entrants,
            partial(lay_out, scratch=scratch),
            language=job.spec["language"],
            about=[_AS_OF.format(track=job.track.title, seq=state["seq"]), *([] if state["final"] else [_SECRET])],
            progress=lambda done: report_progress(job, done, len(entrants)),
        )
        with path.open("rb") as written:
            sha256, size = store.put(written)
    listed = [{"team": team.dump(), "note": note.dump()} for team, note in notes]
    return {"sha256": sha256, "size": size, "head": state["head"], "notes": listed}


def _entrant(result: TeamResult, language: str) -> Entrant:
    outdated = {task.work.spec["name"] for task in result.measurements if task.outdated}
    unconfirmed = result.measurements and UNCONFIRMED in result.row.run.problems
    run = replace(result.entered, team=result.label.pick(language), sampled_as=result.team["sampled_as"])
    return Entrant(run, outdated, [UNCONFIRMED.message] if unconfirmed else [])
