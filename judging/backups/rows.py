"""A table's rows as lines of JSON, which read the same from SQLite and from PostgreSQL."""

from __future__ import annotations

import base64
import json
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from itertools import islice
from typing import Any

from django.db import connection, models
from django.db.models.functions import Cast
from django.utils.duration import duration_iso_string

Table = type[models.Model]

_BATCH = 200


def columns_of(table: Table) -> dict[str, models.Field[Any, Any]]:
    return dict(sorted((field.attname, field) for field in table._meta.local_concrete_fields))


def dump_rows(table: Table) -> Iterator[bytes]:
    """In the order of their ids, which is also the order that the ledger's triggers ask for."""
    # Text is taken as it is stored, so that a field which parses it can neither respell nor reject it.
    columns = [
        Cast(name, models.TextField()) if isinstance(field, models.TextField) else name
        for name, field in columns_of(table).items()
    ]
    rows = table._base_manager.order_by("pk").values_list(models.F("pk"), *columns)
    batch = list(rows[:_BATCH])
    while batch:
        for row in batch:
            yield json.dumps(row[1:], default=_spelled, sort_keys=True, separators=(",", ":")).encode() + b"\n"
        batch = list(rows.filter(pk__gt=batch[-1][0])[:_BATCH]) if len(batch) == _BATCH else []


def load_rows(table: Table, lines: Iterable[bytes]) -> None:
    """In plain SQL, since saving a model would stamp its `auto_now` fields anew."""
    fields, quote = list(columns_of(table).values()), connection.ops.quote_name
    names, places = ", ".join(quote(str(field.column)) for field in fields), ", ".join(["%s"] * len(fields))
    rows = (_prepared(fields, json.loads(line)) for line in lines)
    with connection.cursor() as cursor:
        # A migration may have put rows there, which the backup has too.
        cursor.execute(f"DELETE FROM {quote(table._meta.db_table)}")
        while batch := list(islice(rows, _BATCH)):
            cursor.executemany(f"INSERT INTO {quote(table._meta.db_table)} ({names}) VALUES ({places})", batch)


def _spelled(value: object) -> str:
    if isinstance(value, datetime):
        return value.isoformat(timespec="microseconds")
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    return duration_iso_string(value) if isinstance(value, timedelta) else str(value)


def _prepared(fields: Sequence[models.Field[Any, Any]], row: Sequence[Any]) -> list[Any]:
    return [
        value if isinstance(field, models.TextField) else field.get_db_prep_save(field.to_python(value), connection)
        for field, value in zip(fields, row, strict=True)
    ]
