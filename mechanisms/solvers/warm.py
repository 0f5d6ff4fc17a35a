"""The tuned LP back end: one full solve, then small warm-started solves without each bidder."""

import threading

import numpy as np

from decomposition.combination import Indices
from decomposition.verifier import Vector
from mechanisms.effort import Effort
from mechanisms.errors import SolveError
from mechanisms.solvers import highs
from mechanisms.solvers.core import Core
from mechanisms.solvers.program import Program
from mechanisms.solvers.switches import Switches

INTERIOR_POINT_FROM = 500
GAP = 1e-9


class WarmSolution:
    """An LP optimum that keeps its basis."""

    def __init__(self, program: Program, effort: Effort) -> None:
        self._program, self._effort = program, effort
        packing = program.packing
        method = "ipx" if len(packing) >= INTERIOR_POINT_FROM else "simplex"
        # The bidders' rows already keep x below 1. Without bounds, every nonbasic bid is at 0.
        model = highs.load(
            program.costs, packing.usage, packing.limits, upper=np.inf, options={"solver": method}
        )
        solution = highs.solve(model, effort)
        self.x = highs.tidy(solution.col_value)
        self._duals = np.maximum(solution.row_dual[: len(packing.supply)], 0.0)
        self._basis = model.getBasis()
        _certify(program, self.x, self._duals)
        self._switches: Switches | None = None
        self._lock = threading.Lock()

    @property
    def batch(self) -> int:
        return max(4, 2048 // len(self._program.packing.supply))

    def harms(self, seats: Indices) -> Vector:
        with self._lock:
            self._switches = self._switches or Switches.of(
                self._program, self.x, self._duals, self._basis
            )
        core = Core(self._switches, self._effort)
        return np.array([core.harm(seat) for seat in seats.tolist()])


def _certify(program: Program, x: Vector, duals: Vector) -> None:
    """Check the solver by weak duality: any item prices give an upper bound, and x must meet it."""
    packing, costs = program.packing, program.costs
    profit = np.zeros(packing.seats)
    np.maximum.at(profit, packing.seat, costs - packing.demand @ duals)
    bound, reached = (duals * packing.supply).sum() + profit.sum(), (costs * x).sum()
    feasible = (packing.usage.T @ x <= packing.limits * (1 + GAP) + GAP).all()
    if not feasible or bound - reached > GAP * bound:
        raise SolveError("the solver's optimum failed its check against the dual bound")
