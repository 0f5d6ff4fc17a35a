"""The tuned LP back end: one full solve, then small warm-started solves without each bidder."""

import threading

import numpy as np

from decomposition import Indices, Vector
from mechanisms.runtime.effort import Effort
from mechanisms.solvers.lp.marginal_bidders import is_crowded, vertex_of_crowd
from mechanisms.solvers.lp.switches import Switches
from mechanisms.solvers.lp.vertex import GAP, optimal_vertex
from mechanisms.solvers.lp.without_bidder import Core
from mechanisms.solvers.program import Program


class WarmSolution:
    """An LP optimum that keeps its basis."""

    def __init__(self, program: Program, effort: Effort, *, precisely: bool = False) -> None:
        self._program, self._effort = program, effort
        packing, costs = program.packing, program.costs
        if is_crowded(packing) and not precisely:
            self._vertex = vertex_of_crowd(packing, costs, effort)
        else:
            self._vertex = optimal_vertex(packing, costs, effort, precisely=precisely)
        self._switches: Switches | None = None
        self._lock = threading.Lock()
        self.x, self.duals = self._vertex.x, self._vertex.duals
        self.batch = max(4, 2048 // len(program.packing.supply))

    def harms(self, seats: Indices) -> Vector:
        """Each batch has a model of its own, so no answer depends on how threads interleave."""
        with self._lock:
            self._switches = self._switches or Switches.of(self._program, self._vertex)
        core = Core(self._switches, self._effort)
        harms = np.array([core.harm(seat) for seat in seats.tolist()])
        own = np.bincount(self._program.packing.seat, self._program.weights * self.x)
        for at in np.flatnonzero(np.abs(harms - np.clip(harms, 0, own[seats])) > GAP * own.sum()):
            harms[at] = core.harm(seats[at], precisely=True)
        return harms
