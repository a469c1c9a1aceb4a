"""A table among a study's parameters, read quickly and in bounded memory however long it is."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, get_args, get_origin

from pydantic_core import CoreSchema, SchemaValidator, ValidationError, core_schema

from components.messages import Message, _
from components.schema.problems import BadValueError
from components.schema.spec import Spec

_ROWS_AT_ONCE = 5000


class PlainRows(list[Any]):
    """Rows that refer to nothing and have no fault, so that no search for either need visit them."""


@dataclass(frozen=True, slots=True)
class Rows:
    """Labels a field that is a table, and refuses one too long before reading its rows."""

    label: Message
    most: int
    help: Message | None = None

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> CoreSchema:
        return core_schema.no_info_wrap_validator_function(partial(self._read, source), handler(source))

    def _read(self, table_type: Any, rows: Any, read: Callable[[Any], Any]) -> Any:
        if isinstance(rows, list | dict) and len(rows) > self.most:
            raise BadValueError(_("there are more than {limit}", limit=self.most))
        if not isinstance(rows, list) or get_origin(table_type) is not list:
            return read(rows)
        if reader := _plain_reader(*get_args(table_type)):
            with suppress(ValidationError):
                return PlainRows(reader.validate_python(rows))
        # In slices, since the faults of a million rows would fill the memory.
        sound = []
        for end in range(_ROWS_AT_ONCE, len(rows) + _ROWS_AT_ONCE, _ROWS_AT_ONCE):
            try:
                sound += read(rows[end - _ROWS_AT_ONCE : end])
            except ValidationError:
                # From the first row, so that each fault gets its row's true number.
                return read(rows[:end])
        return sound


@cache
def _plain_reader(row_class: type[Spec]) -> SchemaValidator | None:
    """Takes only rows in which every field is stated plainly, and is several times as fast for that."""
    if row_class.faults is not Spec.faults:
        return None
    fields = {}
    for name, field in row_class.model_fields.items():
        kind = row_class.value_kinds().get(name)
        if not (schema := kind and kind.plain_schema()):
            return None
        fields[name] = core_schema.model_field(schema, validation_alias=field.alias)
    row = core_schema.model_fields_schema(fields, extra_behavior="forbid")
    return SchemaValidator(core_schema.list_schema(core_schema.model_schema(row_class, row), fail_fast=True))
