"""The lottery of an exact mechanism: each outcome is one round of turns. `vcg` has one turn."""

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np

from decomposition import TICKETS, Indices
from mechanisms.arrays.market import Market
from mechanisms.documents.result import BidderResult, Draw, Lottery, Outcome, Tie
from mechanisms.pipeline.allocation import upper_bound
from mechanisms.pipeline.best import Award
from mechanisms.pipeline.draws import draw_ticket
from mechanisms.pipeline.report import Offer, bidder_result
from mechanisms.pipeline.turns import Group, Turn
from mechanisms.ranges.exact import Exact
from mechanisms.runtime.effort import Effort
from mechanisms.runtime.memory import collector_paused
from mechanisms.solvers.optimum import blur_warnings


class Rounds:
    """A `Best`. A turn is solved when it is first met, and only once for each supply."""

    def __init__(self, range_: Exact, market: Market, effort: Effort) -> None:
        self._range, self._market, self._effort = range_, market, effort
        self._solver, self.guarantee = range_.rules.solver, range_.guarantee
        self._groups = Group.all_of(range_, market)
        self._turns: list[dict[bytes, Turn]] = [{} for _ in self._groups]

    def take_over(self, other: "Rounds", changed: int) -> None:
        """Share the turns of a market that differs only in the bids of one bidder."""
        self._turns = list(other._turns)
        self._turns[self._range.group_of(np.array([changed]))[0]] = {}

    def draw(self, seed: str) -> Draw:
        """With several outcomes it is the first group that is drawn, and with one, nothing."""
        if self._range.first_groups != [None]:
            return draw_ticket(self._lottery([{}] * len(self._groups)), {}, seed)
        won = {
            self._market.bidders[bidder]: [dict(offer.bundle)]
            for turn in self._round(0)
            for bidder, offer in self._groups[0].offers(turn.won, {}).items()
        }
        return draw_ticket(self._lottery([dict.fromkeys(won, 0)]), won, seed)

    def winners(self, outcome: int) -> Indices:
        winners = (turn.winners for turn in self._round(outcome))
        return np.concatenate([np.zeros(0, np.intp), *winners])

    @collector_paused()
    def priced(self, bidders: Indices) -> Award:
        market, rounds = self._market, self._priced_rounds(bidders)
        tickets = self._tickets_of_offers(rounds)
        index = [{offer: at for at, offer in enumerate(sorted(own))} for own in tickets]
        wins = [
            {market.bidders[n]: index[n][o] for turn in turns for n, o in turn.offers.items()}
            for turns in rounds
        ]
        ties = {
            (tie.bidder, index[tie.bidder][turn.offers[tie.bidder]], tie.bundle): tie.rivals
            for turns in rounds
            for turn in turns
            for tie in turn.ties
        }
        net = (
            abs(o.value - o.reserve) * (held / TICKETS)
            for own in tickets
            for o, held in own.items()
        )
        blurred = (np.any([turn.blurred for turn in own.values()], axis=0) for own in self._turns)
        return Award(
            guarantee=self.guarantee,
            bidders=[self._result(number, own) for number, own in enumerate(tickets)],
            lottery=self._lottery(wins),
            welfare=math.fsum(net),
            ties=[
                Tie(
                    bidder=market.bidders[n], chance=chance, items=dict(bundle), rivals=list(rivals)
                )
                for (n, chance, bundle), rivals in sorted(ties.items())
            ],
            warnings=blur_warnings(sum(int(own.sum()) for own in blurred)),
            groups=self._range.named_groups(market.bidders),
        )

    def part_of(self, bidder: int) -> BidderResult:
        group = int(self._range.group_of(np.array([bidder]))[0])
        rounds = self._priced_rounds(np.array([bidder]), last=group)
        return self._result(bidder, self._tickets_of_offers(rounds)[bidder])

    def upper_bound(self) -> float:
        return upper_bound(self._market, self._solver, self._effort)

    def _round(self, first: int, last: int | None = None) -> Iterator[Turn]:
        """The turns in which anything is sold, up to that of the group `last`."""
        left = self._market.packing.supply.copy()
        for number in self._range.turns(first):
            self._effort.seconds_left()
            group, known = self._groups[number], self._turns[number]
            fitting, supply = group.facing(left)
            if fitting.any():
                if (key := fitting.tobytes() + supply.tobytes()) not in known:
                    known[key] = Turn(group, fitting, supply, self._solver, self._effort)
                left[group.items] -= known[key].sold
                yield known[key]
            if number == last:
                return

    def _priced_rounds(self, bidders: Indices, last: int | None = None) -> list[list[Turn]]:
        to_price = np.isin(np.arange(len(self._market.bidders)), bidders)
        rounds: list[list[Turn]] = []
        for first in range(len(self._groups)):
            rounds.append([])
            with self._effort.step("optimum", first, len(self._groups)):
                for turn in self._round(first, last):
                    turn.price(to_price, self._effort)
                    rounds[-1].append(turn)
        return rounds

    def _tickets_of_offers(self, rounds: list[list[Turn]]) -> list[Counter[Offer]]:
        held: list[Counter[Offer]] = [Counter() for _ in self._market.bidders]
        for tickets, turns in zip(self._range.tickets, rounds, strict=True):
            for turn in turns:
                for bidder, offer in turn.offers.items():
                    held[bidder][offer] += tickets
        return held

    def _result(self, bidder: int, tickets: Counter[Offer]) -> BidderResult:
        chances = [offer.chance(tickets[offer] / TICKETS) for offer in sorted(tickets)]
        return bidder_result(self._market.bidders[bidder], chances)

    def _lottery(self, wins: list[dict[str, int]]) -> Lottery:
        listed = zip(self._range.tickets, wins, self._range.first_groups, strict=True)
        outcomes = [Outcome.model_construct(tickets=n, wins=w, first_group=r) for n, w, r in listed]
        return Lottery(tickets=TICKETS, outcomes=outcomes)
