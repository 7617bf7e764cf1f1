"""Runs a folder command as a user does, in a process of its own."""

import os
import subprocess
import sys

from tests.support.folders import ROOT


def manage(*arguments, stdout=subprocess.PIPE, **environment):
    return subprocess.run(
        [sys.executable, ROOT / "manage.py", *arguments],
        stdout=stdout,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        env=os.environ | environment,
        timeout=120,
        check=False,
    )
