"""Back ends with no warm start: the program without a bidder is solved anew."""

from collections.abc import Callable

import numpy as np

from decomposition import Indices, Vector
from mechanisms.runtime.effort import Effort
from mechanisms.solvers import highs
from mechanisms.solvers.program import Program

Solve = Callable[[Program, Effort], Vector]


class FreshSolution:
    """An optimum found by `solve`."""

    batch = 1
    duals = None

    def __init__(self, program: Program, solve: Solve, effort: Effort) -> None:
        self._program, self._solve, self._effort = program, solve, effort
        self.x = solve(program, effort)

    def harms(self, seats: Indices) -> Vector:
        return np.array([self._harm(seat) for seat in seats])

    def _harm(self, seat: int) -> float:
        others = np.flatnonzero(self._program.packing.seat != seat)
        if not len(others):
            return 0.0
        rest = self._program.only(others)
        moved = self._solve(rest, self._effort) - self.x[others]
        return float((rest.weights * moved)[np.abs(moved) > highs.NOISE].sum())
