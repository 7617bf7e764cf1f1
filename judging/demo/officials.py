"""What a judge's tablet and the desk's page send, and what the server has acknowledged to them."""

from __future__ import annotations

import hashlib
import time
import uuid
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from judging.demo.client import Device, Rejected
from scoring.findings import Problem
from scoring.readers.sidecars import sidecars
from scoring.text import Text

_CHUNK_BYTES = 2**16
"""Small, so that the larger of the demo's files go in several chunks, as real ones do."""
_POLL_S = 0.4
_UNCHECKED = Text(
    "No worker has checked a team's files in {n:.0f} s. See the server's output.",
    "{n:.0f} 秒内没有处理进程检查队伍的文件。请查看服务器的输出。",
)


@dataclass(frozen=True)
class Acknowledged:
    """An entry has `values`. A hand-in has `files`: by slot, the SHA-256 of the file and of each sidecar."""

    track: int
    run: int
    uid: str
    seq: int
    values: Mapping[str, Any] = field(default_factory=dict)
    files: Mapping[str, list[str]] = field(default_factory=dict)


@dataclass
class Judge:
    device: Device
    track: int
    seen: int = 0

    def look(self) -> dict[str, Any]:
        state: dict[str, Any] = self._post("heartbeat")
        self.seen = state["seq"]
        return state

    def enter(self, run: int, values: dict[str, Any], **details: Any) -> Acknowledged:
        entry = {"uid": str(uuid.uuid4()), "run": run, "seen": self.seen, "values": values, **details}
        [receipt] = self._post("entries", entries=[entry])["receipts"]
        if receipt["outcome"] != "saved":
            why = " ".join(problem["message"] for problem in receipt["problems"])
            raise Rejected(Text.of(why or "Another tablet has entered something else."))
        return Acknowledged(self.track, run, receipt["uid"], receipt["seq"], values=values)

    def _post(self, route: str, **body: Any) -> Any:
        return self.device.call("POST", f"/api/v1/tracks/{self.track}/{route}/", {"device": self.device.name, **body})


@dataclass
class Desk:
    device: Device
    event: int
    track: int

    def hand_in(self, run: int, team: str, files: Mapping[str, Path]) -> Acknowledged:
        """The stick has the files in a folder with the team's name."""
        parts = {slot: [main, *sidecars(main).values()] for slot, main in files.items()}
        stick = {f"{team}/{path.name}": path.read_bytes() for paths in parts.values() for path in paths}
        address, wanted = self._receive(stick)
        for index, path in enumerate(wanted):
            self.device.call("POST", f"{address}copies/", {"index": index, "upload": self._upload(path, stick[path])})
        line = self.device.line
        deadline = time.monotonic() + 3 * line.patience_s
        while self.device.call("GET", address)["checking"]:
            if time.monotonic() > deadline:
                raise Problem(_UNCHECKED.format(n=3 * line.patience_s))
            line.pause(_POLL_S)
        uid, chosen = str(uuid.uuid4()), {slot: f"{team}/{main.name}" for slot, main in files.items()}
        answer = self.device.call("POST", f"{address}hand-in/", {"uid": uid, "run": run, "files": chosen})
        if answer["refused"]:
            raise Rejected(Text.of(answer["refused"]))
        hashes = {slot: sorted(_sha256(path.read_bytes()) for path in paths) for slot, paths in parts.items()}
        return Acknowledged(self.track, run, uid, answer["seq"], files=hashes)

    def _receive(self, stick: Mapping[str, bytes]) -> tuple[str, list[str]]:
        """The arrival's address, and the paths to copy."""
        uid, call = str(uuid.uuid4()), self.device.call
        listing = [{"path": path, "size": len(content), "modified": 0} for path, content in stick.items()]
        arrival = call("POST", f"/api/v1/tracks/{self.track}/arrivals/", {"uid": uid, "files": listing})
        wanted = [file["path"] for file in arrival["files"]]
        address, seal = f"/api/v1/arrivals/{uid}/", {"fingerprints": [_sha256(stick[path]) for path in wanted]}
        # A play that was interrupted has left the same files waiting, with a time from before this run's start.
        while (waiting := call("POST", f"{address}seal/", seal)["id"]) != uid:
            call("DELETE", f"/api/v1/arrivals/{waiting}/")
        return address, wanted

    def _upload(self, name: str, content: bytes) -> str:
        uid, address = str(uuid.uuid4()), f"/api/v1/events/{self.event}/uploads/"
        upload = self.device.call("POST", address, {"uid": uid, "name": name, "size": len(content)})
        while not upload["finished"]:
            start, end = upload["received"], upload["received"] + _CHUNK_BYTES
            query = f"offset={start}&sha256={_sha256(content[:end])}"
            upload = self.device.call("PUT", f"{address}{uid}/?{query}", content[start:end])
        return uid


def _sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
