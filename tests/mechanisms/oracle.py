"""The textbook, slowly: dense LPs and enumeration, sharing no code with the engine."""

from collections import Counter
from itertools import combinations, product

import numpy as np
from pytest import approx
from scipy.optimize import linprog

CAPS = (1, 2, 3, 4, 6, 8, 12)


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
    limits = [max(0, item["supply"] - held) for item in document["items"]] + [1] * len(
        document["bidders"]
    )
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
    if rules.mechanism == "held-back" and not rules.max_bundle:
        by_size = best_welfare(document, divisor=lambda s: min(s + 1, alpha), without=without)
        return max(by_size, *(_held_back(document, cap, without) for cap in CAPS))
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


def _held_back(document, cap, without):
    return best_welfare(
        document, divisor=lambda size: 1 if size <= cap else np.inf, held=cap - 1, without=without
    )


def turns(document, result, outcome):
    """For each group in its turn: the auction that it faces, and the chances that it wins."""
    chances = {bidder.id: bidder.chances for bidder in result.bidders}
    groups, first = result.groups or [list(chances)], outcome.first_group or 0
    sold = Counter()
    for group in groups[first:] + groups[:first]:
        items = [{**i, "supply": i["supply"] - sold[i["id"]]} for i in document["items"]]
        bidders = [bidder for bidder in document["bidders"] if bidder["id"] in group]
        won = {name: chances[name][at] for name, at in outcome.wins.items() if name in group}
        yield {**document, "items": items, "bidders": bidders}, won
        for chance in won.values():
            sold.update(chance.items)


def as_xor_sale(document):
    """Every allowed set of OR bids as one bid, and a tender's savings as a sale's values."""
    rules, buying = document["rules"], document["rules"].get("direction") == "buy"
    bidders = []
    for bidder in document["bidders"]:
        most = bidder.get("max_wins", 99) if bidder.get("language") == "or" else 1
        best = {}
        for chosen in (
            c for n in range(1, min(most, 9) + 1) for c in combinations(bidder["bids"], n)
        ):
            labels = [label for bid in chosen for label in bid.get("exclusive", ())]
            items = sum((Counter(bid["items"]) for bid in chosen), Counter())
            small = items.total() <= rules.get("max_bundle", 99)
            if (
                small
                and len(items) <= rules.get("max_kinds", 99)
                and len(set(labels)) == len(labels)
            ):
                value = sum(bid["value"] for bid in chosen)
                value = reserve_of(document, items) - value if buying else value
                key = tuple(sorted(items.items()))
                best[key] = max(best.get(key, -np.inf), value)
        bids = [
            {"items": dict(k), "value": v} for k, v in best.items() if fits(document, [dict(k)])
        ]
        bidders.append({"id": bidder["id"], "bids": bids})
    items = [{**item, "reserve": 0} if buying else item for item in document["items"]]
    return {"items": items, "bidders": bidders, "rules": rules}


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


def check_every_turn(document, result):
    """Each group of each outcome gets the best of what is left, and each winner what it adds."""
    for outcome in result.lottery.outcomes:
        for faced, won in turns(as_xor_sale(document), result, outcome):
            best = best_allocation(faced)
            assert fits(faced, [chance.items for chance in won.values()])
            assert sum(abs(c.value - c.reserve) for c in won.values()) == approx(best)
            for name, chance in won.items():
                added = best - best_allocation(faced, name)
                assert abs(chance.value - chance.price) == approx(added, abs=1e-9)
