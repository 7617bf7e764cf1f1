"""What SQLite and PostgreSQL do differently: a still view, shutting writers out, and the counters behind ids."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import DatabaseError, OperationalError, connection, models, transaction

from judging.backups.rows import Table
from judging.backups.schema import Schema

_LOCK_TRIES = 100


@contextmanager
def still_view(schema: Schema) -> Iterator[None]:
    """Every read in the block sees the same moment, and no writer waits for it."""
    if connection.in_atomic_block:
        yield
        return
    with connection.cursor() as cursor:
        # Not `atomic`, which takes SQLite's write lock.
        cursor.execute("BEGIN" if connection.vendor == "sqlite" else "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY")
        try:
            if connection.vendor != "sqlite":
                # A table that a restore replaced meanwhile would look empty.
                cursor.execute(f"LOCK TABLE {', '.join(schema.quoted_tables)} IN ACCESS SHARE MODE")
            yield
        finally:
            connection.connection.rollback()


@contextmanager
def sole_writer(schema: Schema) -> Iterator[None]:
    """One transaction, in which migrations may run too. Other writers wait for its end."""
    # SQLite's migrations need foreign keys off, which cannot be done inside a transaction.
    with connection.constraint_checks_disabled(), transaction.atomic():
        if connection.vendor != "sqlite" and schema.tables:
            _lock_tables(schema)
        yield


@contextmanager
def _in_any_order() -> Iterator[None]:
    """Rows may name rows that come later in the block. Every foreign key is checked at its end."""
    if connection.vendor != "sqlite":
        with connection.cursor() as cursor:
            # A migration that adds a foreign key makes it immediate for the rest of the transaction.
            cursor.execute("SET CONSTRAINTS ALL DEFERRED")
    yield
    connection.check_constraints()


def _lock_tables(schema: Schema) -> None:
    """Gives way before PostgreSQL would look for a deadlock, so that it never ends a judge's save instead."""
    for tries_left in reversed(range(_LOCK_TRIES)):
        try:
            with transaction.atomic(), connection.cursor() as cursor:
                cursor.execute("SET LOCAL statement_timeout = 500")
                cursor.execute(f"LOCK TABLE {', '.join(schema.quoted_tables)} IN ACCESS EXCLUSIVE MODE")
                cursor.execute("SET LOCAL statement_timeout TO DEFAULT")
            return
        except OperationalError:
            if not tries_left:
                raise


def is_corrupt() -> bool:
    """PostgreSQL looks after its own files."""
    if connection.vendor != "sqlite":
        return False
    try:
        with connection.cursor() as cursor:
            return bool(cursor.execute("PRAGMA quick_check(1)").fetchone() != ("ok",))
    except DatabaseError as error:
        if getattr(error.__cause__, "sqlite_errorname", "").startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB")):
            return True
        raise


def last_ids(schema: Schema) -> dict[str, int]:
    """The highest id that each table with a counter has given out."""
    return {label: _last_id(table) for label, table in schema.tables.items() if _has_counter(table)}


def set_last_id(table: Table, last_id: int) -> None:
    name = table._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [name])
            cursor.execute("INSERT INTO sqlite_sequence (name, seq) VALUES (%s, %s)", [name, last_id])
        else:
            cursor.execute("SELECT setval(pg_get_serial_sequence(%s, %s), %s)", [name, table._meta.pk.column, last_id])


def _has_counter(table: Table) -> bool:
    return isinstance(table._meta.pk, models.AutoField)


def _last_id(table: Table) -> int:
    name = table._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("SELECT max(seq) FROM sqlite_sequence WHERE name = %s", [name])
        else:
            query = "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s)::regclass)"
            cursor.execute(query, [name, table._meta.pk.column])
        return int(cursor.fetchone()[0] or 0)
