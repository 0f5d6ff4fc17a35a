"""Compute capacity: tenants want a mix of resources in one zone, and would take any of a few."""

from collections import Counter

from mechanisms.generators.parts import Dice, Json, bid, numbered

MAX_BUNDLE = 6
LIST_CENTS = {"cpu": 4_200, "memory": 2_600, "gpu": 19_000, "storage": 1_500}


def capacity_market(dice: Dice, bidders: int, items: int) -> Json:
    resources = list(LIST_CENTS)
    zones = numbered("zone", -(-items // len(resources)))
    offers = [(zone, resource) for zone in zones for resource in resources][:items]
    prices = {f"{zone}-{kind}": dice.vary(LIST_CENTS[kind], 15) for zone, kind in offers}
    names = list(prices)
    by_zone = [names[start : start + len(resources)] for start in range(0, items, len(resources))]
    return {
        "items": [{"id": name, "supply": _supply(dice, bidders, items)} for name in names],
        "bidders": [
            {"id": tenant, "bids": _bids(dice, by_zone, prices)}
            for tenant in numbered("tenant", bidders)
        ],
        "rules": {"max_bundle": MAX_BUNDLE},
    }


def _supply(dice: Dice, bidders: int, items: int) -> int:
    """150 to 400 units when 3,000 bidders share 24 items, which serves about 60% of them."""
    return max(MAX_BUNDLE, dice.between(150, 400) * bidders * 24 // (3_000 * items))


def _bids(dice: Dice, by_zone: list[list[str]], prices: dict[str, int]) -> list[Json]:
    workload = [dice.between(0, len(LIST_CENTS) - 1) for _ in range(dice.between(1, MAX_BUNDLE))]
    keenness = dice.keenness()
    bids = []
    for rank, zone in enumerate(dice.sample(dice.between(2, 4), len(by_zone))):
        # The last zone may lack some resources, and then offers others in their place.
        units = [by_zone[zone][resource % len(by_zone[zone])] for resource in workload]
        first_choice = sum(prices[unit] for unit in units) * keenness // 100
        bids.append(bid(Counter(units), dice.vary(first_choice * (100 - 6 * rank) // 100, 4)))
    return bids
