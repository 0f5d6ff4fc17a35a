"""The way in: the cheapest method that proves a whole program's optimum, and its prices."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from decomposition import Indices, Point, Vector
from mechanisms.errors import SolveError
from mechanisms.runtime.effort import Effort
from mechanisms.solvers.exact.rows import Rows
from mechanisms.solvers.exact.search.portfolio import Search, within_reach
from mechanisms.solvers.exact.table import Table
from mechanisms.solvers.exact.whole_lp import WholeLp, is_a_matching
from mechanisms.solvers.fresh import Solve
from mechanisms.solvers.program import Program


class ExactSolution:
    """The best whole allocation. Every bid must fit alone, and have a weight above 0.

    Which method finds it depends on the program alone, so a tie always falls the same way.
    """

    duals = None

    def __init__(self, program: Program, mip: Solve, effort: Effort) -> None:
        self._program, self._mip, self._effort = program, mip, effort
        self._rows = rows = Rows(program.packing.usage, program.packing.limits).reduced()
        self.batch = len(program.packing)
        self._table = Table.filled(program, rows)
        self._lp: WholeLp | None = None
        won, nothing = self._table.won if self._table else None, np.zeros(self.batch, np.bool_)
        if won is None and (not within_reach(rows) or is_a_matching(program, rows)):
            self._lp = WholeLp(program, rows, effort)
            won = self._lp.best(nothing)
        if won is None:
            self._lp = None
            won = self._search.won if within_reach(rows) else self._by_mip(nothing)
        self.x = self._checked(won, nothing).astype(np.float64)

    def harms(self, seats: Indices) -> Vector:
        """Summed over the bids that change, so a second price stays exact beside a huge bid."""
        harms, weights = np.zeros(len(seats)), self._program.weights
        for at, won in self._without_each(seats):
            barred = self._bids_of(seats[at])
            moved = (self._checked(won, barred) - self.x) * ~barred
            harms[at] = math.fsum((weights * moved)[moved != 0].tolist())
        return harms

    @cached_property
    def _search(self) -> Search:
        return Search(self._program, self._rows, self._effort)

    def _without_each(self, seats: Indices) -> Iterator[tuple[int, Point]]:
        left = []
        for at, seat in enumerate(seats.tolist()):
            won = self._lp.best(self._bids_of(seat)) if self._lp else None
            if won is None:
                left.append(at)
            else:
                yield at, won
                self._effort.report(at + 1 - len(left), len(seats))
        if self._table:
            yield from enumerate(self._table.without_each(seats))
        elif left and within_reach(self._rows):
            yield from zip(left, self._search.without_each(seats[left]), strict=True)
        else:
            yield from zip(left, self._each_by_mip(seats[left]), strict=True)

    def _each_by_mip(self, seats: Indices) -> Iterator[Point]:
        with self._effort.threads() as spread:
            solved = spread(lambda seat: self._by_mip(self._bids_of(seat)), seats.tolist())
            for done, won in enumerate(solved, 1):
                self._effort.report(done, len(seats))
                yield won

    def _by_mip(self, barred: Point) -> Point:
        won = np.zeros(len(barred), np.bool_)
        if not barred.all():
            won[~barred] = self._mip(self._program.only(np.flatnonzero(~barred)), self._effort) > 0
        return won

    def _bids_of(self, seat: int) -> Point:
        bids: Point = self._program.packing.seat == seat
        return bids

    def _checked(self, won: Point, barred: Point) -> Point:
        if (won & barred).any() or not self._program.packing.admits(won):
            raise SolveError("the search's allocation failed its check against the supplies")
        return won
