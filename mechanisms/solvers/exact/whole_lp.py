"""Where the LP's optimum is a whole allocation, it is the best one, and no search is needed."""

import highspy
import numpy as np

from decomposition import Point
from mechanisms.runtime.effort import Effort
from mechanisms.solvers import highs
from mechanisms.solvers.exact.rows import Rows
from mechanisms.solvers.exact.search.goals import values_of
from mechanisms.solvers.program import Program


def is_a_matching(program: Program, rows: Rows) -> bool:
    """Bids for one unit each. Unless a bidder's own limits overlap, every vertex is then whole."""
    demand, shared = program.packing.demand, len(program.packing.supply)
    entries = demand.tocoo()
    first, last = np.full(shared, len(program.packing)), np.zeros(shared, np.intp)
    np.minimum.at(first, entries.col, program.packing.seat[entries.row])
    np.maximum.at(last, entries.col, program.packing.seat[entries.row])
    return bool((demand @ (last > first)).max() <= 1 and rows.usage.data.max() == 1)


class WholeLp:
    """One model, which each solve leaves warm for the next."""

    def __init__(self, program: Program, rows: Rows, effort: Effort) -> None:
        self._values = values_of(program, np.arange(len(program.packing)))
        self._rows, self._effort = rows, effort
        self._model = highs.load(self._values.whole, rows.usage, rows.limits, options=highs.DEVEX)

    def best(self, barred: Point) -> Point | None:
        """The best allocation without these bids, if the LP proves one."""
        model, bids = self._model, np.flatnonzero(barred).astype(np.int32)
        zeros = np.zeros(len(bids))
        model.changeColsBounds(len(bids), bids, zeros, zeros)
        model.setOptionValue("time_limit", model.getRunTime() + self._effort.seconds_left())
        model.run()
        self._effort.seconds_left()
        solved, solution = model.getModelStatus() == highs.Status.kOptimal, model.getSolution()
        model.changeColsBounds(len(bids), bids, zeros, zeros + 1)
        won = np.array(solution.col_value) > 0.5
        return won if solved and self._proves(solution, won, barred) else None

    def _proves(self, solution: highspy.HighsSolution, won: Point, barred: Point) -> bool:
        """The bound of the item prices, less the allocation's value, term by term."""
        usage, values = self._rows.usage, self._values
        prices = np.maximum(solution.row_dual, 0.0)
        unsold, cost = self._rows.limits - self._rows.by_row @ won, usage @ prices
        regret = np.where(won, cost - values.whole, values.whole - cost)[~barred]
        gap = (prices * unsold).sum() + regret[regret > 0].sum()
        hidden = np.finfo(float).eps * values.whole.max()
        fits = (unsold >= 0).all() and not (won & barred).any()
        return bool(fits and gap + hidden <= values.tolerance)
