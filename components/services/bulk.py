"""Writing many rows at once, several times as fast as building model instances for them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any, TypeVar

from django.db import DEFAULT_DB_ALIAS, connection, connections, models

T = TypeVar("T")

# Below the 32,766 variables that a stock SQLite allows in one statement.
BATCH = 10_000


def batches(values: Iterable[T], size: int = BATCH) -> Iterator[list[T]]:
    remaining = iter(values)
    while batch := list(islice(remaining, size)):
        yield batch


def reserve_ids(model: type[models.Model], count: int) -> Sequence[int]:
    """Ids for rows that this transaction will write next, so that they can refer to each other."""
    table = model._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(
                "SELECT nextval(pg_get_serial_sequence(%s, 'id')) FROM generate_series(1, %s)", [table, count]
            )
            return [row[0] for row in cursor.fetchall()]
        # SQLite has one writer at a time, and this transaction is it.
        cursor.execute("SELECT coalesce(max(seq), 0) + 1 FROM sqlite_sequence WHERE name = %s", [table])
        first = cursor.fetchone()[0]
        return range(first, first + count)


def write_rows(model: type[models.Model], rows: Iterable[Mapping[str, Any]], keep: Sequence[str] = ()) -> None:
    """Insert rows keyed by column; a row whose `id` exists replaces all but the `keep` columns.

    A column that a row leaves out gets its default. Either every row has an `id` or none does.
    """
    for batch in batches(rows):
        fields = [field for field in model._meta.concrete_fields if not field.primary_key or field.attname in batch[0]]
        defaults = {field.attname: field.get_default() for field in fields}
        adapted = [
            (place, field)
            for place, field in enumerate(fields)
            if isinstance(field, models.JSONField | models.DateTimeField)
        ]
        values = [[*map((defaults | dict(row)).__getitem__, defaults)] for row in batch]
        database = connections[DEFAULT_DB_ALIAS]
        for place, field in adapted:
            for row in values:
                row[place] = field.get_db_prep_save(row[place], database)
        with connection.cursor() as cursor:
            cursor.executemany(_statement(model, list(defaults), keep), values)


def _statement(model: type[models.Model], columns: list[str], keep: Sequence[str]) -> str:
    quote = connection.ops.quote_name
    names, places = ", ".join(map(quote, columns)), ", ".join(["%s"] * len(columns))
    insert = f"INSERT INTO {quote(model._meta.db_table)} ({names}) VALUES ({places})"
    if "id" not in columns:
        return insert
    changes = ", ".join(f"{quote(name)} = excluded.{quote(name)}" for name in columns if name not in ("id", *keep))
    return f"{insert} ON CONFLICT (id) DO UPDATE SET {changes}"
