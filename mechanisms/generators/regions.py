"""Licences for the regions of a square map: an operator wants a connected area around its home."""

from math import isqrt

from mechanisms.generators.parts import Dice, Json, bid, numbered

LARGEST_AREA = 8
PERCENT_FOR_EACH_BORDER = 5


def regions_market(dice: Dice, bidders: int, items: int) -> Json:
    names = numbered("region", items)
    neighbours = _neighbours(items)
    # A product of two rolls gives many rural regions and a few cities.
    prices = [dice.between(20, 100) * dice.between(20, 100) * 1_000 for _ in names]

    def bids() -> list[Json]:
        home, size = dice.between(0, items - 1), dice.between(1, LARGEST_AREA)
        keenness = dice.keenness()
        areas = {
            _grow(dice, neighbours, home, size + dice.between(-1, 0))
            for _ in range(dice.between(2, 5))
        }
        return [
            bid(
                {names[region]: 1 for region in area},
                dice.vary(_worth(area, prices, neighbours) * keenness // 100, 5),
            )
            for area in sorted(areas)
        ]

    return {
        "items": [{"id": name} for name in names],
        "bidders": [{"id": name, "bids": bids()} for name in numbered("operator", bidders)],
    }


def _neighbours(regions: int) -> list[list[int]]:
    """Regions fill a square row by row, and border on those above, below and beside them."""
    width = isqrt(regions - 1) + 1
    return [
        [
            other
            for other in (region - width, region - 1, region + 1, region + width)
            if 0 <= other < regions
            and (other // width == region // width or other % width == region % width)
        ]
        for region in range(regions)
    ]


def _grow(dice: Dice, neighbours: list[list[int]], home: int, size: int) -> tuple[int, ...]:
    area, border = [home], neighbours[home]
    while border and len(area) < size:
        added = dice.pick(border)
        area.append(added)
        border = [region for region in border + neighbours[added] if region not in area]
    return tuple(sorted(area))


def _worth(area: tuple[int, ...], prices: list[int], neighbours: list[list[int]]) -> int:
    borders = sum(other in area for region in area for other in neighbours[region]) // 2
    alone = sum(prices[region] for region in area)
    return alone * (100 + PERCENT_FOR_EACH_BORDER * borders) // 100
