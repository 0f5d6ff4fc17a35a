"""Carr and Vempala's LP over the points found so far: min Σλ such that Σ λ z >= target."""

from collections.abc import Iterable

import highspy
import numpy as np

from decomposition.combination import Combination, Indices, as_rows
from decomposition.errors import DecompositionError
from decomposition.verifier import Vector

# The solver's tolerances are absolute, so a larger right-hand side buys more digits.
MAGNIFY = 1024.0
PRIMAL_SIMPLEX = 4


class Cover:
    """The lightest combination of the known points whose mean dominates the target.

    A point lightens it further only if it weighs more than 1 at the `duals`.
    """

    def __init__(self, target: Vector, points: Iterable[Indices]) -> None:
        self._dimensions = len(target)
        self._points: list[Indices] = []
        self._known: set[bytes] = set()
        self._lp = highspy.Highs()
        self._lp.setOptionValue("output_flag", False)
        self._lp.setOptionValue("primal_feasibility_tolerance", 1e-9)
        self._lp.setOptionValue("dual_feasibility_tolerance", 1e-10)
        nothing = np.empty(0, np.int32)
        no_limit = np.full(len(target), highspy.kHighsInf)
        self._lp.addRows(len(target), target * MAGNIFY, no_limit, 0, nothing, nothing, np.empty(0))
        self.pivots = 0
        self.add(points)
        # A new point leaves the old solution feasible, which suits the primal method.
        self._lp.setOptionValue("simplex_strategy", PRIMAL_SIMPLEX)

    @property
    def total(self) -> float:
        return float(self._weights.sum())

    @property
    def points_in_use(self) -> list[Indices]:
        return [self._points[index] for index in np.flatnonzero(self._weights > 0)]

    @property
    def combination(self) -> Combination:
        return Combination.of(self._points, self._weights, self._dimensions)

    def add(self, points: Iterable[Indices]) -> bool:
        """Weigh everything anew with these points too. Returns whether any of them was new."""
        new = {key: point for point in points if (key := point.tobytes()) not in self._known}
        if not new:
            return False
        self._known.update(new)
        self._points.extend(new.values())
        rows, count = as_rows(list(new.values()), self._dimensions), len(new)
        self._lp.addCols(
            count,
            np.ones(count),
            np.zeros(count),
            np.full(count, highspy.kHighsInf),
            rows.nnz,
            rows.indptr[:-1].astype(np.int32),
            rows.indices.astype(np.int32),
            np.ones(rows.nnz),
        )
        self._solve()
        return True

    def _solve(self) -> None:
        self._lp.run()
        status = self._lp.getModelStatus()
        if status != highspy.HighsModelStatus.kOptimal:
            raise DecompositionError(f"the LP that weighs the points ended as {status.name}")
        solution = self._lp.getSolution()
        self.pivots += self._lp.getInfo().simplex_iteration_count
        self._weights: Vector = np.maximum(solution.col_value, 0.0) / MAGNIFY
        self.duals: Vector = np.maximum(solution.row_dual, 0.0)
