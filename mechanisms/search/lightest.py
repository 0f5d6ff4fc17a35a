"""Column generation with heuristics in place of a verifier, within a budget of work."""

import numpy as np

from decomposition.combination import Combination, Indices
from decomposition.corrective import FITS
from decomposition.cover import Cover
from decomposition.verifier import Vector
from mechanisms.effort import Effort
from mechanisms.packing import Packing
from mechanisms.search.line import lay_along_line, smallest_last
from mechanisms.search.tabu import Table, conflicts_of, improve
from mechanisms.verifiers.first_fit import FirstFit

SEARCH_UP_TO = 2500
"""With more bids than this, the first cover is all that is tried."""
WORK = 4e9
"""The budget, in pivots times the square of the bids: work, not seconds, so results repeat."""
ROUNDS = 150
PATIENCE = 3
STARTS = 64
STEPS = 24
TENURE = 7
NEW = 40
GREEDY = 16


def lightest_cover(packing: Packing, x: Vector, enough: float, effort: Effort) -> Combination:
    """Feasible allocations whose weighted sum dominates x, of the least total weight found.

    `enough` only stops the search early. It never steers it, so the total that a full search
    reaches tells exactly which values of `enough` would have been met.
    """
    first_fit = FirstFit(packing)
    if len(x) > SEARCH_UP_TO:
        return lay_along_line(first_fit, x, np.argsort(-x, kind="stable"))
    conflicts = conflicts_of(packing)
    line = lay_along_line(first_fit, x, smallest_last(conflicts, x))
    if line.total <= enough * FITS:
        return line

    search = _Search(first_fit, conflicts)
    starts = line.points.toarray()
    cover = Cover(x, [search.complete(start, x) for start in starts])
    idle = 0
    for done in range(ROUNDS):
        effort.report(done, ROUNDS)
        if cover.total <= enough * FITS or cover.pivots * len(x) ** 2 > WORK or idle == PATIENCE:
            break
        idle = 0 if cover.add(search.heavy_points(cover)) else idle + 1
    import os

    if os.environ.get("V"):
        print("   line", round(line.total, 3), "n", len(x), "rounds", done, "pivots", cover.pivots)
    return cover.combination


class _Search:
    """Finds allocations that weigh more than 1 at the cover's duals."""

    def __init__(self, first_fit: FirstFit, conflicts: Table) -> None:
        self._first_fit, self._conflicts = first_fit, conflicts
        self._random = np.random.default_rng(0)

    def heavy_points(self, cover: Cover) -> list[Indices]:
        """The points in use weigh exactly 1, so any gain near one of them is worth having."""
        duals, in_use = cover.duals, cover.combination.points
        starts = in_use[self._random.permutation(in_use.shape[0])[:STARTS]].toarray()
        improved = improve(starts, duals, self._conflicts, STEPS, TENURE)
        points = [self.complete(start, duals) for start in improved]
        for _ in range(GREEDY):
            shaken = duals * self._random.uniform(0.5, 1.0, len(duals))
            points.append(self.complete(np.zeros(len(duals), np.bool_), shaken))
        weight = np.array([duals[point].sum() for point in points])
        heaviest = {
            points[k].tobytes(): points[k]
            for k in np.argsort(-weight, kind="stable")
            if weight[k] > 1 + 1e-7
        }
        return list(heaviest.values())[:NEW]

    def complete(self, start: Table, weights: Vector) -> Indices:
        """Keep what fits of `start`, then add whatever else fits; the heaviest first."""
        order = np.lexsort((self._random.random(len(start)), -weights, ~start))
        return np.sort(self._first_fit.take(order.tolist()))
