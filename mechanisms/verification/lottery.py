"""The checks that need no solver: tickets, supplies, sums and the draw."""

import math
from collections.abc import Iterator

import numpy as np

from decomposition import TICKETS, Lottery, as_rows
from mechanisms.arrays.market import Market
from mechanisms.documents.result import Result
from mechanisms.errors import InputError
from mechanisms.pipeline.digest import engine_version
from mechanisms.pipeline.draws import bundles_in, commit, draw_ticket
from mechanisms.pipeline.report import bundles_of, expected_payment, lottery_of
from mechanisms.verification.claims import Claims


def lottery_faults(market: Market, result: Result, claims: Claims) -> Iterator[str]:
    tickets = [outcome.tickets for outcome in result.lottery.outcomes]
    if result.lottery.tickets != TICKETS or sum(tickets) != TICKETS or min(tickets) < 1:
        yield f"the outcomes must each hold tickets, and {TICKETS} in all; they hold {sum(tickets)}"
        return
    points = []
    for number, outcome in enumerate(result.lottery.outcomes):
        for name, index in outcome.wins.items():
            if not 0 <= index < len(claims.bids.get(name, ())):
                yield f"outcome {number} gives {name!r} chance {index}, which it does not have"
                return
        won = [claims.bids[name][index] for name, index in outcome.wins.items()]
        points.append(np.array(sorted(won), np.intp))

    packing, rows = market.packing, as_rows(points, len(market.packing))
    for number in packing.overfull(rows).tolist():
        sold = packing.demand[points[number]].sum(axis=0)
        item = int(np.argmax(sold > packing.supply))
        yield (
            f"outcome {number} sells {sold[item]} units of {market.items[item]!r}, "
            f"and there are {packing.supply[item]}"
        )
    share = rows.T @ np.array(tickets, np.int64) / TICKETS
    for bid in np.flatnonzero(np.abs(share - claims.probability) > 0.1 / TICKETS):
        yield (
            f"{market.describe(bid)} holds {share[bid]:.12g} of the tickets, "
            f"but its probability is given as {claims.probability[bid]:.12g}"
        )


def total_faults(result: Result) -> Iterator[str]:
    welfare = 0.0
    for bidder in result.bidders:
        value = sum(chance.probability * chance.value for chance in bidder.chances)
        if not _same(bidder.expected_value, value):
            yield f"the expected value of {bidder.id!r} is {value}, not {bidder.expected_value}"
        if not _same(bidder.expected_payment, owed := expected_payment(bidder.chances)):
            yield f"the expected payment of {bidder.id!r} is {owed}, not {bidder.expected_payment}"
        welfare += sum(c.probability * (c.value - c.reserve) for c in bidder.chances)
    if not _same(result.welfare.expected, welfare):
        yield f"the expected welfare is {welfare}, not {result.welfare.expected}"


def draw_faults(result: Result) -> Iterator[str]:
    try:
        drawn = draw_ticket(result.lottery, bundles_in(result.bidders), result.draw.seed)
    except InputError as error:
        yield f"the draw's {error}"
        return
    if drawn != result.draw:
        yield (
            f"the seed draws ticket {drawn.ticket} in outcome {drawn.outcome}, "
            f"not ticket {result.draw.ticket} in outcome {result.draw.outcome}"
        )
        return
    wins = result.lottery.outcomes[drawn.outcome].wins
    won = {b.id: b.chances[wins[b.id]] for b in result.bidders if b.id in wins}
    if not _same(result.welfare.drawn, total := sum(c.value - c.reserve for c in won.values())):
        yield f"the drawn welfare is {total}, not {result.welfare.drawn}"
    for winner in result.winners:
        chance = won.pop(winner.bidder, None)
        if chance is None:
            yield f"{winner.bidder!r} is listed for a win that the drawn outcome does not hold"
        elif (winner.items, winner.value) != (chance.items, chance.value):
            yield f"{winner.bidder!r} won {chance.items}, for which it bid {chance.value}"
        elif winner.payment != chance.price:
            yield f"{winner.bidder!r} is billed {winner.payment}, but its price is {chance.price}"
    for name in won:
        yield f"{name!r} won the draw, and is not among the winners"


def commitment_faults(
    market: Market, result: Result, commitment: str, rebuilt: Lottery
) -> Iterator[str]:
    """Whoever knows the seed could rewrite a right lottery until the draw suits them."""
    if commit(result.draw.seed) != commitment.strip().lower():
        yield "the seed is not the one that the auction committed to"
    listed = result.lottery, bundles_in(result.bidders)
    if listed != (lottery_of(market, rebuilt), bundles_of(market, rebuilt)):
        yield (
            "the draw cannot be confirmed: the chances and prices are right, but the outcomes are "
            f"not those that this engine builds ({engine_version()}). They were rewritten, or "
            f"built by other releases ({result.stats.engine or 'not stated'}) or on another kind "
            "of processor"
        )


def _same(stated: float | None, actual: float | None) -> bool:
    if stated is None or actual is None:
        return stated is actual
    return math.isclose(stated, actual, rel_tol=1e-11)
