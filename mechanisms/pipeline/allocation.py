"""From a range and a market to the best lottery in that range."""

import numpy as np

from decomposition import DecompositionError
from mechanisms.arrays.market import Market
from mechanisms.errors import SolveError
from mechanisms.ranges.base import Allocation, Range
from mechanisms.runtime.effort import Effort
from mechanisms.solvers.optimum import Optimum
from mechanisms.solvers.program import Program


def best_in(range_: Range, market: Market, effort: Effort) -> Optimum:
    """The x with the highest expected welfare.

    A factor common to all bids changes neither x nor any price, so the weights leave it out.
    """
    packing = market.packing.with_supply(market.packing.supply - range_.held)
    divisors = range_.divisors(packing.sizes)
    weights = market.net * (divisors.min(initial=np.inf) / divisors)
    with effort.stage("optimum"):
        return Optimum(Program(packing, weights, range_.whole), range_.rules.solver, effort)


def upper_bound(range_: Range, market: Market, optimum: Optimum, effort: Effort) -> float:
    """The optimum of the plain LP, which no allocation exceeds."""
    if not range_.whole and not range_.held and (optimum.program.weights == market.net).all():
        return optimum.value
    with effort.stage("optimum"):
        return Optimum(Program(market.packing, market.net), range_.rules.solver, effort).value


def allocate(range_: Range, market: Market, optimum: Optimum, effort: Effort) -> Allocation:
    """Decompose the optimum, and check every outcome in integers."""
    with effort.stage("lottery"):
        try:
            allocation = range_.allocate(market.packing, optimum.x, optimum.faces(), effort)
        except DecompositionError as error:
            raise SolveError(f"no lottery was found: {error}") from error
        if len(market.packing.overfull(allocation.lottery.points)):
            raise SolveError("an outcome of the lottery failed its check against the supplies")
    return allocation
