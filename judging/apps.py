from importlib import import_module

from django.apps import AppConfig


class JudgingConfig(AppConfig):
    name = "judging"

    def ready(self) -> None:
        # Importing these connects the roster to the ledger, and the ledger to the standings.
        import_module("judging.ledger.writer")
        import_module("judging.standings.publisher")
        # These follow a restored secret key, and back up before a migration.
        import_module("judging.backups.keys")
        import_module("judging.backups.upgrade")
        # These follow an event that is copied.
        import_module("judging.awards._copying")
        import_module("judging.board.service")
