import hashlib
import io
import random
import resource
import shutil
import signal
import uuid
from datetime import timedelta

import pytest
from django.conf import settings
from django.utils import timezone

from judging.files import store
from judging.uploads import drafts, service
from judging.uploads.models import Upload
from scoring.findings import Problem
from tests.support.desk import Sending
from tests.support.events import client_of, new_event, official


@pytest.fixture
def desk(event):
    return official(event, "desk")


@pytest.fixture
def sending(event, desk, request):
    return Sending(client_of(desk), event, random.Random(request.node.name).randbytes(3000))


def assert_stored(sending, desk):
    part = service.finished_part(sending.uid, by=desk)
    assert part == {"name": "a.tif", "sha256": hashlib.sha256(sending.content).hexdigest(), "size": 3000}
    assert store.read_bytes(part["sha256"]) == sending.content
    assert not Upload.objects.get(pk=sending.uid).draft.exists()


def test_the_file_is_written_once_and_moved_into_the_store(sending, desk):
    sending.begin()
    sending.put(0, 1000)
    inode = Upload.objects.get(pk=sending.uid).draft.stat().st_ino
    sha256 = sending.put(1000, 3000).json()["sha256"]
    assert_stored(sending, desk)
    assert (settings.DATA_HOME / "files" / sha256[:2] / sha256).stat().st_ino == inode


def test_a_chunk_stays_out_of_the_spool_file():
    assert service.MAX_CHUNK_BYTES < settings.FILE_UPLOAD_MAX_MEMORY_SIZE


def test_repeated_and_early_chunks_change_nothing(sending, desk):
    sending.begin()
    chunks = [(0, 1000), (0, 1000), (2000, 3000), (500, 1500), (1000, 3000), (1000, 3000)]
    assert [sending.put(*chunk).json()["received"] for chunk in chunks] == [1000, 1000, 1000, 1000, 3000, 3000]
    assert sending.begin().json()["finished"]
    assert_stored(sending, desk)


def test_half_a_chunk_is_not_counted(sending, desk):
    sending.begin()
    half = b"x" * 500
    with pytest.raises(Problem, match="not the file that was begun"):
        service.add_chunk(
            upload=Upload.objects.get(pk=sending.uid),
            offset=0,
            length=1000,
            sha256=hashlib.sha256(half).hexdigest(),
            source=io.BytesIO(half),
        )
    assert sending.begin().json()["received"] == 0
    sending.put(0, 3000)
    assert_stored(sending, desk)


def test_another_file_of_the_same_name_and_size_is_never_spliced_on(sending, desk):
    sending.begin()
    sending.put(0, 1000)
    first, sending.content = sending.content, b"!" + sending.content[1:]
    refused = sending.put(1000, 3000)
    assert (refused.status_code, refused.json()["error"]["code"]) == (409, "different_file")
    sending.content = first
    sending.put(1000, 3000)
    assert_stored(sending, desk)


def test_a_process_that_missed_chunks_catches_up_from_the_file(sending, desk):
    sending.begin()
    sending.put(0, 500)
    lagging = dict(drafts._remembered)
    drafts._remembered.clear()
    sending.put(500, 2000)
    drafts._remembered.update(lagging)
    sending.put(2000, 3000)
    assert_stored(sending, desk)


@pytest.mark.parametrize("left", [b"", b"x" * 1000])
def test_a_lost_or_damaged_draft_is_sent_again(sending, desk, left):
    sending.begin()
    sending.put(0, 1000)
    Upload.objects.get(pk=sending.uid).draft.write_bytes(left)
    drafts._remembered.clear()
    assert sending.put(1000, 3000).json()["received"] == 0
    sending.put(0, 3000)
    assert_stored(sending, desk)


def test_a_crash_after_the_last_chunk_is_made_good(sending, desk):
    sending.begin()
    Upload.objects.get(pk=sending.uid).draft.write_bytes(sending.content)
    Upload.objects.filter(pk=sending.uid).update(received=3000, sha256=hashlib.sha256(sending.content).hexdigest())
    assert sending.begin().json()["finished"]
    assert_stored(sending, desk)


def test_an_empty_file_is_finished_at_once(event, desk):
    empty = Sending(client_of(desk), event, b"")
    assert empty.begin().json()["finished"]
    assert store.read_bytes(service.finished_part(empty.uid, by=desk)["sha256"]) == b""


def test_only_the_sender_with_a_role_in_the_event_gets_in(event, sending, desk):
    sending.begin()
    colleague = official(event, "desk")
    visitors = [None, official(new_event(), "desk"), colleague]
    others = [Sending(client_of(visitor), event, sending.content, uid=sending.uid) for visitor in visitors]
    assert [other.begin().status_code for other in others] == [401, 403, 409]
    assert [other.put(0, 3000).status_code for other in others] == [401, 403, 404]
    with pytest.raises(Problem, match="not arrived in full"):
        service.finished_part(sending.uid, by=desk)
    sending.put(0, 3000)
    for upload_id in (sending.uid, "nonsense"):
        with pytest.raises(Problem, match="not arrived in full"):
            service.finished_part(upload_id, by=colleague)


def test_sizes_are_checked_before_anything_is_written(event, sending, desk):
    with pytest.raises(Problem, match="over the limit of 16 GB"):
        service.begin(event=event, uid=uuid.uuid4(), name="a.tif", size=2**40, by=desk)
    with pytest.raises(Problem, match=r"no room for a\.tif"):
        service.check_room("a.tif", 2 * shutil.disk_usage(settings.DATA_HOME).free)
    assert not Upload.objects.filter(event=event).exists()
    sending.begin()
    sending.content += b"more"
    assert [sending.put(0, end).json()["error"]["code"] for end in (0, 3004)] == ["bad_chunk"] * 2


def test_a_disk_that_fills_is_named_and_the_upload_goes_on_afterwards(sending, desk):
    sending.begin()
    sending.put(0, 1000)
    upload, limits = Upload.objects.get(pk=sending.uid), resource.getrlimit(resource.RLIMIT_FSIZE)
    rest = {"sha256": hashlib.sha256(sending.content).hexdigest(), "source": io.BytesIO(sending.content[1000:])}
    handler = signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (2000, limits[1]))
    try:
        with pytest.raises(Problem, match="disk has no room"):
            service.add_chunk(upload=upload, offset=1000, length=2000, **rest)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        signal.signal(signal.SIGXFSZ, handler)
    sending.put(1000, 3000)
    assert_stored(sending, desk)


def test_only_uploads_left_for_days_are_swept(sending):
    sending.begin()
    sending.put(0, 1000)
    draft = Upload.objects.get(pk=sending.uid).draft
    for days, kept in ((2, True), (4, False)):
        Upload.objects.filter(pk=sending.uid).update(touched_at=timezone.now() - timedelta(days=days))
        service.sweep_uploads()
        assert draft.exists() == Upload.objects.filter(pk=sending.uid).exists() == kept
