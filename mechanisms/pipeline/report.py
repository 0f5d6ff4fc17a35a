"""Putting the engine's arrays into the words of a result."""

import math
from collections.abc import Iterable

import numpy as np

import decomposition
from decomposition import Vector
from mechanisms.arrays.market import Market
from mechanisms.documents.result import (
    BidderResult,
    Chance,
    Draw,
    Lottery,
    Outcome,
    PricedLottery,
    Result,
    Welfare,
    Winner,
)
from mechanisms.pipeline.draws import Bundles
from mechanisms.runtime.memory import collector_paused


def lottery_of(market: Market, lottery: decomposition.Lottery) -> Lottery:
    """The outcomes by name, the likeliest first."""
    owner = market.packing.owner
    names = np.array(market.bidders, dtype=object)[owner]
    is_chance = lottery.probabilities > 0
    chances_before = np.append(0, np.cumsum(is_chance))
    index = chances_before[:-1] - chances_before[np.searchsorted(owner, owner)]
    outcomes = [
        Outcome.model_construct(
            tickets=tickets, wins=dict(zip(names[won], index[won].tolist(), strict=True))
        )
        for tickets, won in sorted(lottery, key=lambda pair: (-pair[0], -len(pair[1])))
    ]
    return Lottery(tickets=decomposition.TICKETS, outcomes=outcomes)


@collector_paused()
def bundles_of(market: Market, lottery: decomposition.Lottery) -> Bundles:
    bundles: Bundles = {}
    for bid in np.flatnonzero(lottery.probabilities).tolist():
        name = market.bidders[market.packing.owner[bid]]
        bundles.setdefault(name, []).append(dict(market.bundles[bid]))
    return bundles


@collector_paused()
def bidders_of(
    market: Market, lottery: decomposition.Lottery, prices: Vector, regrets: Vector | None
) -> list[BidderResult]:
    chances: list[list[Chance]] = [[] for _ in market.bidders]
    for bid, probability in enumerate(lottery.probabilities.tolist()):
        if probability:
            chance = Chance(
                items=dict(market.bundles[bid]),
                value=market.value[bid],
                probability=probability,
                price=None if math.isnan(prices[bid]) else prices[bid],
                reserve=market.reserve[bid],
            )
            chances[market.packing.owner[bid]].append(chance)
    return [
        BidderResult(
            id=name,
            expected_value=sum(chance.probability * chance.value for chance in own),
            expected_payment=expected_payment(own),
            chances=own,
            max_regret=None if regrets is None else regrets[number],
        )
        for number, (name, own) in enumerate(zip(market.bidders, chances, strict=True))
    ]


def expected_payment(chances: Iterable[Chance]) -> float | None:
    total = 0.0
    for chance in chances:
        if chance.price is None:
            return None
        total += chance.probability * chance.price
    return total


@collector_paused()
def with_draw(priced: PricedLottery, draw: Draw) -> Result:
    """Award the drawn outcome."""
    wins = priced.lottery.outcomes[draw.outcome].wins
    won = {b.id: b.chances[wins[b.id]] for b in priced.bidders if b.id in wins}
    winners = [
        Winner(bidder=name, items=chance.items, value=chance.value, payment=chance.price)
        for name, chance in won.items()
    ]
    drawn = math.fsum(chance.value - chance.reserve for chance in won.values())
    welfare = Welfare(**dict(priced.welfare), drawn=drawn)
    return Result(**{**dict(priced), "welfare": welfare}, draw=draw, winners=winners)
