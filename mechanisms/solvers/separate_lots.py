"""Where every bid is for one unit of one lot, the highest bids win, and no solver is needed."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import sparse

from decomposition import Counts, Indices, Vector
from mechanisms.arrays.packing import Packing
from mechanisms.solvers.program import Program


@dataclass(frozen=True, eq=False)
class SeparateLots(Program):
    """Any number of such lots, with the bids of each together.

    A bidder has a seat at each lot that it bids for, so its harm is known lot by lot.
    """

    @classmethod
    def of(
        cls, demand: "sparse.csr_array[np.int64]", owner: Indices, supply: Counts, weights: Vector
    ) -> Self:
        moves = (np.diff(owner, prepend=-1) != 0) | (np.diff(demand.indices, prepend=-1) != 0)
        separate = np.ones(len(owner), np.bool_)
        return cls(Packing(demand, np.cumsum(moves), supply, separate), weights, whole=True)

    @property
    def resolution(self) -> float:
        """The weights are only compared, which is exact."""
        return 0.0


class HighestBids:
    """At a tie, the earlier bid wins."""

    duals = None

    def __init__(self, program: Program) -> None:
        packing = program.packing
        ranked = np.lexsort((-program.weights, packing.demand.indices))
        lot = packing.demand.indices[ranked]
        self._first_loser = np.searchsorted(lot, lot) + packing.supply[lot]
        self._end = np.searchsorted(lot, lot, side="right")
        self._seat, self._weights = packing.seat[ranked], program.weights[ranked]
        self._wins = np.arange(len(lot)) < self._first_loser
        self.x = np.zeros(len(lot))
        self.x[ranked[self._wins]] = 1.0
        self.batch = len(lot)

    def harms(self, seats: Indices) -> Vector:
        """A bidder's units would go to the best losing bids of the others."""
        won = np.bincount(self._seat, self._wins).astype(np.intp)
        place = np.zeros(len(won), np.intp)
        place[self._seat] = np.arange(len(self._seat))
        # Its own losing bids are passed over, so a look as long as all of its bids is enough.
        start = self._first_loser[place[seats]]
        looks = np.minimum(np.bincount(self._seat)[seats], self._end[place[seats]] - start)
        asker = np.repeat(np.arange(len(seats)), looks)
        first_look = (np.cumsum(looks) - looks)[asker]
        loser = start[asker] + np.arange(len(asker)) - first_look
        foreign = self._seat[loser] != seats[asker]
        before = np.cumsum(foreign) - foreign
        steps_in = foreign & (before - before[first_look] < won[seats][asker])
        return np.bincount(asker, self._weights[loser] * steps_in, len(seats)).astype(np.float64)
