"""From a range and a market to the best lottery in that range."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from decomposition import DecompositionError, Lottery
from decomposition.combination import Indices
from decomposition.verifier import Vector
from mechanisms.effort import Effort
from mechanisms.errors import SolveError
from mechanisms.market import Market
from mechanisms.ranges.base import Range
from mechanisms.result import Guarantee
from mechanisms.solvers.optimum import Optimum
from mechanisms.solvers.program import Program


@dataclass(frozen=True, eq=False)
class Allocation:
    """A lottery whose coordinate k is the market's bid `bids[k]`."""

    bids: Indices
    lottery: Lottery
    guarantee: Guarantee

    @cached_property
    def probabilities(self) -> Vector:
        return self.lottery.probabilities

    def welfare(self, market: Market) -> float:
        return float((market.net[self.bids] * self.probabilities).sum())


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
        bids = np.flatnonzero(optimum.x)
        packing = market.packing.only(bids)
        try:
            lottery, guarantee = range_.realise(packing, optimum.x[bids], effort)
        except DecompositionError as error:
            raise SolveError(f"no lottery was found: {error}") from error
        if len(packing.overfull(lottery.points)):
            raise SolveError("an outcome of the lottery failed its check against the supplies")
    return Allocation(bids, lottery, guarantee)
