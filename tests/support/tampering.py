"""Changes a test's own exports and database behind the product's back, and asks what `verify` finds."""

import hashlib
import json
from contextlib import contextmanager
from importlib import import_module

from django.db import connection

from competition.models import Track
from judging.json_text import canonical
from judging.transfer.verification import verify_paths, verify_tracks


def faults_of(*paths):
    """As on a machine that does not have the event."""
    return "\n".join(fault.en for fault in verify_paths(paths, Track.objects.none()).faults)


def live_faults(track):
    return "\n".join(fault.en for fault in verify_tracks([track]).faults)


def edit_ledger(export, edit):
    rows = [json.loads(line) for line in (export / "ledger.jsonl").read_text().splitlines()]
    edit(rows)
    (export / "ledger.jsonl").write_text("".join(canonical(row) + "\n" for row in rows))


def cover_up(export):
    """Brings the manifest into line with the files, as anybody could."""
    manifest = json.loads((export / "manifest.json").read_text(encoding="utf-8"))
    manifest["files"] = {name: hashlib.sha256((export / name).read_bytes()).hexdigest() for name in manifest["files"]}
    (export / "manifest.json").write_text(json.dumps(manifest))


@contextmanager
def unguarded():
    """The database as its owner can have it, with the ledger's triggers out of the way."""
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("DROP TRIGGER record_no_update")
            cursor.execute("DROP TRIGGER record_no_delete")
            yield cursor
            with connection.schema_editor() as editor:
                import_module("judging.migrations.0002_append_only").install(None, editor)
        else:
            cursor.execute("ALTER TABLE judging_record DISABLE TRIGGER record_guard")
            yield cursor
            cursor.execute("ALTER TABLE judging_record ENABLE TRIGGER record_guard")
