"""The base of every command that works on the installation's data."""

from typing import Any

from django.core.management import BaseCommand, CommandError, call_command
from django.db import DatabaseError, OperationalError, connection
from django.db.migrations.executor import MigrationExecutor

from competition.data_format import note_format, refuse_newer_data, schema_lock
from competition.errors import DiskFull, lacks_room
from competition.models import Track
from scoring.findings import Problem


class DataCommand(BaseCommand):
    """Brings the database up to date first, and reports a `Problem` as one line with exit status 2."""

    requires_system_checks = []
    migrates_first = True

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            if self.migrates_first:
                migrate()
            return super().execute(*args, **options)
        except Problem as problem:
            raise CommandError(problem.message.pick(options.get("lang", "en")), returncode=2) from None
        except (OSError, DatabaseError) as error:
            if lacks_room(error):
                raise CommandError(DiskFull().message.pick(options.get("lang", "en")), returncode=2) from None
            if not isinstance(error, OperationalError):
                raise
            cause = " ".join(str(error).split())
            raise CommandError(f"The database does not answer: {cause}", returncode=2) from None


def migrate() -> None:
    """Refuses data from a newer release. Django's `pre_migrate` signal has existing data backed up first."""
    with schema_lock():
        try:
            executor = MigrationExecutor(connection)
        except DatabaseError as error:
            if isinstance(error, OperationalError):
                raise
            raise CommandError(f"The database is damaged: {error}. Use `restore`.", returncode=2) from None
        refuse_newer_data(executor.loader)
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
        note_format()


def track_named(track_id: str) -> Track:
    """The track whose id was typed on the command line."""
    track = Track.objects.filter(pk=track_id).first() if track_id.isascii() and track_id.isdigit() else None
    if track is None:
        known = ", ".join(f"{each.pk} ({each.title})" for each in Track.objects.all()) or "none yet"
        raise CommandError(f"There is no track {track_id}. Tracks: {known}.", returncode=2)
    return track
