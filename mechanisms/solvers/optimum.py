"""The optimum of a whole program, put together from its independent parts."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from decomposition import Indices, Vector, dot
from mechanisms.documents.terms import Solver
from mechanisms.errors import SolveError
from mechanisms.ranges.declared.face import Face
from mechanisms.runtime.effort import Effort
from mechanisms.solvers.exact.child_process import Isolated
from mechanisms.solvers.fresh import FreshSolution, solve_mip
from mechanisms.solvers.highs import TOLERANCE
from mechanisms.solvers.lp.tied_optima import face_of
from mechanisms.solvers.lp.warm import WarmSolution
from mechanisms.solvers.program import Program, Solution, independent_parts
from mechanisms.solvers.uncontested import UncontestedSolution

PARALLEL_FROM = 100
"""Threads cost more than they save on a part with fewer bids."""
ROUNDING = 1e-9
"""The share of a part's welfare that may be put down to rounding."""
BLURRED_BELOW = 1e4 * TOLERANCE


class Optimum:
    """A proven optimum `x`, and what the others would gain without each bidder."""

    def __init__(self, program: Program, solver: Solver, effort: Effort) -> None:
        self.program, self._effort = program, effort
        self.parts = list(independent_parts(program))
        self._in_parallel = any(len(bids) >= PARALLEL_FROM for bids, _ in self.parts)
        back_end = _back_end(solver, program.whole, effort)
        tasks = [
            partial(back_end if part.contested else UncontestedSolution, part)
            for _, part in self.parts
        ]
        self._solutions = list(effort.run(tasks, in_parallel=self._in_parallel))
        self.x = np.zeros(len(program.packing))
        for (bids, _), solution in zip(self.parts, self._solutions, strict=True):
            self.x[bids] = solution.x

    @property
    def value(self) -> float:
        return dot(self.program.weights, self.x)

    @property
    def warnings(self) -> list[str]:
        contested = (part for _, part in self.parts if part.contested)
        if blurred := sum(int((part.costs < BLURRED_BELOW).sum()) for part in contested):
            return [
                f"{blurred} of the bids are so small beside those that they compete with that the "
                "solver sees fewer than four of their digits. Their chances and prices are optimal "
                "only to that precision."
            ]
        return []

    def faces(self) -> Iterator[Face]:
        for (bids, part), solution in zip(self.parts, self._solutions, strict=True):
            yield face_of(bids, part, solution)

    def harms(self, bidders: Indices) -> dict[int, float]:
        """For each of these bidders: the others' weight without it, less their weight with it."""
        asked = np.isin(self.program.packing.owner, bidders)
        tasks: list[Callable[[], dict[int, float]]] = []
        for (bids, part), solution in zip(self.parts, self._solutions, strict=True):
            seats = np.unique(part.packing.seat[asked[bids]])
            own = np.bincount(part.packing.seat, part.weights * solution.x).astype(np.float64)
            tasks += [
                partial(_checked_harms, part, solution, own, seats[start : start + solution.batch])
                for start in range(0, len(seats), solution.batch)
            ]
        harms: dict[int, float] = {}
        for batch in self._effort.run(tasks, in_parallel=self._in_parallel):
            harms |= batch
            self._effort.report(len(harms), len(bidders))
        return harms


def _back_end(solver: Solver, whole: bool, effort: Effort) -> Callable[[Program], Solution]:
    if solver == "highs" and not whole:
        return partial(WarmSolution, effort=effort)
    if solver == "highs":
        return partial(FreshSolution, solve=Isolated(solve_mip), effort=effort)
    from mechanisms.solvers.pulp_model import solve_with_pulp  # PuLP is slow to import

    solve = Isolated(solve_with_pulp) if whole else solve_with_pulp
    return partial(FreshSolution, solve=solve, effort=effort)


def _checked_harms(
    part: Program, solution: Solution, own: Vector, seats: Indices
) -> dict[int, float]:
    """Between true optima, a bidder's harm lies between 0 and its own weight."""
    harm = solution.harms(seats)
    clipped = np.clip(harm, 0.0, own[seats])
    if not (np.abs(harm - clipped) <= ROUNDING * own.sum()).all():
        raise SolveError("the optima with and without a bidder contradict each other")
    owners = part.packing.owner[np.searchsorted(part.packing.seat, seats)]
    return dict(zip(owners.tolist(), clipped.tolist(), strict=True))
