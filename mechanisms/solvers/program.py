"""The problem that every back end solves, and how it falls into independent parts."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Protocol

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from decomposition import Indices, Vector
from mechanisms.arrays.packing import Packing
from mechanisms.solvers.highs import TOLERANCE

TYPICAL_COST = 64.0
LARGEST_COST = 1e13
COST_BITS = 40


@dataclass(frozen=True, eq=False)
class Program:
    """Maximise weights·x over the packing's polytope, or over its `whole` points."""

    packing: Packing
    weights: Vector
    whole: bool = False

    @property
    def contested(self) -> bool:
        """False for the part whose bidders compete with nobody, which has no items."""
        return len(self.packing.supply) > 0

    @cached_property
    def unit(self) -> float:
        """The weight that a solver sees as TYPICAL_COST.

        Solvers' tolerances are absolute, so it is taken from the median bidder, which no one
        bidder moves far.
        """
        best = np.sort(self.packing.best_or_zero(self.weights))
        least = max(best[-1] * (TYPICAL_COST / LARGEST_COST), np.finfo(float).tiny)
        return float(max(best[(len(best) - 1) // 2], least))

    @property
    def resolution(self) -> float:
        """Weights closer together than this are a tie to a solver."""
        return self.unit * (TOLERANCE / TYPICAL_COST)

    @cached_property
    def costs(self) -> Vector:
        """The weights for a solver. Without their last bits, ties break alike in any currency."""
        fraction, exponent = np.frexp(self.weights / self.unit * TYPICAL_COST)
        costs: Vector = np.ldexp(np.rint(np.ldexp(fraction, COST_BITS)), exponent - COST_BITS)
        return costs

    def only(self, bids: Indices) -> "Program":
        return Program(self.packing.only(bids), self.weights[bids], self.whole)


class Solution(Protocol):
    """A proven optimum of a program. These are the two hooks that VCG prices need."""

    @property
    def x(self) -> Vector: ...

    @property
    def duals(self) -> Vector | None:
        """The item prices that prove it, in the program's costs, where the back end has them."""

    @property
    def batch(self) -> int:
        """How many bidders are worth one task. It never depends on the number of cores."""

    def harms(self, seats: Indices) -> Vector:
        """For each of these bidders, how much more the others would have without it."""


def independent_parts(program: Program) -> Iterator[tuple[Indices, Program]]:
    """Split the bids into groups that compete only among themselves, each with its own items.

    Every part gets its own unit of cost, so a huge bid cannot blur the rest of the market.
    """
    packing = program.packing
    if not len(packing):
        return
    scarce = _scarce_items(packing)
    demand = packing.demand[:, scarce]
    entries, nodes = demand.tocoo(), len(scarce) + packing.seats
    links = sparse.csr_array(
        (np.ones(entries.nnz), (entries.col, len(scarce) + packing.seat[entries.row])),
        shape=(nodes, nodes),
    )
    count, label = connected_components(links, directed=False)
    item_label, bid_label = label[: len(scarce)], label[len(scarce) + packing.seat]
    # Bidders who compete with nobody are solved together, as one part without items.
    bid_label = np.where(np.isin(bid_label, item_label), bid_label, count)

    bids, items = np.argsort(bid_label, kind="stable"), np.argsort(item_label, kind="stable")
    demand, supply = demand[bids][:, items], packing.supply[scarce][items]
    demand.sort_indices()
    labels, starts = np.unique(bid_label[bids], return_index=True)
    item_starts = np.append(np.searchsorted(item_label[items], labels), len(items))
    for rows, columns in zip(pairwise([*starts, len(bids)]), pairwise(item_starts), strict=True):
        members, own = bids[slice(*rows)], slice(*columns)
        part = Packing(demand[slice(*rows), own], packing.owner[members], supply[own])
        yield members, Program(part, program.weights[members], program.whole)


def _scarce_items(packing: Packing) -> Indices:
    """The items that could run out if each bidder took the most that any of its bids asks for."""
    entries = packing.demand.tocoo()
    kinds = len(packing.supply)
    pairs, pair = np.unique(packing.seat[entries.row] * kinds + entries.col, return_inverse=True)
    most = np.zeros(len(pairs), np.int64)
    np.maximum.at(most, pair, entries.data)
    wanted = np.zeros(kinds, np.int64)
    np.add.at(wanted, pairs % kinds, most)
    return np.flatnonzero(wanted > packing.supply)
