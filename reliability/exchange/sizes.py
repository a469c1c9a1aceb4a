"""Refusing a file by its size, before it is parsed."""

from components.messages import Message, _
from components.schema import limits
from components.schema.problems import BadValueError


def larger_than(most_bytes: int) -> Message:
    return _("is larger than {limit} MB", limit=most_bytes // 10**6)


def check_value_count(count: int) -> None:
    """`count` is that of the marks that part values: a value takes far more memory than text."""
    if count > limits.VALUES:
        raise BadValueError(_("has more than {limit} values", limit=limits.VALUES))
