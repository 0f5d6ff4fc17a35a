"""Asking HiGHS for the goals on which the search by prices is lost among very many nodes.

That happens with symmetry, or with many knots that barely touch. Presolve and general cuts can undo
those at once. HiGHS gets a counted number of nodes, so the clock still decides nothing.
"""

from collections import Counter
from functools import partial

import numpy as np

from decomposition import Indices
from mechanisms.runtime.effort import Effort
from mechanisms.solvers.exact.child_process import Isolated
from mechanisms.solvers.exact.layout import Values
from mechanisms.solvers.exact.mip import try_mip
from mechanisms.solvers.exact.search.by_prices import Lane
from mechanisms.solvers.exact.search.goals import merge, records_of
from mechanisms.solvers.exact.search.team import Team
from mechanisms.solvers.program import Program

FIRST_AFTER, LEAST_AFTER = 40_000, 1000
OURS_FOR_ONE_OF_THEIRS = 200


class Referrals:
    def __init__(self, program: Program, order: Indices, values: Values, effort: Effort) -> None:
        self._program, self._order, self._values, self._effort = program, order, values, effort
        self._after = FIRST_AFTER
        self._nodes = FIRST_AFTER // OURS_FOR_ONE_OF_THEIRS
        self._isolated = Isolated(partial(try_mip, nodes=self._nodes))
        self._seen: Counter[Lane] = Counter()
        self._visited: Counter[tuple[Team[Lane], int]] = Counter()

    def review(self, team: Team[Lane]) -> None:
        """After a round. Each success makes the next referral earlier, and each failure later."""
        for lane in team.lanes:
            if lane in team.job_of:
                self._visited[team, team.job_of[lane]] += lane.visited - self._seen[lane]
            self._seen[lane] = lane.visited
        for goal in sorted(set(team.job_of.values())):
            if self._visited[team, goal] < self._after:
                continue
            if self._refer(team, goal):
                self._after = max(self._after // 4, LEAST_AFTER)
            else:
                self._after = 10 * max(self._after, FIRST_AFTER)
                self._isolated.solve = partial(try_mip, nodes=self._after // OURS_FOR_ONE_OF_THEIRS)

    def _refer(self, team: Team[Lane], goal: int) -> bool:
        records = team.records
        bids = np.sort(self._order[records.barred_in != goal])
        x = self._isolated(self._program.only(bids), self._effort)
        if not len(x):
            return False
        won = np.isin(self._order, bids[x > 0])
        found = records_of(self._values, records.barred_in, len(records.sought), won)
        merge(records, found, self._values.tolerance)
        records.sought[goal] = 0
        for lane in [lane for lane, job in team.job_of.items() if job == goal]:
            lane.stop()
            del team.job_of[lane]
        return True
