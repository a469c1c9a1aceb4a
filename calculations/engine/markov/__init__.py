"""Continuous-time Markov chains, solved without subtraction so that tiny results keep their digits."""

from calculations.engine.figures import NoResultError, Note, Status
from components.messages import _


class NotConvergedError(NoResultError):
    def __init__(self) -> None:
        super().__init__(Note(Status.LIMIT, _("the chain is too large and stiff: the iteration has not converged")))
