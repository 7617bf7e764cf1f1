"""The database itself refuses to change or remove a ledger record, or to add one that does not follow the last.

SQLite drops a table's triggers when a migration rebuilds the table, so such a migration must run `install` again.
"""

from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

_FOLLOWS = """NEW.seq = 1 OR EXISTS (
    SELECT 1 FROM judging_record WHERE track_id = NEW.track_id AND seq = NEW.seq - 1 AND hash = NEW.previous_hash
)"""

_SQLITE = [
    *(
        f"""CREATE TRIGGER IF NOT EXISTS record_no_{verb} BEFORE {verb} ON judging_record
        BEGIN SELECT RAISE(ABORT, 'the ledger is append-only'); END"""
        for verb in ("update", "delete")
    ),
    # INSERT OR REPLACE removes a row without firing the delete trigger.
    """CREATE TRIGGER IF NOT EXISTS record_no_replace BEFORE INSERT ON judging_record
    WHEN EXISTS (SELECT 1 FROM judging_record WHERE id = NEW.id)
        OR EXISTS (SELECT 1 FROM judging_record WHERE uid = NEW.uid)
        OR EXISTS (SELECT 1 FROM judging_record WHERE track_id = NEW.track_id AND seq = NEW.seq)
    BEGIN SELECT RAISE(ABORT, 'the ledger is append-only'); END""",
    f"""CREATE TRIGGER IF NOT EXISTS record_follows BEFORE INSERT ON judging_record WHEN NOT ({_FOLLOWS})
    BEGIN SELECT RAISE(ABORT, 'a ledger record must follow the one before it'); END""",
]
_POSTGRESQL = [
    f"""CREATE OR REPLACE FUNCTION guard_ledger() RETURNS trigger LANGUAGE plpgsql AS $$
    BEGIN
        IF TG_OP <> 'INSERT' THEN
            RAISE integrity_constraint_violation USING MESSAGE = 'the ledger is append-only';
        ELSIF NOT ({_FOLLOWS}) THEN
            RAISE integrity_constraint_violation USING MESSAGE = 'a ledger record must follow the one before it';
        END IF;
        RETURN NEW;
    END $$""",
    """CREATE TRIGGER record_guard BEFORE INSERT OR UPDATE OR DELETE ON judging_record
    FOR EACH ROW EXECUTE FUNCTION guard_ledger()""",
    "CREATE TRIGGER record_no_truncate BEFORE TRUNCATE ON judging_record EXECUTE FUNCTION guard_ledger()",
]


def install(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    for statement in _SQLITE if editor.connection.vendor == "sqlite" else _POSTGRESQL:
        editor.execute(statement, params=None)


class Migration(migrations.Migration):
    dependencies = [("judging", "0001_initial")]
    operations = [migrations.RunPython(install)]
