"""Exact VCG: every whole allocation, and so no lottery. It takes exponential time."""

import numpy as np

from decomposition.combination import Combination
from decomposition.trim import trim
from decomposition.verifier import Vector
from mechanisms.effort import Effort
from mechanisms.packing import Packing
from mechanisms.ranges.base import Range, Realised


class Exact(Range):
    name = "vcg"
    whole = True

    @property
    def alpha(self) -> float:
        return 1.0

    def realise(self, packing: Packing, x: Vector, effort: Effort) -> Realised:
        certain = Combination.of([np.arange(len(x))], [1.0], len(x))
        return Realised(trim(certain, x), self.guarantee)
