"""What passes between a worker and its child process. A job's input and result go through the database."""

from typing import NamedTuple


class Order(NamedTuple):
    """It is far smaller than a pipe's buffer, so sending it never holds up a heartbeat."""

    database: str
    job: int
    attempt: int


class StepStarted(NamedTuple):
    """A part of the job begins, which has the limit on time to itself."""

    name: str


class Done(NamedTuple):
    """The child waits for another order. If it has lost the database, the job is still to be done."""

    lost_database: bool = False


# A number is the job's progress, from 0 to 1.
Report = float | StepStarted | Done
