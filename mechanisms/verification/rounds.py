"""The checks of an exact mechanism, turn by turn. Each turn may have taken any optimum.

So what is left for a turn follows from the result's own earlier turns, and not from ours.
"""

from collections.abc import Iterator

import numpy as np

from decomposition import Counts, Point
from mechanisms.arrays.market import Market
from mechanisms.documents.result import Outcome, Result
from mechanisms.pipeline.prices import vcg_prices
from mechanisms.pipeline.turns import Group
from mechanisms.ranges.exact import Exact
from mechanisms.runtime.effort import Effort
from mechanisms.solvers.optimum import Optimum
from mechanisms.solvers.separate_lots import SeparateLots
from mechanisms.verification.claims import Claims
from mechanisms.verification.tolerance import doubt_in, is_fair, lost_welfare, slack_in_harms

Wins = dict[int, int]
"""For each winner's number in the market, that of its chance among the claims."""


class RoundsCheck:
    """With `order_binds`, a tie for a separate lot must have gone to the earlier bidder."""

    def __init__(
        self, range_: Exact, market: Market, claims: Claims, effort: Effort, *, order_binds: bool
    ) -> None:
        self._range, self._market, self._claims, self._effort = range_, market, claims, effort
        self._groups, self._order_binds = Group.all_of(range_, market), order_binds
        self._number = {name: place for place, name in enumerate(market.bidders)}
        self._passed: set[tuple[int, bytes, tuple[int, ...]]] = set()

    def faults(self, result: Result) -> Iterator[str]:
        outcomes = result.lottery.outcomes
        for first, outcome in enumerate(outcomes):
            with self._effort.step("optimum", first, len(outcomes)):
                where = f"in outcome {first}, " if len(outcomes) > 1 else ""
                yield from (where + fault for fault in self._round_faults(first, outcome))

    def _round_faults(self, first: int, outcome: Outcome) -> Iterator[str]:
        wins: dict[int, Wins] = {}
        winners = np.array([self._number[name] for name in outcome.wins], np.intp)
        listed = zip(winners.tolist(), self._range.group_of(winners).tolist(), strict=True)
        for (bidder, number), (name, index) in zip(listed, outcome.wins.items(), strict=True):
            wins.setdefault(number, {})[bidder] = self._claims.of_bidder[name][index]
        left = self._market.packing.supply.copy()
        for number in self._range.turns(first):
            self._effort.seconds_left()
            group, own = self._groups[number], wins.get(number, {})
            fitting, supply = group.facing(left)
            if not fitting.any():
                continue
            won = np.isin(group.bids, [bid for at in own.values() for bid in self._claims.bids[at]])
            key = number, fitting.tobytes() + supply.tobytes(), tuple(own.values())
            if key not in self._passed:
                self._passed.add(key)
                yield from self._turn_faults(group, fitting, supply, won, own)
            left[group.items] -= group.market.packing.load(won)

    def _turn_faults(
        self, group: Group, fitting: Point, supply: Counts, won: Point, wins: Wins
    ) -> Iterator[str]:
        market = group.market
        if not market.packing.with_supply(supply).admits(won):
            yield "a winner's bids together name more kinds of item than max_kinds"
            return
        optimum = group.optimum(fitting, supply, self._range.rules.solver, self._effort)
        awarded = won.astype(np.float64)
        doubt = doubt_in(optimum, awarded)
        if faults := list(lost_welfare(market, optimum, awarded, doubt)):
            yield from faults
            return
        if self._order_binds:
            yield from _ties_out_of_order(market, optimum, won)

        asked = {bidder: self._claims.chances[at].price for bidder, at in wins.items()}
        priced = {bidder: price for bidder, price in asked.items() if price is not None}
        ours = vcg_prices(market, optimum, awarded, np.array([*priced], np.intp), self._effort)
        slack = slack_in_harms(market, optimum, ours, doubt)
        offers = group.offers(won, {bidder: ours.harm[bidder] for bidder in priced})
        for bidder, price in priced.items():
            bundle, _, reserve, due = offers[bidder]
            fair = is_fair(price, self._claims.chances[wins[bidder]].value, reserve, market.sign)
            if not fair or abs(price - due) > slack[bidder] + 1e-12 * max(due, reserve):
                bid = market.describe_bid(market.bidders[bidder], bundle)
                yield f"the price for {bid} is {due:.10g}, not {price:.10g}"


def _ties_out_of_order(market: Market, optimum: Optimum, won: Point) -> Iterator[str]:
    for bids, part in optimum.parts:
        if isinstance(part, SeparateLots):
            seat = part.packing.seat
            short = np.bincount(seat, optimum.x[bids] - won[bids]) > 0
            for bid in bids[short[seat] & (optimum.x[bids] > won[bids])]:
                yield f"the drawn order gives a tie to {market.describe(bid)}, which lost it"
