"""Exact VCG: every whole allocation, and so no lottery. It takes exponential time."""

import math

from decomposition import Lottery, Vector, all_together
from mechanisms.arrays.packing import Packing
from mechanisms.documents.terms import MAX_EXACT_UNITS
from mechanisms.ranges.base import Range
from mechanisms.runtime.effort import Effort


class Exact(Range):
    name = "vcg"
    whole = True

    @property
    def alpha(self) -> float:
        return 1.0 if max(self.setting.supplies, default=0) <= MAX_EXACT_UNITS else math.inf

    def lottery(self, packing: Packing, x: Vector, effort: Effort) -> Lottery:
        return all_together(len(x), 1.0)
