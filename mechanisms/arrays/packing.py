"""Who asks for what, and what there is: the shape of an auction, with no money in it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from decomposition import Counts, Indices, Point, Vector


class KindLimit(NamedTuple):
    """A bidder's winning bids name at most `most` kinds between them.

    Where two OR bids may win units of one kind, no row of a packing can say that.
    """

    named: "sparse.csr_array[np.bool_]"
    """The kinds that each bid names. The rows of all other bidders' bids are empty."""
    most: int

    @property
    def applies(self) -> Point:
        return np.diff(self.named.indptr) > 0

    def only(self, bids: Indices) -> "KindLimit | None":
        named = self.named[bids]
        return KindLimit(named, self.most) if named.nnz else None


@dataclass(frozen=True, eq=False)
class Packing:
    """Bid k asks for `demand[k]` and belongs to `owner[k]`. A bidder's bids are consecutive.

    A bidder wins at most one bid, unless its bids are `separate`. Whatever limits those is a
    further item, that only they ask for. Only whole programs have separate bids.
    """

    demand: "sparse.csr_array[np.int64]"
    owner: Indices
    supply: Counts
    separate: Point | None = None
    kinds: KindLimit | None = None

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
        takes_turn = np.ones(len(self), np.bool_) if self.separate is None else ~self.separate
        demand, items = self.demand, len(self.supply)
        ends = demand.indptr[1:][takes_turn]
        return sparse.csr_array(
            (
                np.insert(demand.data, ends, 1),
                np.insert(demand.indices, ends, items + self.seat[takes_turn]),
                demand.indptr + np.append(0, np.cumsum(takes_turn)).astype(demand.indptr.dtype),
            ),
            shape=(len(self), items + self.seats),
        )

    @cached_property
    def limits(self) -> Counts:
        """The polytope is x >= 0 with x @ usage <= limits, and x <= 1 for separate bids."""
        return np.append(self.supply, np.ones(self.seats, np.int64))

    def as_xor(self) -> "Packing":
        """The same polytope, with a bidder of its own for each separate bid."""
        if self.separate is None:
            return self
        starts = self.separate | (np.diff(self.seat, prepend=-1) != 0)
        return Packing(self.demand, np.cumsum(starts) - 1, self.supply)

    def best_of_each(self, scores: Vector) -> Indices:
        """Each bidder's bid with the highest score, or the first of them at a tie."""
        ranked = np.lexsort((-scores, self.seat))
        return ranked[np.searchsorted(self.seat, np.arange(self.seats))]

    def best_or_zero(self, scores: Vector) -> Vector:
        """Each bidder's highest score, where winning nothing scores 0."""
        best = np.zeros(self.seats)
        np.maximum.at(best, self.seat, scores)
        return best

    def only(self, bids: Indices) -> "Packing":
        """The same supply, for these bids alone. They must be in rising order."""
        return self.part(bids, self.demand[bids], self.supply)

    def part(
        self, bids: Indices, demand: "sparse.csr_array[np.int64]", supply: Counts
    ) -> "Packing":
        """These bids alone, with their demand for some of the items, and the supply of those."""
        separate = None if self.separate is None else self.separate[bids]
        return Packing(
            demand,
            self.owner[bids],
            supply,
            separate if separate is not None and separate.any() else None,
            self.kinds.only(bids) if self.kinds else None,
        )

    def with_supply(self, supply: Counts) -> Self:
        return replace(self, supply=supply)

    def within(self, supply: Counts) -> Point:
        """Whether each bid, taken alone, fits into this supply."""
        fits = np.ones(len(self), np.bool_)
        fits[self._bid_of_entry[self.demand.data > supply[self.demand.indices]]] = False
        return fits

    def load(self, won: Point) -> Counts:
        """The units of each item that these bids take together."""
        load, taken = np.zeros(len(self.supply), np.int64), won[self._bid_of_entry]
        np.add.at(load, self.demand.indices[taken], self.demand.data[taken])
        return load

    def admits(self, won: Point) -> bool:
        """Whether these bids may all win, found in integers."""
        if self.kinds:
            bid, kind = self.kinds.named[won].nonzero()
            seats, _ = np.unique([self.seat[won][bid], kind], axis=1)
            if np.bincount(seats).max(initial=0) > self.kinds.most:
                return False
        turns = self.seat[won if self.separate is None else won & ~self.separate]
        return bool((self.load(won) <= self.supply).all() and np.diff(turns).all())

    def overfull(self, allocations: "sparse.csr_array[np.bool_]") -> NDArray[np.intp]:
        """The rows that oversell an item or give a bidder two bids, found in integers."""
        load = (allocations.astype(np.int64) @ self.usage).tocoo()
        return np.unique(load.row[load.data > self.limits[load.col]]).astype(np.intp)

    @cached_property
    def _bid_of_entry(self) -> Indices:
        return np.repeat(np.arange(len(self)), np.diff(self.demand.indptr))
