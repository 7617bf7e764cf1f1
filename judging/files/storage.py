"""The local storage for files that are named by their content."""

import os
import shutil
import tempfile
from pathlib import Path
from typing import Any

from django.core.files.storage import FileSystemStorage


class DurableStorage(FileSystemStorage):
    """A file appears whole or not at all, and is on the disk before `save` returns."""

    def get_available_name(self, name: str, max_length: int | None = None) -> str:
        return name

    def _save(self, name: str, content: Any) -> str:
        target = Path(self.path(name))
        target.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=".saving-") as folder:
            draft = Path(folder) / "draft"
            if hasattr(content, "temporary_file_path"):
                shutil.move(content.temporary_file_path(), draft)
            else:
                with draft.open("wb") as out:
                    out.writelines(content.chunks())
            draft.chmod(0o444)
            _sync(draft)
            draft.replace(target)
        _sync(target.parent)
        _sync(target.parent.parent)
        return name


def _sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
