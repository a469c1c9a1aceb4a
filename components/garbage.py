"""The pace of Python's collector of cycles."""

import gc


def collect_rarely() -> None:
    """At its own pace the collector walks a large project over and over, for a third of the whole time."""
    gc.set_threshold(100_000, 10, 10)
