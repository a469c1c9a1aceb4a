"""How a job ends with no result."""

from django.core.exceptions import ObjectDoesNotExist, PermissionDenied
from django.http import Http404

from components.messages import Message
from components.schema.problems import InputRefusedError, Problem

# What a job's work may raise as its answer. Anything else is a fault in relidb.
REFUSALS = (InputRefusedError, PermissionDenied, ObjectDoesNotExist, Http404)


class JobFailedError(InputRefusedError):
    """The job passed a limit, crashed, lost its workers or was cancelled."""

    @classmethod
    def because(cls, cause: Message) -> "JobFailedError":
        return cls([Problem("request", "", "", cause)])

    @property
    def cause(self) -> Message:
        return self.problems[0].message


class JobLostError(Exception):
    """The job was cancelled, or another worker has taken it over."""
