import hashlib
import io

import pytest
from django.conf import settings
from django.test import RequestFactory

from judging.files import store
from judging.files.bundles import safe_name
from judging.files.download import download


def test_a_file_is_stored_once_under_its_hash():
    content = "合成数据".encode() * 300_000
    sha256 = hashlib.sha256(content).hexdigest()
    assert [store.put(io.BytesIO(content)) for _ in range(2)] == [(sha256, len(content))] * 2
    assert [path.read_bytes() for path in (settings.DATA_HOME / "files").rglob(f"{sha256}*")] == [content]


@pytest.mark.parametrize(
    ("given", "safe"),
    [
        ("../../实际3号地块.yaml", "实际3号地块.yaml"),
        ("C:\\stick\\rice.SHP", "rice.SHP"),
        ("..", "file"),
        ('a"b\r\n.csv', "a_b__.csv"),
        ("长" * 200 + ".tif", "长" * 66 + ".tif"),
    ],
)
def test_a_users_file_name_becomes_a_plain_name(given, safe):
    assert safe_name(given) == safe


def test_a_download_is_never_shown_as_a_page():
    sha256 = store.put_bytes(b"<script>1</script>")
    response = download(RequestFactory().get("/"), sha256, "页\r\n.html")
    assert b"".join(response.streaming_content) == b"<script>1</script>"
    assert response["Content-Type"] == "application/octet-stream"
    assert response["Content-Disposition"] == "attachment; filename*=utf-8''%E9%A1%B5__.html"
