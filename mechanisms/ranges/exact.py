"""Exact VCG: every whole allocation, and so no lottery. It takes exponential time."""

import math

from decomposition import Lottery
from decomposition.line import all_together
from decomposition.verifier import Vector
from mechanisms.effort import Effort
from mechanisms.packing import Packing
from mechanisms.ranges.base import Range
from mechanisms.terms import MAX_EXACT_UNITS


class Exact(Range):
    name = "vcg"
    whole = True

    @property
    def alpha(self) -> float:
        return 1.0 if max(self.setting.supplies, default=0) <= MAX_EXACT_UNITS else math.inf

    def lottery(self, packing: Packing, x: Vector, effort: Effort) -> Lottery:
        return all_together(len(x), 1.0)
