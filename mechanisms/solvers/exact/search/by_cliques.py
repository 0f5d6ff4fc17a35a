"""The search by clique covers, which suits large bundles of single units."""

from typing import Self

import numpy as np

from decomposition import Indices
from mechanisms.runtime.effort import Effort
from mechanisms.solvers.exact.layout import UNEXPANDED, CliqueLane, Records, Values, Walk
from mechanisms.solvers.exact.native.arguments import IntRows
from mechanisms.solvers.exact.native.library import Kernel
from mechanisms.solvers.exact.search.conflicts import as_bits
from mechanisms.solvers.exact.search.team import EVERY_GOAL

MAX_BRANCHES = 20_000_000
"""The room that all lanes together may set aside for waiting branches."""


class ByCliques:
    """One tree serves every goal."""

    def __init__(self, values: Values, conflicts: IntRows, most_won: int, effort: Effort) -> None:
        self.values, self.conflicts, self.effort = values, conflicts, effort
        self.most_won, self.branches = most_won, len(conflicts) * (most_won + 3)
        self.max_lanes = MAX_BRANCHES // self.branches

    def jobs(self, records: Records) -> list[int]:
        return [EVERY_GOAL] if records.sought.any() else []

    def lane(self, records: Records) -> "Lane":
        return Lane(self, records)

    def pool(self, lanes: "list[Lane]") -> None:
        """Nothing is learnt but the records."""

    def scout(self, records: Records, goal: int, budget: int, seed: int = 0) -> None:
        """Look for a better record by tabu search."""
        bids, words = self.conflicts.shape
        walk = Walk(
            self.values,
            records,
            self.conflicts,
            goal,
            goal + seed,
            gain=np.zeros(64 * words),
            rests_until=np.zeros(bids, np.int64),
            inside=np.zeros(words, np.int64),
            members=np.zeros(bids, np.int64),
        )
        Kernel("tabu", walk, self.effort)(budget)


class Lane:
    def __init__(self, method: ByCliques, records: Records) -> None:
        (bids, words), goals = method.conflicts.shape, len(records.sought)
        levels = method.most_won + 2
        self.records = records
        self._state = CliqueLane(
            method.values,
            records,
            method.conflicts,
            depth=np.zeros(1, np.int64),
            candidates=np.empty((levels, words), np.int64),
            chosen=np.zeros(levels, np.int64),
            high=np.zeros(levels),
            low=np.zeros(levels),
            taken=np.zeros(goals + 1, np.int64),
            first=np.zeros(levels, np.int64),
            end=np.zeros(levels, np.int64),
            branch=np.empty(method.branches, np.int64),
            bound=np.empty(method.branches),
            uncovered=np.empty(words, np.int64),
            residue=np.empty(bids),
            members=np.empty(bids, np.int64),
        )
        self._kernel = Kernel("cliques", self._state, method.effort)

    @property
    def busy(self) -> bool:
        return bool(self._state.depth[0])

    def start(self, job: int) -> None:
        state = self._state
        state.candidates[:1] = as_bits(np.ones((1, len(state.residue)), np.bool_))
        state.depth[0], state.end[0], state.taken[:] = 1, UNEXPANDED, 0

    def run(self, budget: int) -> int:
        return self._kernel(budget)

    @property
    def spare(self) -> float:
        waiting = self._waiting()
        return float(self._state.bound[waiting[0]]) if len(waiting) else 0.0

    def share_with(self, idle: Self) -> None:
        """Hand over every other branch that is waiting."""
        ours, theirs, waiting = self._state, idle._state, self._waiting()
        depth = int(ours.depth[0])
        for name in ("candidates", "chosen", "high", "low", "first", "end"):
            getattr(theirs, name)[:depth] = getattr(ours, name)[:depth]
        theirs.depth[0], theirs.taken[:] = depth, ours.taken
        theirs.end[depth - 1] = end = max(ours.end[depth - 1], ours.first[depth - 1])
        theirs.branch[:end], theirs.bound[:end] = ours.branch[:end], -1.0
        given = waiting[::2]
        theirs.bound[given], ours.bound[given] = ours.bound[given], -1.0

    def _waiting(self) -> Indices:
        state, top = self._state, self._state.depth[0] - 1
        return np.flatnonzero(state.bound[: max(state.end[top], state.first[top])] > 0)
