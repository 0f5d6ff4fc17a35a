"""Exact VCG: every whole allocation, and so no lottery. It takes exponential time."""

from decomposition import Lottery
from decomposition.line import all_together
from decomposition.verifier import Vector
from mechanisms.effort import Effort
from mechanisms.packing import Packing
from mechanisms.ranges.base import Range


class Exact(Range):
    name = "vcg"
    whole = True

    @property
    def alpha(self) -> float:
        return 1.0

    def lottery(self, packing: Packing, x: Vector, effort: Effort) -> Lottery:
        return all_together(len(x), 1.0)
