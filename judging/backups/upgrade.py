"""Backs up before any migration changes existing data, whichever command runs it."""

import sys
from collections.abc import Sequence

from django.apps import AppConfig
from django.core.management import CommandError
from django.db.models.signals import pre_migrate
from django.dispatch import receiver

from scoring.findings import Problem


@receiver(pre_migrate)
def _back_up_first(app_config: AppConfig, plan: Sequence[object], **_: object) -> None:
    # The signal comes once for each app.
    if app_config.label != "judging":
        return
    from judging.backups.making import keep_present_data
    from judging.backups.schema import Schema

    try:
        schema = Schema.of_database()
        if plan and schema.tables:
            print(
                f"Upgrading the data. It is kept as it was in {keep_present_data('upgrade', schema)}", file=sys.stderr
            )
    except Problem as problem:
        raise CommandError(problem.message.en, returncode=2) from None
