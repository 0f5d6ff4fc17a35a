"""Rounding an LP vertex: applies to every auction, and proves m + 1 for m kinds of item."""

from dataclasses import dataclass, field

import highspy
import numpy as np

from decomposition import Point, Vector
from mechanisms.arrays.packing import Packing
from mechanisms.runtime.effort import Effort
from mechanisms.solvers import highs

LARGEST_COST = 1024.0


@dataclass(frozen=True)
class Vertices:
    """How a rounding solves its LPs: within this effort, and if `precisely` with no rounding."""

    effort: Effort = field(default_factory=Effort)
    precisely: bool = False

    def best(self, model: highspy.Highs) -> Vector:
        solve = highs.precise if self.precisely else highs.solve
        return highs.tidy(solve(model, self.effort).col_value)


USUAL = Vertices()


def whole_or_single(packing: Packing, weights: Vector, vertices: Vertices = USUAL) -> Point:
    """A vertex has at most m fractional bidders, and none is worth more than the best bid."""
    whole = vertices.best(model_of(packing, weights)) == 1
    if weights[whole].sum() >= weights.max():
        return np.asarray(whole)
    return np.asarray(np.arange(len(packing)) == weights.argmax())


def model_of(packing: Packing, weights: Vector) -> highspy.Highs:
    costs = weights / (weights.max() or 1.0) * LARGEST_COST
    return highs.load(costs, packing.usage, packing.limits, options={"solver": "simplex"})
