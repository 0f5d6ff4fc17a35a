"""A strict check of an optimum, for the LPs in which HiGHS's own word is not enough.

Its tolerances are for one unit. An item price that is wrong by 10^-9 passes them, and on 10^9 units
that is a whole bid.
"""

import highspy
import numpy as np
from scipy import sparse

from decomposition import Vector, dot
from mechanisms.solvers.highs import TOLERANCE

MANY_UNITS = 1e3
HUGE_COST = 1e6
"""From here up, the rounding of a cost nears the tolerance."""
LAST_DIGITS = 1e-13


def is_ill_scaled(costs: Vector, usage: "sparse.csr_array[np.int64]") -> bool:
    most_units, most_cost = (np.abs(part).max(initial=0) for part in (usage.data, costs))
    return bool(most_units > MANY_UNITS or most_cost > HUGE_COST)


def has_no_gap(model: highspy.Highs, solution: highspy.HighsSolution) -> bool:
    """Whether the solution of a model from `load` is feasible and meets its own dual bound.

    The gap is summed term by term, so that a huge bid cannot hide a small one's part of it.
    """
    model.ensureColwise()  # type: ignore[attr-defined]  # missing from highspy's stubs
    lp = model.getLp()
    entries = lp.a_matrix_.value_, lp.a_matrix_.index_, lp.a_matrix_.start_
    usage = sparse.csr_array(entries, shape=(lp.num_col_, lp.num_row_))
    costs, upper, limits = map(np.asarray, (lp.col_cost_, lp.col_upper_, lp.row_upper_))
    x, duals = np.clip(solution.col_value, 0, upper), np.maximum(solution.row_dual, 0.0)
    spare, profit = limits - usage.T @ x, costs - usage @ duals
    gap = dot(duals, np.abs(spare)) + np.maximum(profit * (upper - x), -profit * x).sum()
    feasible = (spare >= -TOLERANCE - LAST_DIGITS * (abs(usage).T @ x)).all()
    return bool(feasible and gap <= TOLERANCE + LAST_DIGITS * dot(np.abs(costs), x))
