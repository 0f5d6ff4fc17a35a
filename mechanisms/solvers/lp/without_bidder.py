"""The LP without one bidder, solved on the few switches that matter and proved on all of them."""

import highspy
import numpy as np

from decomposition import Indices, Vector, entries_of
from mechanisms.runtime.effort import Effort
from mechanisms.solvers import highs
from mechanisms.solvers.lp.gap import has_no_gap, is_ill_scaled
from mechanisms.solvers.lp.switches import Switches, shared_turns

FULL_SCALING: highs.Options = {"allowed_matrix_scale_factor": 30}
"""By default HiGHS divides a row by at most 2^20, and quantities reach 2^30."""


class Core:
    """A HiGHS model of the likeliest switches, which returns to the optimum after each use."""

    def __init__(self, switches: Switches, effort: Effort) -> None:
        self._switches, self._effort = switches, effort
        self._rows = switches.core_usage.shape[1]
        limits = np.append(switches.room, np.ones(self._rows - len(switches.room)))
        self._model = highs.load(
            switches.cost[: switches.core],
            switches.core_usage,
            limits,
            options=highs.DEVEX | FULL_SCALING,
        )
        self._columns = np.arange(switches.core)
        self._suspect = is_ill_scaled(switches.cost, switches.change)

    def harm(self, seat: int, *, precisely: bool = False) -> float:
        """How much more the others have when this bidder's key is freed and its switches barred."""
        switches = self._switches
        self._set_presence(seat, present=False)
        self._model.setBasis(switches.core_basis)
        while True:
            solution = self._solve(precisely)
            duals = np.maximum(solution.row_dual[: len(switches.room)], 0.0)
            missing = self._missing(duals, seat)
            if not len(missing):
                break
            self._add(missing)
        columns = self._columns
        moved = np.array(solution.col_value) - switches.level[columns]
        counted = (switches.seat[columns] != seat) & (np.abs(moved) > highs.NOISE)
        self._drop_added()
        self._set_presence(seat, present=True)
        return float((switches.weight[columns[counted]] * moved[counted]).sum())

    def _solve(self, precisely: bool) -> highspy.HighsSolution:
        model, effort = self._model, self._effort
        if not precisely:
            solution = highs.solve(model, effort)
            if not self._suspect or has_no_gap(model, solution):
                return solution
        return highs.precise(model, effort)

    def _set_presence(self, seat: int, *, present: bool) -> None:
        switches, keys = self._switches, self._switches.key_demand
        span = slice(keys.indptr[seat], keys.indptr[seat + 1])
        items = keys.indices[span]
        room = switches.room[items] + (0.0 if present else 1.0) * keys.data[span]
        highs.set_limits(self._model, items, room)
        for column in np.flatnonzero(switches.seat[: switches.core] == seat).tolist():
            self._model.changeColBounds(column, 0.0, float(present))

    def _missing(self, duals: Vector, absent: int) -> Indices:
        """The switches that earn more than any that their bidder has in the model.

        When there are none, the model's duals are feasible for the whole LP: its optimum is proved.
        """
        profit, seat = self._switches.profits(duals), self._switches.seat
        earning = np.flatnonzero(profit > highs.TOLERANCE)
        if not len(earning) or earning[-1] < self._switches.core:
            return earning[:0]
        best = np.zeros(self._switches.key_demand.shape[0])
        inside = self._columns[self._columns < len(profit)]
        np.maximum.at(best, seat[inside], profit[inside])
        best[absent] = np.inf
        lead = profit[earning] - best[seat[earning]]
        ahead = np.flatnonzero(lead > highs.TOLERANCE)
        return earning[ahead[np.argsort(-lead[ahead], kind="stable")[: len(self._columns)]]]

    def _add(self, missing: Indices) -> None:
        switches, count = self._switches, len(missing)
        change = entries_of(switches.change[missing])
        self._model.addCols(count, switches.cost[missing], np.zeros(count), np.ones(count), *change)
        self._columns = np.append(self._columns, missing)
        seats = switches.seat[self._columns]
        affected = np.flatnonzero(np.isin(seats, seats[-count:]))
        turns = shared_turns(seats[affected])
        rows, (entries, starts, columns, ones) = turns.shape[0], entries_of(turns)
        bounds = np.full(rows, -np.inf), np.ones(rows)
        self._model.addRows(
            rows, *bounds, entries, starts, affected[columns].astype(np.int32), ones
        )

    def _drop_added(self) -> None:
        core = self._switches.core
        if len(self._columns) > core:
            columns = np.arange(core, len(self._columns), dtype=np.int32)
            rows = np.arange(self._rows, self._model.getNumRow(), dtype=np.int32)
            self._model.deleteCols(len(columns), columns)
            self._model.deleteRows(len(rows), rows)
            self._columns = self._columns[:core]
