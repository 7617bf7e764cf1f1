import re

import pytest

from tests.support.server import manage

pytestmark = pytest.mark.deployment


def test_a_short_drill_with_every_kind_of_fault_passes():
    """On SQLite, where a full disk also stops the database."""
    done = manage("drill", "--faults", 9, "--teams", 1, DATABASE_URL="")
    assert done.returncode == 0, done.stdout + done.stderr
    figures = {name: int(figure) for name, figure in re.findall(r"^(\w.+?)  +(\d+)$", done.stdout, re.MULTILINE)}
    assert (figures["runs played"], figures["hand-ins acknowledged"]) == (11, 7)
    for cause in ("after their answer", "for lack of an answer", "after disk_full"):
        assert figures[f"repeated {cause}"] > 0
