"""What a referee marked on a photo, and may no longer fit it."""

from __future__ import annotations

from collections.abc import Iterator

from competition.models import Track
from judging.ledger.facts import cell_value
from judging.standings.results import TeamResult, TrackResults
from scoring.findings import Finding
from scoring.text import Text

_OTHER_PHOTO = Text(
    "This run has had more than one photo. Check that the corners are those of the one that counts.",
    "本次上场先后有过多张照片。请核对角点是否对应当前计分的照片。",
)
_OTHER_AREA = Text(
    "The work area was changed after the referee's mask was painted. Check that the mask still lies on the photo.",
    "裁判标注之后，作业区域有过更改。请核对标注图是否仍与照片吻合。",
)


def stale_marks(track: Track, results: TrackResults) -> Iterator[tuple[TeamResult, Finding]]:
    for source in results.setup.rulebook.inputs:
        if source.corners_of is None:
            continue
        photo, outline = source.corners_of.photo.name, source.corners_of.outline.name
        changes = (
            track.records.filter(action="reference.set")
            if any(each.run_state["ruled_files"] for each in results.runs)
            else ()
        )
        changed = max((each.seq for each in changes if outline in each.payload["reference"]), default=0)
        for result in results.runs:
            facts = result.run_state
            bundles = (each["files"][photo] for each in facts["hand_ins"] if photo in each["files"])
            photos = {tuple(part["sha256"] for part in each["parts"]) for each in bundles}
            if cell_value(facts, source.name) and len(photos) > 1:
                yield result, Finding("corners_stale", _OTHER_PHOTO, photo)
            if any(each["seq"] < changed for each in facts["ruled_files"].values()):
                yield result, Finding("mask_stale", _OTHER_AREA, f"{outline}.{changed}")
