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

from decomposition.combination import Indices
from decomposition.lottery import Counts
from decomposition.verifier import Point, Vector
from mechanisms.solvers.program import Program

BASIC = highspy.HighsBasisStatus.kBasic
AT_ZERO = highspy.HighsBasisStatus.kLower
AT_LIMIT = highspy.HighsBasisStatus.kUpper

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
    def of(cls, program: Program, x: Vector, duals: Vector, basis: highspy.HighsBasis) -> Self:
        packing, kinds = program.packing, len(duals)
        nothing = np.zeros(packing.seats)
        seat = np.append(packing.seat, np.arange(packing.seats))
        level = np.append(x, 1 - np.bincount(packing.seat, x))
        demand = packing.demand.copy()
        demand.resize((len(seat), kinds))
        basic_rows = _basic(basis.row_status)
        basic = np.append(_basic(basis.col_status), basic_rows[kinds:])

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
        start = highspy.HighsBasis()
        start.col_status = [BASIC if on else AT_ZERO for on in basic[order[:core]]]
        item_rows = [BASIC if on else AT_LIMIT for on in basic_rows[:kinds]]
        start.row_status = item_rows + [BASIC] * turns.shape[0]
        start.valid, start.alien = True, False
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
            core_basis=start,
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
        return self.cost[: prefix.shape[0]] - np.asarray(prefix @ duals)


def shared_turns(seats: Indices) -> "sparse.csr_array[np.int64]":
    """One row of ones for each bidder that has several of these columns."""
    _, row, counts = np.unique(seats, return_inverse=True, return_counts=True)
    columns = np.argsort(row, kind="stable")
    columns = columns[counts[row[columns]] > 1]
    starts = np.append(0, np.cumsum(counts[counts > 1]))
    return sparse.csr_array(
        (np.ones(len(columns), np.int64), columns, starts), shape=(len(starts) - 1, len(seats))
    )


def _basic(statuses: list[highspy.HighsBasisStatus]) -> Point:
    return np.array([status == BASIC for status in statuses], np.bool_)
