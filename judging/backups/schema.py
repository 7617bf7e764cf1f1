"""The tables as a set of migrations left them, which may be those of an older release."""

from __future__ import annotations

from collections.abc import Iterable

from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader

from competition.data_format import MigrationKey, refuse_newer_data
from judging.backups.rows import Table


class Schema:
    """`tables` has every model of every app, by its label."""

    def __init__(self, migrations: Iterable[MigrationKey], loader: MigrationLoader) -> None:
        self.migrations = sorted(migrations)
        self._nodes = [key for key in self.migrations if key in loader.graph.nodes]
        registry = loader.graph.make_state(self._nodes, real_apps=loader.unmigrated_apps).apps
        self.tables: dict[str, Table] = {
            model._meta.label_lower: model
            for model in sorted(registry.get_models(include_auto_created=True), key=lambda each: each._meta.label)
            if model._meta.managed and not model._meta.proxy
        }

    @classmethod
    def of_database(cls) -> Schema:
        loader = MigrationLoader(connection)
        refuse_newer_data(loader)
        return cls(loader.applied_migrations, loader)

    @property
    def quoted_tables(self) -> list[str]:
        return [connection.ops.quote_name(table._meta.db_table) for table in self.tables.values()]

    def drop(self) -> None:
        """The ledger's triggers go with their table, so they are never switched off."""
        with connection.cursor() as cursor:
            for name in (*self.quoted_tables, "django_migrations"):
                cursor.execute(f"DROP TABLE IF EXISTS {name}{'' if connection.vendor == 'sqlite' else ' CASCADE'}")

    def create(self) -> None:
        executor = MigrationExecutor(connection)
        graph = executor.loader.graph
        # A target that has been applied would be a step backwards, so only the last of each line is one.
        last = [
            key for key in self._nodes if not any(child.key in self._nodes for child in graph.node_map[key].children)
        ]
        executor.migrate(last)


def migrate_on() -> None:
    executor = MigrationExecutor(connection)
    executor.migrate(executor.loader.graph.leaf_nodes())
