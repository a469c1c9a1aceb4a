"""Composite Gauss–Legendre rules."""

import numpy as np
from numpy.polynomial import legendre

from calculations.engine.arrays import Array, Index

NODES, WEIGHTS = legendre.leggauss(10)
# RUNNING_WEIGHTS[i] integrates from the start of the panel to node i, through the interpolating polynomial.
RUNNING_WEIGHTS = legendre.legval(NODES, legendre.legint(np.linalg.inv(legendre.legvander(NODES, 9)), lbnd=-1)).T


def panels(starts: Array, ends: Array, landmarks: Array) -> tuple[Index, Array, Array]:
    """Cut each interval at the sorted `landmarks` inside it: each panel's interval, start and end."""
    first = np.searchsorted(landmarks, starts, side="right")
    counts = np.maximum(np.searchsorted(landmarks, ends) - first, 0) + 1
    owner = np.repeat(np.arange(len(starts)), counts)
    place = first[owner] + np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]
    cuts = np.concatenate([[-np.inf], landmarks, [np.inf]])
    return owner, np.maximum(cuts[place], starts[owner]), np.minimum(cuts[place + 1], ends[owner])


def gauss_points(starts: Array, ends: Array) -> tuple[Array, Array]:
    """Points and weights, a row for each panel."""
    half = (ends - starts)[:, None] / 2
    return starts[:, None] + half * (1 + NODES), half * WEIGHTS
