"""The pace of Python's collector of cycles.

At its own pace it walks a large project over and over, for a third of the whole time.
"""

import gc

# New objects between two collections. A server's pauses, and the garbage that it keeps, grow with this.
IN_A_SERVER, IN_A_COMMAND = 100_000, 1_000_000


def collect_every(objects: int) -> None:
    gc.set_threshold(objects, 10, 10)
