"""The LP as seen from its optimum.

A bidder's options are its bids and winning nothing. One option that is basic at the optimum is its
*key*, and every other is a *switch* away from the key. In these variables a bidder whose switches
are all left out needs neither a column nor a row, so a small LP can stand for a large one.
"""

from dataclasses import dataclass
from typing import Self

import highspy
import numpy as np
from scipy import sparse

from decomposition import Counts, Indices, Vector
from mechanisms.solvers import highs
from mechanisms.solvers.lp.vertex import Vertex
from mechanisms.solvers.program import Program

CORE_PER_ITEM = 2
CORE_EXTRA = 150


@dataclass(frozen=True, eq=False)
class Switches:
    """All switches: the basic ones first, then by how far item prices must move to favour them."""

    change: "sparse.csr_array[np.int64]"
    """What each switch adds to the demand."""
    cost: Vector
    weight: Vector
    seat: Indices
    level: Vector
    """How much of each switch the optimum makes."""
    reach: Vector
    """A switch cannot pay while the item prices are within this Euclidean distance of `duals`."""
    duals: Vector
    key_demand: "sparse.csr_array[np.int64]"
    room: Counts
    """The supply that the keys leave."""
    core: int
    """How many of the first switches every small LP starts with."""
    core_usage: "sparse.csr_array[np.int64]"
    core_basis: highspy.HighsBasis
    prefixes: "list[sparse.csr_array[np.float64]]"
    """The first rows of `change`, in lengths that double."""

    @classmethod
    def of(cls, program: Program, vertex: Vertex) -> Self:
        x, duals = vertex.x, vertex.duals
        packing, kinds = program.packing, len(duals)
        nothing = np.zeros(packing.seats)
        seat = np.append(packing.seat, np.arange(packing.seats))
        level = np.append(x, 1 - np.bincount(packing.seat, x))
        no_demand = sparse.csr_array((packing.seats, kinds), dtype=np.int64)
        demand = sparse.csr_array(sparse.vstack([packing.demand, no_demand], format="csr"))
        basic_items, basic_turns = np.split(vertex.basic_limits, [kinds])
        basic = np.append(vertex.basic_bids, basic_turns)

        by_seat = np.lexsort((-level, ~basic, seat))
        key = by_seat[np.searchsorted(seat[by_seat], np.arange(packing.seats))]
        change = demand - demand[key[seat]]
        cost, weight = (np.append(bids, nothing) for bids in (program.costs, program.weights))
        cost, weight = cost - cost[key[seat]], weight - weight[key[seat]]

        length = np.sqrt(change.astype(np.float64).power(2).sum(axis=1))
        reach = np.divide(
            change @ duals - cost, length, out=np.full(len(seat), np.inf), where=length > 0
        )
        reach[basic] = -np.inf
        order = np.setdiff1d(np.arange(len(seat)), key, assume_unique=True)
        order = order[np.argsort(reach[order], kind="stable")]
        change = change[order]

        core = min(len(order), CORE_PER_ITEM * kinds + CORE_EXTRA)
        turns = shared_turns(seat[order[:core]])
        basic_rows = np.append(basic_items, np.ones(turns.shape[0], np.bool_))
        return cls(
            change=change,
            cost=cost[order],
            weight=weight[order],
            seat=seat[order],
            level=np.where(basic, level, 0.0)[order],
            reach=reach[order],
            duals=duals,
            key_demand=demand[key],
            room=packing.supply - demand[key].sum(axis=0),
            core=core,
            core_usage=sparse.csr_array(sparse.hstack([change[:core], turns.T], format="csr")),
            core_basis=highs.basis_of(basic[order[:core]], basic_rows),
            prefixes=[
                change[: core << doubling].astype(np.float64)
                for doubling in range((len(order) // core).bit_length() + 1)
            ],
        )

    def profits(self, duals: Vector) -> Vector:
        """What each of the first switches earns at these item prices. No later one earns."""
        moved = np.sqrt(np.square(duals - self.duals).sum())
        within_reach = self.reach.searchsorted(moved, side="right")
        prefix = next(rows for rows in self.prefixes if rows.shape[0] >= within_reach)
        profits: Vector = self.cost[: prefix.shape[0]] - prefix @ duals
        return profits


def shared_turns(seats: Indices) -> "sparse.csr_array[np.int64]":
    """One row of ones for each bidder that has several of these columns."""
    _, row, counts = np.unique(seats, return_inverse=True, return_counts=True)
    columns = np.argsort(row, kind="stable")
    columns = columns[counts[row[columns]] > 1]
    starts = np.append(0, np.cumsum(counts[counts > 1]))
    return sparse.csr_array(
        (np.ones(len(columns), np.int64), columns, starts), shape=(len(starts) - 1, len(seats))
    )
