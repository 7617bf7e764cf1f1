"""Changes a test's own exports and database behind the product's back, and asks what `verify` finds."""

import hashlib
import io
import json
from contextlib import contextmanager
from importlib import import_module

from django.core.management import call_command
from django.db import connection

from competition.models import Track
from judging.json_text import canonical, digest
from judging.transfer.verification import verify_paths, verify_tracks
from tests.support.events import result_of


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


def verify(*arguments, command="verify"):
    """The command's exit status and output."""
    out = io.StringIO()
    try:
        call_command(command, *map(str, arguments), stdout=out)
    except SystemExit as stop:
        return stop.code, out.getvalue()
    return 0, out.getvalue()


def rewrite_ledger(export, edit):
    """Hashes the chain anew and mends the manifest, so that the export agrees with itself."""
    manifest = json.loads((export / "manifest.json").read_text(encoding="utf-8"))

    def rechain(rows):
        edit(rows)
        head = rows[0]["previous_hash"]
        for row in rows:
            del row["hash"]
            row["previous_hash"] = head
            head = row["hash"] = digest(row)
        manifest.update(seq=len(rows), head=head)

    edit_ledger(export, rechain)
    (export / "manifest.json").write_text(json.dumps(manifest))
    cover_up(export)


def edit_standings(export, edit):
    """`edit` gets the rows by team."""
    standings = json.loads((export / "standings.json").read_text(encoding="utf-8"))
    edit({row["team"]: row for row in standings["standings"]})
    (export / "standings.json").write_text(json.dumps(standings))
    cover_up(export)


def change_cached_figure(track, team, name, value):
    [task] = [each for each in result_of(track, team).measurements if name in each.outcome.figures]
    job = track.jobs.get(key=task.work.key)
    job.result["outcome"]["figures"][name] = value
    job.save()
