"""The textbook, slowly: dense LPs and enumeration, sharing no code with the engine."""

from collections import Counter
from itertools import product

import numpy as np
from scipy.optimize import linprog


def reserve_of(document, bundle):
    return sum(item.get("reserve", 0) * bundle.get(item["id"], 0) for item in document["items"])


def best_welfare(document, *, divisor=lambda size: 1, held=0, without=None):
    bids = [(b["id"], bid) for b in document["bidders"] if b["id"] != without for bid in b["bids"]]
    if not bids:
        return 0.0
    net = [bid["value"] - reserve_of(document, bid["items"]) for _, bid in bids]
    gain = np.divide(net, [divisor(sum(bid["items"].values())) for _, bid in bids])
    rows = [[bid["items"].get(item["id"], 0) for _, bid in bids] for item in document["items"]]
    rows += [[owner == bidder["id"] for owner, _ in bids] for bidder in document["bidders"]]
    limits = [item["supply"] - held for item in document["items"]] + [1] * len(document["bidders"])
    return -linprog(-gain, rows, limits).fun


def best_allocation(document, without=None):
    nothing = {"items": {}, "value": 0}
    choices = [[nothing, *b["bids"]] for b in document["bidders"] if b["id"] != without]
    return max(
        sum(bid["value"] - reserve_of(document, bid["items"]) for bid in chosen)
        for chosen in product(*choices)
        if fits(document, [bid["items"] for bid in chosen])
    )


def best_in_range(document, result, without=None):
    rules, alpha = result.rules, result.guarantee.alpha
    slack = 1 + rules.epsilon
    if rules.mechanism == "vcg":
        return best_allocation(document, without)
    divisors = {
        "by-size": lambda size: min((size + 1) * slack, alpha),
        "held-back": lambda _: slack,
    }
    return best_welfare(
        document,
        divisor=divisors.get(rules.mechanism, lambda _: alpha),
        held=rules.max_bundle - 1 if rules.mechanism == "held-back" else 0,
        without=without,
    )


def fits(document, bundles):
    sold = Counter()
    for bundle in bundles:
        sold.update(bundle)
    return all(sold[item["id"]] <= item["supply"] for item in document["items"])


def utility(result, name, true_bids):
    """Summed over the lottery's outcomes. A bundle is worth the best true bid that it contains."""
    chances = next(bidder.chances for bidder in result.bidders if bidder.id == name)
    total = 0.0
    for outcome in result.lottery.outcomes:
        if name in outcome.wins:
            won = chances[outcome.wins[name]]
            worth = [
                bid["value"] for bid in true_bids if Counter(bid["items"]) <= Counter(won.items)
            ]
            total += outcome.tickets / result.lottery.tickets * (max(worth, default=0) - won.price)
    return total
