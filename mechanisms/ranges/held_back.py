"""No scaling, but max_bundle − 1 units of each item are kept out of the LP to round into.

Applies when every item has at least max_bundle units.
"""

from functools import partial

import numpy as np

from decomposition.combination import Combination
from decomposition.lottery import TICKETS, Counts
from decomposition.trim import trim
from decomposition.verifier import Vector
from mechanisms.effort import Effort
from mechanisms.packing import Packing
from mechanisms.ranges.base import Range, Realised
from mechanisms.verifiers.iterative import iterative_rounding


class HeldBack(Range):
    name = "held-back"

    @property
    def held(self) -> int:
        return (self.setting.rules.max_bundle or 1) - 1

    @property
    def alpha(self) -> float:
        cap, least = self.setting.rules.max_bundle, min(self.setting.supplies, default=np.inf)
        if cap is None or cap > least:
            return np.inf
        return max((supply / (supply - self.held) for supply in self.setting.supplies), default=1.0)

    def divisors(self, sizes: Counts) -> Vector:
        return np.ones(len(sizes))

    def realise(self, packing: Packing, x: Vector, effort: Effort) -> Realised:
        """Whole bids fit beside any rounding of the others, so only those are decomposed."""
        whole, fractional = np.flatnonzero(x == 1), np.flatnonzero(x < 1)
        rest = packing.only(fractional).with_supply(packing.supply - packing.demand.T @ (x == 1))
        proven = partial(iterative_rounding, held=self.held)
        partial_lottery = self._decompose(rest, x[fractional], proven, effort)
        points = [np.sort(np.append(whole, fractional[won])) for _, won in partial_lottery]
        together = Combination.of(points, partial_lottery.tickets / TICKETS, len(x))
        lottery = trim(together, x / (1 + self.setting.epsilon), partial_lottery.verifier_calls)
        return Realised(lottery, self.guarantee)
