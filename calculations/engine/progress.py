"""How a long calculation says how far it has come, from 0 to 1."""

from collections.abc import Callable

Progress = Callable[[float], None]


def no_progress(_done: float) -> None:
    pass
