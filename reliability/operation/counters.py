"""The last id that a table gave out. History names deleted records by id, so no id may be given twice."""

from django.db import connection, models


def last_id(model: type[models.Model]) -> int | None:
    if not model._meta.auto_field:
        return None
    is_postgresql = connection.vendor == "postgresql"
    query = (
        "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, 'id'))"
        if is_postgresql
        else "SELECT max(seq) FROM sqlite_sequence WHERE name = %s"
    )
    with connection.cursor() as cursor:
        cursor.execute(query, [model._meta.db_table])
        last: int | None = cursor.fetchone()[0]
    return last or None


def set_last_id(model: type[models.Model], last: int) -> None:
    table = model._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SELECT setval(pg_get_serial_sequence(%s, 'id'), %s)", [table, last])
        else:
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
            cursor.execute("INSERT INTO sqlite_sequence (name, seq) VALUES (%s, %s)", [table, last])
