"""Seeded markets in which one bidder's valid bids are as awkward as the documents allow."""

import random
import time
from collections import Counter
from collections.abc import Iterable
from typing import Any

from benchmarks.tables import seconds, table
from mechanisms import Auction, SolveError, clear, commit, verify

MARKETS = 50_000
VERIFY_EVERY = 7
"""It shares no factor with the number of RULES, so each of them has its share verified."""

Document = dict[str, Any]

RULES: dict[str, Document] = {
    "auto": {},
    "lavi-swamy": {"mechanism": "lavi-swamy"},
    "lavi-swamy, max_kinds 1": {"mechanism": "lavi-swamy", "max_kinds": 1},
    "closest-point": {"mechanism": "by-size", "decomposition": "closest-point", "epsilon": 0.5},
    "held-back, max_bundle": {"mechanism": "held-back", "max_bundle": 1},
    "held-back, union": {"mechanism": "held-back"},
    "declared": {"mechanism": "declared", "alpha": 1.1},
    "pulp": {"solver": "pulp"},
    "vcg": {"mechanism": "vcg"},
    "serial-vcg": {"mechanism": "serial-vcg", "group_size": 3, "order": "drawn"},
}


def report(seeds: Iterable[int] = range(MARKETS)) -> str:
    counts: Counter[tuple[str, str]] = Counter()
    failures, started = [], time.process_time()
    for seed in seeds:
        name, document = market(seed)
        verified = seed % VERIFY_EVERY == 0
        found = faults(document, verified=verified)
        failures += [f"Seed {seed}: {fault}" for fault in found]
        counts[name, "Markets"] += 1
        counts[name, "Tenders"] += document["rules"]["direction"] == "buy"
        counts[name, "With OR bids"] += "language" in document["bidders"][-1]
        counts[name, "Verified"] += verified
        counts[name, "Failed"] += bool(found)
    columns = ["Markets", "Tenders", "With OR bids", "Verified", "Failed"]
    rows = [[name, *(f"{counts[name, column]:,}" for column in columns)] for name in RULES]
    spent = f"CPU time: {seconds(time.process_time() - started)}"
    return "\n\n".join([table(["Rules", *columns], rows), *failures, spent])


def faults(document: Document, *, verified: bool) -> list[str]:
    auction = Auction.parse(document)
    try:
        result = clear(auction, "seed")
        return verify(auction, result, commitment=commit("seed")) if verified else []
    except SolveError as error:
        return [str(error)]


def market(seed: int) -> tuple[str, Document]:
    """A few ordinary bidders and the odd one, under each of the `RULES` in turn."""
    chance, name = random.Random(seed), list(RULES)[seed % len(RULES)]
    buying, exact = chance.random() < 0.2, "vcg" in name
    rules = RULES[name] | {"direction": "buy" if buying else "sell"}
    largest = 10**6 if exact else 10**9
    supply = chance.choice([1, 3, 100, 10_000, 10_000, largest, largest, largest])
    if "max_bundle" in rules:
        rules["max_bundle"] = chance.choice([supply, -(-supply // 2), -(-supply // 10)])
    items = [f"i{number}" for number in range(chance.choice([1, 2, 4, 8, 12]))]
    reserve = chance.choice([2000, 2000, 1e18] if buying else [0, 0, 0, 20]) / supply

    def bid(kinds: int, quantities: list[int], value: float) -> Document:
        asked, room = {}, rules.get("max_bundle", supply * len(items))
        kinds = min(kinds, len(items), rules.get("max_kinds", kinds))
        for item in chance.sample(items, chance.randint(1, kinds)):
            if quantity := min(room, supply, max(1, chance.choice(quantities))):
                asked[item], room = quantity, room - quantity
        return {"items": asked, "value": value}

    def ordinary_bid() -> Document:
        quantities = [chance.randint(supply // 10, supply * 2 // 3 + 1) for _ in range(3)]
        return bid(3, quantities, round(chance.uniform(50, 500), 2))

    bidders = [
        {"id": f"b{number}", "bids": [ordinary_bid() for _ in range(chance.randint(1, 2))]}
        for number in range(chance.randint(1, 5))
    ]
    awkward = [1, 1, 2, supply // 2, supply - 1, supply]
    bids = [bid(12, [*awkward, chance.randint(1, supply)], value) for value in _odd_values(chance)]
    odd: Document = {"id": "odd", "bids": bids}
    if chance.random() < 0.2:
        # A scaled mechanism takes only so many OR bids, and their sum is a value like any other.
        bids = bids[:12] if exact else [one | {"value": one["value"] / 4} for one in bids[:4]]
        odd |= {"language": "or", "bids": bids, "max_wins": chance.choice([None, 2])}
        for labelled in bids[1::3]:
            labelled["exclusive"] = ["either"]
    listed = [{"id": item, "supply": supply, "reserve": reserve} for item in items]
    return name, {"items": listed, "rules": rules, "bidders": [*bidders, odd]}


def _odd_values(chance: random.Random) -> list[float]:
    """Huge, huge and all but tied, of every size at once, tiny, or ordinary."""
    level = 10 ** chance.uniform(6, 17.9)
    style = chance.choice(
        [
            lambda: chance.choice([1e12, 1e15, 1e18, 10 ** chance.uniform(6, 18)]),
            lambda: chance.choice([1e18, 10 ** chance.uniform(15, 18)]),
            lambda: level * (1 + chance.randint(0, 4) * 2.0**-52),
            lambda: level * (1 + chance.uniform(0, 1e-9)),
            lambda: chance.choice([1e-200, 1e18, 10 ** chance.uniform(-20, 18)]),
            lambda: 10 ** chance.uniform(-200, 3),
            lambda: chance.uniform(50, 2000),
        ]
    )
    return [style() for _ in range(chance.choice([1, 3, 10, 20, 40]))]
