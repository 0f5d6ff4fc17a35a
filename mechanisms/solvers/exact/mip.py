"""HiGHS's own branch and bound: the last resort, and the cross-check."""

import numpy as np

from decomposition import Vector
from mechanisms.runtime.effort import Effort
from mechanisms.solvers import highs
from mechanisms.solvers.program import Program


def solve_mip(program: Program, effort: Effort) -> Vector:
    """The best whole allocation, proved with a gap of zero."""
    packing = program.packing
    model = highs.load(program.costs, packing.usage, packing.limits, whole=True)
    return highs.rounded(highs.solve(model, effort).col_value, packing)


def try_mip(program: Program, effort: Effort, nodes: int) -> Vector:
    """The same if the proof takes no more than so many nodes, and otherwise an empty array."""
    packing = program.packing
    options: highs.Options = {"mip_max_nodes": nodes, "time_limit": effort.seconds_left()}
    model = highs.load(program.costs, packing.usage, packing.limits, whole=True, options=options)
    model.run()
    effort.seconds_left()
    if model.getModelStatus() != highs.Status.kOptimal:
        return np.zeros(0)
    return highs.rounded(model.getSolution().col_value, packing)
