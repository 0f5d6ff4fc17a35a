"""Choosing between the searches, by counted work and never by the clock."""

from typing import Any

import numpy as np

from decomposition import Indices, Point
from mechanisms.runtime.effort import Effort, Spread
from mechanisms.solvers.exact.layout import Records
from mechanisms.solvers.exact.rows import Rows
from mechanisms.solvers.exact.search import conflicts as graph
from mechanisms.solvers.exact.search.by_cliques import ByCliques
from mechanisms.solvers.exact.search.by_prices import MAX_ROWS, ByPrices
from mechanisms.solvers.exact.search.cuts import strengthened
from mechanisms.solvers.exact.search.goals import copy_of, merge, records_of, values_of
from mechanisms.solvers.exact.search.referrals import Referrals
from mechanisms.solvers.exact.search.team import LONGEST_ROUND, Method, Team
from mechanisms.solvers.program import Program

SPARSE, DENSE = 0.09, 0.2
"""Shares of the pairs of bids that conflict. Cliques run from one, and lead from the other."""
HEAD_START = 4_000_000
SHORTEST_SCOUTING = 100_000
SCOUTING_PARTIES = 4
TRUSTED = 8


def within_reach(rows: Rows) -> bool:
    return len(rows) <= MAX_ROWS


class Search:
    """The best allocation `won` of a program, and then the best without each of some bidders."""

    def __init__(self, program: Program, rows: Rows, effort: Effort) -> None:
        self._effort, bids = effort, len(program.packing)
        self._order, self._density, conflicts = np.arange(bids), 0.0, None
        if rows.exclusive.any() and bids <= graph.MAX_BIDS:
            conflicts = graph.conflicts_of(rows)
            self._density = rows.exclusive.all() * graph.degrees(conflicts).sum() / bids**2
        if conflicts is not None and self._density >= SPARSE:
            # The cover starts from the small bids, and leaves the large ones to branch on.
            self._order = np.argsort(program.costs * graph.degrees(conflicts), kind="stable")
            rows = Rows(rows.usage[self._order], rows.limits)
            conflicts = graph.conflicts_of(rows)
        self._rows, self._conflicts = rows, conflicts
        self._values, self._seat = (
            values_of(program, self._order),
            program.packing.seat[self._order],
        )
        self._referrals = Referrals(program, self._order, self._values, effort)

        self._cliques = self._by_cliques()
        self._prices: ByPrices | None = None
        self._lead = (self._density / DENSE) ** 4 if self._density >= DENSE else 1.0
        self._work = 0

        records = records_of(self._values, np.ones(bids, np.intp), 1, np.zeros(bids, np.bool_))
        self._race(records, self._density >= DENSE, min(self._lead, 500) * HEAD_START)
        self._won = records.won[0] > 0
        self.won = self._in_given_order(records)[0]

    def without_each(self, seats: Indices) -> Point:
        """One row for each of these bidders. The method that proved the optimum leads."""
        goal_of = np.full(self._seat.max() + 1, len(seats))
        goal_of[seats] = np.arange(len(seats))
        records = records_of(self._values, goal_of[self._seat], len(seats), self._won)
        self._lead = max(self._lead if self._cliques_won else 1.0, TRUSTED)
        self._race(records, self._cliques_won, TRUSTED**2 * max(self._work, HEAD_START / 4))
        return self._in_given_order(records)

    def _race(self, records: Records, cliques_lead: bool, head_start: float) -> None:
        """Both methods work on the same records, and the leader gets a multiple of the work."""
        teams: dict[bool, Team[Any]] = {}
        work, scouted, goals = {True: 0, False: 0}, 0, len(records.sought)
        with self._effort.threads() as spread:
            while records.sought.any():
                leaders_turn = work[cliques_lead] < head_start + self._lead * work[not cliques_lead]
                cliques = self._cliques if leaders_turn == cliques_lead else None
                if cliques and scouted <= work[True] // 8:
                    scouted += self._scout(cliques, records, max(scouted, self._work), spread)
                if (chosen := cliques is not None) not in teams:
                    method: Method[Any] = cliques or self._by_prices(records)
                    teams[chosen] = Team(method, records, spread)
                teams[chosen].play_round()
                work[chosen] = teams[chosen].work
                if not chosen and self._density < DENSE:
                    self._referrals.review(teams[chosen])
                self._effort.report(goals - int(records.sought.sum()), goals if goals > 1 else 0)
        if not self._work:
            self._cliques_won, self._work = chosen, work[chosen]

    def _by_cliques(self) -> ByCliques | None:
        if self._conflicts is None or self._density < SPARSE:
            return None
        sizes = np.sort(np.diff(self._rows.usage.indptr))
        most_won = int(np.cumsum(sizes).searchsorted(len(self._rows), "right"))
        method = ByCliques(self._values, self._conflicts, most_won, self._effort)
        return method if method.max_lanes else None

    def _by_prices(self, records: Records) -> ByPrices:
        if not self._prices:
            best = records
            if self._work:  # the cuts are made for the goal that bars nobody
                best = records_of(self._values, np.ones_like(self._seat), 1, self._won)
            self._prices = strengthened(
                self._values, self._rows, self._conflicts, best, self._effort
            )
        return self._prices

    def _scout(self, method: ByCliques, records: Records, budget: int, spread: Spread) -> int:
        """The cliques do well only if the records are nearly right. Returns the work."""
        goals = np.flatnonzero(records.sought).tolist()
        each = min(max(budget // len(goals), SHORTEST_SCOUTING), LONGEST_ROUND)

        def scout(party: int) -> Records:
            found = copy_of(records)
            for goal in goals[party::SCOUTING_PARTIES]:
                self._effort.seconds_left()
                method.scout(found, goal, each, budget % 9973)
            return found

        for found in list(spread(scout, range(min(len(goals), SCOUTING_PARTIES)))):
            merge(records, found, self._values.tolerance)
        return each * len(goals)

    def _in_given_order(self, records: Records) -> Point:
        return records.won[:, np.argsort(self._order)] > 0
