"""Who asks for what, and what there is: the shape of an auction, with no money in it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from decomposition import Counts, Indices, Vector


@dataclass(frozen=True, eq=False)
class Packing:
    """Bid k asks for `demand[k]` and belongs to `owner[k]`. A bidder's bids are consecutive."""

    demand: "sparse.csr_array[np.int64]"
    owner: Indices
    supply: Counts

    def __len__(self) -> int:
        return len(self.owner)

    @cached_property
    def sizes(self) -> Counts:
        """The units that each bid asks for in all."""
        return np.asarray(self.demand.sum(axis=1), dtype=np.int64)

    @cached_property
    def seat(self) -> Indices:
        """Each bid's owner, numbered from 0 among the bidders that have bids here."""
        return np.cumsum(np.diff(self.owner, prepend=self.owner[:1]) != 0)

    @property
    def seats(self) -> int:
        return int(self.seat[-1]) + 1 if len(self) else 0

    @cached_property
    def usage(self) -> "sparse.csr_array[np.int64]":
        """Each bid's use of every limit: first the items, then one turn for each bidder."""
        turns = sparse.csr_array(
            (np.ones(len(self), np.int64), self.seat, np.arange(len(self) + 1)),
            shape=(len(self), self.seats),
        )
        return sparse.csr_array(sparse.hstack([self.demand, turns], format="csr"))

    @cached_property
    def limits(self) -> Counts:
        """The polytope is x >= 0 with x @ usage <= limits."""
        return np.append(self.supply, np.ones(self.seats, np.int64))

    def best_of_each(self, scores: Vector) -> Indices:
        """Each bidder's bid with the highest score, or the first of them at a tie."""
        ranked = np.lexsort((-scores, self.seat))
        return ranked[np.searchsorted(self.seat, np.arange(self.seats))]

    def best_or_zero(self, scores: Vector) -> Vector:
        """Each bidder's highest score, where winning nothing scores 0."""
        best = np.zeros(self.seats)
        np.maximum.at(best, self.seat, scores)
        return best

    def only(self, bids: Indices) -> Self:
        """The same supply, for these bids alone. They must be in rising order."""
        return replace(self, demand=self.demand[bids], owner=self.owner[bids])

    def with_supply(self, supply: Counts) -> Self:
        return replace(self, supply=supply)

    def overfull(self, allocations: "sparse.csr_array[np.bool_]") -> NDArray[np.intp]:
        """The rows that oversell an item or give a bidder two bids, found in integers."""
        load = (allocations.astype(np.int64) @ self.usage).tocoo()
        return np.unique(load.row[load.data > self.limits[load.col]]).astype(np.intp)
