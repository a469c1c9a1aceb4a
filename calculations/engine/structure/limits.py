"""How hard the engine tries before it gives a figure up."""

from dataclasses import dataclass


class TooHardError(Exception):
    """The structure passes a limit."""


@dataclass(frozen=True, slots=True)
class Limits:
    diagram_nodes: int = 1 << 24
    diagram_variables: int = 10_000
    circuit_nodes: int = 1 << 25
    # After this long, only diagrams that fit the smallest budget are still built.
    diagram_seconds: float = 120.0
    vote_states: int = 1 << 23
    conditioned_variables: int = 12
    conditioned_cases: int = 200_000
    conditioned_states: int = 1 << 28
    completion_steps: int = 5_000_000
    completion_seconds: float = 20.0
    distribution_values: int = 20_000
    distribution_cells: int = 1 << 24
