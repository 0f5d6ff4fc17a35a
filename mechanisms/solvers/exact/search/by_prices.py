"""The search by the LP's item prices, which suits small bundles and items of several units."""

from itertools import accumulate, pairwise
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from decomposition import Point
from mechanisms.runtime.effort import Effort
from mechanisms.solvers.exact.layout import (
    FREE,
    NONE,
    OUT,
    PAD,
    PriceLane,
    Records,
    Saved,
    Simplex,
    Sparse,
    Values,
)
from mechanisms.solvers.exact.native.arguments import Bytes, Floats, Ints
from mechanisms.solvers.exact.native.library import Kernel
from mechanisms.solvers.exact.rows import Rows

MAX_ROWS = 2000
"""The inverse of a basis is dense, so its size and the time of a pivot grow with the square."""
MEMORY = 320 << 20
MAX_SHELVES, FIRST_DEPTH = 48, 32
SLICE = 20_000_000


class Relaxed(NamedTuple):
    """The optimum of the root's LP."""

    x: Floats
    profit: Floats
    tight: Point
    bound: float


class ByPrices:
    """One search for each goal. They share the root's basis and what is learnt about branching."""

    def __init__(self, values: Values, rows: Rows, effort: Effort) -> None:
        self.values, self.rows, self.effort = values, rows, effort
        by_bid, by_row = rows.usage, rows.by_row
        scale = 2.0 ** (1 - np.frexp(rows.largest)[1])
        self._matrix = (
            _lines(by_bid, by_bid.data * scale[by_bid.indices]),
            _lines(by_row, by_row.data * np.repeat(scale, np.diff(by_row.indptr))),
            rows.limits * scale,
        )
        self.loss, self.trials = np.zeros((2, 2 * len(values.whole) + 2))
        self.root = self.simplex()
        self.shelves = max(2, min(MAX_SHELVES, MEMORY // 2 // self.root.reals.nbytes))
        self.max_lanes = max(2, MEMORY // (self.shelves * self.root.reals.nbytes))

    def jobs(self, records: Records) -> list[int]:
        """The lowest record first: once solved, its bidder is needed in most of the others."""
        order = np.argsort(records.high + records.low, kind="stable")
        jobs: list[int] = order[records.sought[order] > 0].tolist()
        return jobs

    def lane(self, records: Records) -> "Lane":
        return Lane(self, records)

    def pool(self, lanes: "list[Lane]") -> None:
        self.loss += sum(lane.state.loss - self.loss for lane in lanes)
        self.trials += sum(lane.state.trials - self.trials for lane in lanes)
        for lane in lanes:
            lane.state.loss[:], lane.state.trials[:] = self.loss, self.trials

    def solve_root(self, records: Records) -> "Relaxed":
        """Later searches start from this basis."""
        lane = self.lane(records)
        state, lp = lane.state, lane.state.simplex
        state.root_only[0] = 1
        lane.start(0)
        while lane.busy:
            self.effort.seconds_left()
            lane.run(SLICE)
        self.root.numbers[:], self.root.reals[:] = lp.numbers, lp.reals
        return Relaxed(state.x, lp.profit, lp.slot != NONE, float(state.parent_bound[0]))

    def simplex(self) -> Simplex:
        """With the basis of all slacks."""
        bids, rows = self.rows.usage.shape
        width, slots = _padded(rows), min(bids, rows) + 1
        numbers = np.full(3 + bids + 4 * rows + 1, NONE, np.int64)
        counts, basic, place, slot, tight = _cut(numbers, 3, rows, bids + rows, rows, rows + 1)
        reals = _aligned((2 + slots) * width + _padded(bids))
        norm, price, side, inverse = _cut(reals, width, width, _padded(bids), slots * width)
        counts[:], basic[:], place[bids:] = (0, rows, 0), np.arange(rows) + bids, np.arange(rows)
        norm[:] = 1.0
        level, ceiling, pivot_column, overlap = _aligned(4 * width).reshape(4, width)
        return Simplex(
            *self._matrix,
            numbers,
            reals,
            counts,
            basic,
            place,
            tight,
            slot,
            inverse.reshape(slots, width),
            norm,
            price[:rows],
            level,
            ceiling,
            profit=np.zeros(bids),
            side=side[:bids],
            room=np.zeros(rows),
            rest=np.zeros(rows),
            live=np.zeros(bids + 1, np.uint32),
            pivot_row=np.zeros(bids),
            pivot_column=pivot_column,
            inverse_row=np.zeros(rows + 1),
            overlap=overlap,
            entrant=np.zeros(bids + rows + 1, np.int64),
            ratio=np.zeros(bids + rows + 1),
            slope=np.zeros(bids + rows + 1),
        )


class Lane:
    def __init__(self, method: ByPrices, records: Records) -> None:
        lp, bids = method.simplex(), len(method.values.whole)
        self.records, self._method = records, method
        saved = Saved(
            np.full(method.shelves, NONE, np.int64),
            np.empty((method.shelves, len(lp.numbers)), np.int64),
            np.empty((method.shelves, len(lp.reals))),
            method.root.numbers,
            method.root.reals,
        )
        self.state = PriceLane(
            method.values,
            records,
            lp,
            saved,
            depth=np.zeros(1, np.int64),
            nodes=np.empty((FIRST_DEPTH, bids), np.int8),
            branched=np.empty(bids + 2, np.int64),
            parent_bound=np.empty(bids + 2),
            moved=np.empty(bids + 2),
            loss=method.loss.copy(),
            trials=method.trials.copy(),
            x=np.zeros(bids),
            goal=np.zeros(1, np.int64),
            members=np.zeros(bids + 1, np.int64),
            options=np.zeros(len(records.sought) + 1, np.int64),
            visited=np.zeros(1, np.int64),
            spent=np.zeros(1, np.int64),
            root_only=np.zeros(1, np.int64),
            patience=10 * (bids + len(lp.limit)) * (10 * bids + len(lp.reals)),
        )
        self._kernel = Kernel("prices", self.state, method.effort)

    @property
    def busy(self) -> bool:
        return bool(self.state.depth[0])

    @property
    def visited(self) -> int:
        return int(self.state.visited[0])

    @property
    def spare(self) -> float:
        return float(self.state.parent_bound[: self.state.depth[0] - 1].max(initial=0.0))

    def start(self, job: int) -> None:
        root = self._method.root
        self._begin(
            job, np.where(self.records.barred_in == job, OUT, FREE), root.numbers, root.reals
        )

    def stop(self) -> None:
        self.state.depth[0] = 0

    def run(self, budget: int) -> int:
        work = self._kernel(budget)
        while self.state.depth[0] == len(nodes := self.state.nodes):
            self.state = self.state._replace(nodes=np.concatenate([nodes, nodes]))
            self._kernel = Kernel("prices", self.state, self._method.effort)
            work += self._kernel(budget - work)
        return work

    def share_with(self, idle: Self) -> None:
        """Hand over the waiting node that is nearest to the root."""
        state, saved = self.state, self.state.saved
        depth = int(np.argmax(state.parent_bound[: state.depth[0] - 1] >= 0))
        shelf, basis = depth % len(saved.depth), (saved.root_numbers, saved.root_reals)
        if saved.depth[shelf] == depth:
            basis = saved.numbers[shelf], saved.reals[shelf]
        idle._begin(state.goal[0], state.nodes[depth], *basis)
        state.parent_bound[depth] = -1.0

    def _begin(self, goal: int, node: Bytes | Ints, numbers: Ints, reals: Floats) -> None:
        state, lp = self.state, self.state.simplex
        state.goal[0], state.nodes[0], lp.numbers[:] = goal, node, numbers
        used = len(lp.reals) - lp.inverse[lp.counts[0] :].size
        lp.reals[:used] = reals[:used]
        state.depth[0], state.branched[0], state.spent[0] = 1, NONE, 0


def _lines(matrix: "sparse.csr_array[np.int64]", amounts: Floats) -> Sparse:
    return Sparse(matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32), amounts)


def _padded(count: int) -> int:
    return -(-count // PAD) * PAD


def _aligned(count: int) -> Floats:
    """Zeros that start on a cache line, where vector instructions are quickest."""
    memory = np.zeros(count + 8)
    return memory[-memory.ctypes.data % 64 // 8 :][:count]


def _cut(array: NDArray[Any], *lengths: int) -> list[NDArray[Any]]:
    return [array[start:end] for start, end in pairwise([0, *accumulate(lengths)])]
