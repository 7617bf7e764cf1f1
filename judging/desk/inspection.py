"""A worker's look at one file of a stick: it unpacks a zip, and tries each file in every slot that could take it."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from judging.desk.listing import ZIP, grouped, sift, slots_taking, suffix_of
from judging.files import store
from judging.files.bundles import Bundle, Part, lay_out, make_bundle
from judging.jobs.models import Job
from judging.standings.measuring import MACHINE_FAULTS
from judging.uploads.service import MAX_FILE_BYTES, check_room
from scoring.admission import Setup, set_up
from scoring.fields import FileSlot
from scoring.findings import Finding, Problem
from scoring.jobs import Outcome, can_check_files, file_check_job, perform
from scoring.readers.archive import Archive, ZipLimits, open_archive
from scoring.text import Text
from tracks.registry import get_rulebook

_ZIP_LIMITS = ZipLimits(members=20_000, unpacked_bytes=MAX_FILE_BYTES)
_ZIPS_DEEP = 2
_OTHER_ARCHIVES = (".rar", ".7z", ".tar", ".gz", ".tgz")
_NOT_A_ZIP = Text(
    "{name} is an archive, but not a zip. Unpack it and choose its files.",
    "{name} 是压缩包，但不是 zip 格式。请先解压，再选择其中的文件。",
)
_NOTHING_INSIDE = Text("{name} holds no file that could be a result.", "{name} 中没有可作为成果的文件。")


def inspect(job: Job) -> list[dict[str, Any]]:
    """For each file found: its `path` within the one inspected, its `bundle`, and its `outcomes` by slot."""
    spec = job.spec
    setup = set_up(get_rulebook(spec["rulebook"], spec["version"]), 0, {}, spec["reference"])
    slots = [slot for slot in setup.rulebook.files if slot.name in spec["slots"]]
    with store.scratch_folder() as scratch:
        return [
            {"path": path, "bundle": bundle, "outcomes": _outcomes(setup, slots, bundle, fault, scratch)}
            for path, bundle, fault in _opened("", spec["bundle"], slots, scratch, _ZIPS_DEEP)
        ]


def _outcomes(
    setup: Setup, slots: Sequence[FileSlot], bundle: Bundle, fault: Finding | None, scratch: Path
) -> dict[str, Any]:
    if fault:
        return {slot.name: Outcome(problem=fault).dump() for slot in slots}
    if not can_check_files(setup):
        return {}
    check = partial(perform, setup.rulebook, locate=partial(lay_out, scratch=scratch), machine_faults=MACHINE_FAULTS)
    tried = slots_taking(bundle["name"], slots) or slots
    return {slot.name: check(file_check_job(setup, slot, bundle)).dump() for slot in tried}


def _opened(
    path: str, bundle: Bundle, slots: Sequence[FileSlot], scratch: Path, depth: int
) -> Iterator[tuple[str, Bundle, Finding | None]]:
    suffix = suffix_of(bundle["name"])
    if suffix in _OTHER_ARCHIVES:
        yield path, bundle, Finding("unusable", _NOT_A_ZIP.format(name=bundle["name"]))
    elif suffix != ZIP or not depth:
        yield path, bundle, None
    else:
        try:
            members = _unpacked(bundle, slots, scratch)
        except Problem as problem:
            if problem.finding.code == "disk_full":
                raise
            yield path, bundle, problem.finding
        else:
            for member, inner in members.items():
                yield from _opened(f"{path}/{member}", inner, slots, scratch, depth - 1)


def _unpacked(bundle: Bundle, slots: Sequence[FileSlot], scratch: Path) -> dict[str, Bundle]:
    with open_archive(lay_out(bundle, scratch), _ZIP_LIMITS) as archive:
        taken, _ = sift(archive.sizes, slots)
        if not taken:
            raise Problem(_NOTHING_INSIDE.format(name=bundle["name"]))
        check_room(bundle["name"], sum(archive.sizes[member] for member in taken))
        parts = {member: _stored(archive, member, scratch / "member") for member in taken}
    return {main: make_bundle(parts[main], [parts[each] for each in more]) for main, more in grouped(taken).items()}


def _stored(archive: Archive, member: str, draft: Path) -> Part:
    hasher = hashlib.sha256()
    with draft.open("wb") as out:
        for chunk in archive.chunks(member):
            hasher.update(chunk)
            out.write(chunk)
    store.adopt(draft, hasher.hexdigest())
    return Part(name=member, sha256=hasher.hexdigest(), size=archive.sizes[member])
