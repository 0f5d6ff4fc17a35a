"""The first solve of an LP, checked against its dual bound."""

from typing import NamedTuple

import highspy
import numpy as np

from decomposition import Point, Vector, dot
from mechanisms.arrays.packing import Packing
from mechanisms.runtime.effort import Effort
from mechanisms.solvers import highs

INTERIOR_POINT_FROM = 500
GAP = 1e-9


class Vertex(NamedTuple):
    """An optimum, its item prices, and which columns and rows are basic."""

    x: Vector
    duals: Vector
    basic_bids: Point
    basic_limits: Point


def optimal_vertex(
    packing: Packing, costs: Vector, effort: Effort, *, precisely: bool = False
) -> Vertex:
    def read(solution: highspy.HighsSolution) -> tuple[Vector, Vector]:
        duals = np.maximum(solution.row_dual[: len(packing.supply)], 0.0)
        return highs.tidy(solution.col_value), duals

    method = "ipx" if len(packing) >= INTERIOR_POINT_FROM else "simplex"
    # A bound steadies the solver. This one is never reached, so every nonbasic bid is at 0.
    model = highs.load(costs, packing.usage, packing.limits, upper=2.0, options={"solver": method})
    if precisely:
        solution = highs.precise(model, effort)
    else:
        solution = highs.solve(model, effort, lambda found: proves(packing, costs, *read(found)))
    basis = model.getBasis()
    return Vertex(*read(solution), highs.basic(basis.col_status), highs.basic(basis.row_status))


def proves(packing: Packing, costs: Vector, x: Vector, duals: Vector) -> bool:
    """Check the solver by weak duality: any item prices give an upper bound, and x must meet it."""
    profit = costs - packing.demand @ duals
    bound = (duals * packing.supply).sum() + packing.best_or_zero(profit).sum()
    feasible = (packing.usage.T @ x <= packing.limits * (1 + GAP) + GAP).all()
    return bool(feasible and bound - dot(costs, x) <= GAP * bound)
