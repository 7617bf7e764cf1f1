"""Sends a large file to a real server, beside a plain copy with hashing. Linux only: it reads /proc.

.venv/bin/python -m benchmarks.upload [MEGABYTES]
"""

import hashlib
import os
import random
import re
import sys
import time
import uuid
from pathlib import Path

import httpx

from tests.support import installation

MEGABYTE = 2**20


def process_figure(pid: int, file: str, name: str) -> int:
    return int(re.findall(rf"(?m)^{name}:\s+(\d+)", Path(f"/proc/{pid}/{file}").read_text())[0])


def make_source(path: Path, megabytes: int) -> None:
    block = random.Random(7).randbytes(MEGABYTE)
    with path.open("wb") as out:
        out.writelines(block for _ in range(megabytes))
        out.flush()
        os.fsync(out.fileno())


def plain_copy(source: Path, target: Path) -> str:
    hasher = hashlib.sha256()
    with source.open("rb") as reading, target.open("wb") as out:
        while piece := reading.read(MEGABYTE):
            hasher.update(piece)
            out.write(piece)
        out.flush()
        os.fsync(out.fileno())
    return hasher.hexdigest()


def upload(client: httpx.Client, url: str, source: Path, chunk_bytes: int, pid: int) -> tuple[str, list[float]]:
    """The server's hash of the file, and the web process's memory in MB before the first chunk and after each."""
    uid, hasher = uuid.uuid4(), hashlib.sha256()
    facts = {"uid": str(uid), "name": source.name, "size": source.stat().st_size}
    state = client.post(url, json=facts).raise_for_status().json()
    memory = [process_figure(pid, "status", "VmRSS") / 1024]
    with source.open("rb") as reading:
        while not state["finished"]:
            chunk = reading.read(chunk_bytes)
            hasher.update(chunk)
            query = {"offset": state["received"], "sha256": hasher.hexdigest()}
            state = client.put(f"{url}{uid}/", params=query, content=chunk).raise_for_status().json()
            memory.append(process_figure(pid, "status", "VmRSS") / 1024)
    return state["sha256"], memory


def main(megabytes: int) -> None:
    installation.prepare()
    from competition.signin.keys import sign_in_path
    from judging.uploads.service import MAX_CHUNK_BYTES
    from tests.support.events import new_event, official
    from tests.support.server import Server

    installation.make_database()
    event, home = new_event(), Path(os.environ["FIELDJUDGE_HOME"])
    source, copy = home / "source.tif", home / "copy.tif"
    make_source(source, megabytes)
    started = time.perf_counter()
    expected = plain_copy(source, copy)
    copy_s = time.perf_counter() - started
    copy.unlink()

    with Server() as server, httpx.Client(base_url=server.url, trust_env=False, timeout=120) as client:
        client.get(sign_in_path(official(event, "desk")), follow_redirects=True)
        client.headers["X-CSRFToken"] = client.cookies["csrftoken"]
        pid = server.pid_of("web")
        before, started = process_figure(pid, "io", "wchar"), time.perf_counter()
        sha256, memory = upload(client, f"/api/v1/events/{event.pk}/uploads/", source, MAX_CHUNK_BYTES, pid)
        upload_s = time.perf_counter() - started
        written = (process_figure(pid, "io", "wchar") - before) / MEGABYTE
    installation.drop_database()
    if sha256 != expected:
        sys.exit("The server's hash is not the file's.")

    tenth = max(2, len(memory) // 10)
    print(f"plain copy with SHA-256  {megabytes:,} MB in {copy_s:.1f} s")
    print(f"upload over loopback     {megabytes:,} MB in {upload_s:.1f} s ({upload_s / copy_s:.1f} × the copy)")
    print(f"web process wrote        {written:,.1f} MB ({written / megabytes:.3f} × the file)")
    print(
        f"web process memory       {memory[0]:.0f} MB before; at most {max(memory[:tenth]):.0f} MB in the first tenth, "
        f"{max(memory):.0f} MB in all"
    )


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 2048)
