"""Slots on the lanes of a freight network: a shipper needs every lane of one path."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import count, islice
from math import isqrt

from mechanisms.generators.parts import Dice, Json, bid, numbered

LONGEST_PATH = 5
MOST_PATHS = 3

Lane = tuple[int, int]
Path = tuple[int, ...]


def routes_market(dice: Dice, bidders: int, items: int) -> Json:
    lanes = list(islice(_grid_lanes(width=isqrt(items // 2) + 1), items))
    hubs = numbered("hub", lanes[-1][1] + 1)
    names = [f"{hubs[start]}-to-{hubs[end]}" for start, end in lanes]
    prices = [dice.between(18_000, 65_000) for _ in lanes]
    leaving = defaultdict(list)
    for lane, (start, _) in enumerate(lanes):
        leaving[start].append(lane)
    trips = {start: _trips(start, lanes, leaving) for start in list(leaving)}

    def bids() -> list[Json]:
        paths = dice.pick(trips[dice.pick(lanes)[0]])
        cheapest = min(sum(prices[lane] for lane in path) for path in paths)
        # The shipper pays for getting there, so one path is worth about as much as another.
        worth = cheapest * dice.keenness() // 100
        return [
            bid({names[lane]: 1 for lane in paths[choice]}, dice.vary(worth, 8))
            for choice in dice.sample(MOST_PATHS, len(paths))
        ]

    return {
        "items": [
            {"id": name, "supply": max(1, dice.between(100, 200) * bidders // (100 * items))}
            for name in names
        ],
        "bidders": [{"id": name, "bids": bids()} for name in numbered("shipper", bidders)],
        "rules": {"max_bundle": LONGEST_PATH},
    }


def _grid_lanes(width: int) -> Iterator[Lane]:
    """Hubs fill a grid row by row, and freight reaches each from the west and from the north."""
    for hub in count(1):
        if hub % width:
            yield hub - 1, hub
        if hub >= width:
            yield hub - width, hub


def _trips(start: int, lanes: list[Lane], leaving: dict[int, list[int]]) -> list[list[Path]]:
    """For each hub within reach of `start`, every path that leads to it."""
    arriving = defaultdict(list)
    paths: list[Path] = [(lane,) for lane in leaving[start]]
    for _ in range(LONGEST_PATH):
        for path in paths:
            arriving[lanes[path[-1]][1]].append(path)
        paths = [(*path, lane) for path in paths for lane in leaving[lanes[path[-1]][1]]]
    return list(arriving.values())
