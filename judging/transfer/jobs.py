"""A notary's verification, on a worker."""

from typing import Any

from competition.models import Track
from judging.files import store
from judging.files.bundles import lay_out, make_bundle
from judging.jobs.models import Job
from judging.transfer.sheet_check import fingerprints_of
from judging.transfer.verification import verify_paths, verify_tracks


def verify(job: Job) -> dict[str, Any]:
    """Checks the uploaded files, or with none the track as it is stored."""
    if not job.spec["files"]:
        return verify_tracks([job.track]).dump()
    with store.scratch_folder() as scratch:
        paths = [lay_out(make_bundle(part), scratch) for part in job.spec["files"]]
        event = job.track.event
        return verify_paths(paths, Track.objects.filter(event=event), fingerprints_of(event)).dump()
