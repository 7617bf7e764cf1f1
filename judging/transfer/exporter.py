"""Writes a track as a folder, or as the same in a zip."""

from __future__ import annotations

import hashlib
import io
import json
import shutil
import tempfile
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

from competition.errors import Refused
from competition.models import Track
from judging.files import store
from judging.json_text import canonical
from judging.ledger.reader import replayed_state
from judging.standings.results import track_results
from judging.transfer._past import tasks_of
from judging.transfer.contents import _MEASURES_FILE, FORMAT, LEDGER_FILE, MANIFEST_FILE, STANDINGS_FILE, contents_of
from judging.transfer.sheet_check import fingerprints_of
from scoring.document import standings_document
from scoring.findings import Problem
from scoring.text import Text

_CHUNK_BYTES = 2**20


@dataclass(frozen=True)
class Export:
    """A track at one moment: `made` holds the files made for the export, `stored` the hashes of the others."""

    made: dict[str, bytes]
    stored: dict[str, str]

    def sources(self) -> Iterator[tuple[str, IO[bytes]]]:
        yield from ((path, io.BytesIO(content)) for path, content in self.made.items())
        yield from ((path, store.open_file(sha256)) for path, sha256 in self.stored.items())


def export_of(track: Track) -> Export:
    """Raises `Refused` while a file is being measured, and `Problem` if a stored file has been lost."""
    state = replayed_state(track)
    records = list(track.records.filter(seq__lte=state["seq"]))
    results = track_results(track, state)
    if any(task.outcome is None for result in results.teams for task in result.measurements):
        message = Text("Files are still being measured. Try again in a moment.", "仍有文件正在测量，请稍后再试。")
        raise Refused(message, code="measuring")
    contents = contents_of(state, records)
    for path, sha256 in contents.files.items():
        if not store.exists(sha256):
            message = Text("The stored file {path} is lost. Restore a backup.", "已存文件 {path} 丢失，请从备份恢复。")
            raise Problem(message.format(path=path))
    standings = standings_document(results.setup, state["title"], [result.row for result in results.teams])
    made = {
        **{name: text.encode() for name, text in contents.yaml_files().items()},
        LEDGER_FILE: "".join(canonical(each.content() | {"hash": each.hash}) + "\n" for each in records).encode(),
        STANDINGS_FILE: _readable(standings),
    }
    if not state["keeps_measures"]:
        done = (task.job for task in tasks_of(results) if task.job and task.job.result)
        made[_MEASURES_FILE] = _readable({job.key: job.result["outcome"] for job in done})
    hashes = {path: hashlib.sha256(content).hexdigest() for path, content in made.items()} | contents.files
    manifest = {
        "format": FORMAT,
        "track": str(track.uid),
        "seq": state["seq"],
        "head": state["head"],
        "seal_keys": fingerprints_of(track.event),
        "files": hashes,
    }
    return Export(made | {MANIFEST_FILE: _readable(manifest)}, contents.files)


def write_folder(export: Export, folder: Path) -> None:
    """The folder appears whole or not at all. One that already holds something is refused."""
    try:
        if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
            message = Text("{folder} is not empty. Name a new folder.", "{folder} 不是空文件夹，请另选一个新的文件夹。")
            raise Problem(message.format(folder=folder))
        folder = folder.resolve()
        folder.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder.parent, prefix=".export-") as scratch:
            draft = Path(scratch) / "export"
            for path, source in export.sources():
                (draft / path).parent.mkdir(parents=True, exist_ok=True)
                with source, (draft / path).open("wb") as target:
                    shutil.copyfileobj(source, target, _CHUNK_BYTES)
            _move_into_place(draft, folder)
    except OSError as error:
        message = Text("{folder} cannot be written: {cause}.", "无法写入 {folder}：{cause}。")
        raise Problem(message.format(folder=folder, cause=error.strerror)) from None


def _move_into_place(draft: Path, folder: Path) -> None:
    if not folder.exists():
        draft.rename(folder)
        return
    # An empty folder may be somebody's working directory or a mount point, so it is filled and not replaced.
    for child in sorted(draft.iterdir(), key=lambda child: child.name == MANIFEST_FILE):
        shutil.move(child, folder)


def zipped(export: Export) -> Iterator[bytes]:
    """The zip piece by piece, so that no mosaic is held in memory. Only the small files are compressed."""
    pipe = _Pipe()
    with zipfile.ZipFile(pipe, "w") as archive:
        for path, source in export.sources():
            entry = zipfile.ZipInfo(path)
            entry.compress_type = zipfile.ZIP_DEFLATED if path in export.made else zipfile.ZIP_STORED
            entry.file_size = len(export.made[path]) if path in export.made else store.size_of(export.stored[path])
            with source, archive.open(entry, "w") as member:
                while chunk := source.read(_CHUNK_BYTES):
                    member.write(chunk)
                    yield pipe.drain()
    yield pipe.drain()


class _Pipe(io.RawIOBase):
    def __init__(self) -> None:
        self._pieces: list[bytes] = []

    def write(self, data: Any) -> int:
        self._pieces.append(bytes(data))
        return len(data)

    def drain(self) -> bytes:
        pieces, self._pieces = self._pieces, []
        return b"".join(pieces)


def _readable(value: Any) -> bytes:
    return json.dumps(value, ensure_ascii=False, indent=1).encode(errors="backslashreplace") + b"\n"
