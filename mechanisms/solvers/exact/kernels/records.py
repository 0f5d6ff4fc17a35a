"""Keeping the best allocation for each goal."""

import numpy as np

from mechanisms.solvers.exact.kernels.tools import kernel
from mechanisms.solvers.exact.layout import Records, Values
from mechanisms.solvers.exact.native.arguments import Ints


@kernel
def offer(values: Values, records: Records, bids: Ints, count: int) -> None:
    """An allocation, less one bidder's bids, also serves the goal that does without that bidder."""
    high = low = 0.0
    for at in range(count):
        bid = bids[at]
        high += values.high[bid]
        low += values.low[bid]
        records.own_high[records.barred_in[bid]] += values.high[bid]
        records.own_low[records.barred_in[bid]] += values.low[bid]
    for goal in range(len(records.sought)):
        kept_high, kept_low = high - records.own_high[goal], low - records.own_low[goal]
        records.own_high[goal] = records.own_low[goal] = 0.0
        if shortfall(records, goal, kept_high, kept_low) < -values.tolerance / 2:
            records.high[goal], records.low[goal] = kept_high, kept_low
            for bid in range(len(values.whole)):
                records.won[goal, bid] = 0
            for at in range(count):
                records.won[goal, bids[at]] = records.barred_in[bids[at]] != goal


@kernel
def shortfall(records: Records, goal: int, high: float, low: float) -> float:
    """How far a value is below the goal's record."""
    return float((records.high[goal] - high) + (records.low[goal] - low))


@kernel
def weakest(records: Records, taken: Ints, high: float, low: float) -> tuple[int, float]:
    """Of the goals that bar none of the bids taken, the one with the lowest record, or else -1.

    Also how far that record is above a value.
    """
    found, least = -1, np.inf
    for goal in range(len(records.sought)):
        need = shortfall(records, goal, high, low)
        if records.sought[goal] and not taken[goal] and need < least:
            found, least = goal, need
    return found, least
