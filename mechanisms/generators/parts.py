"""What the markets are built from: repeatable dice, names and bids.

Money is counted in whole cents until a bid is written, because sums and functions of floats differ
between Python versions and between platforms.
"""

from collections.abc import Mapping, Sequence
from random import Random
from typing import Any, TypeVar

Json = dict[str, Any]
Thing = TypeVar("Thing")


class Dice:
    """Random choices made from `Random.random` alone, the one method that Python keeps stable."""

    def __init__(self, seed: str) -> None:
        self._random = Random(seed).random

    def between(self, low: int, high: int) -> int:
        """A whole number from `low` to `high`, both included."""
        return low + int(self._random() * (high - low + 1))

    def pick(self, things: Sequence[Thing]) -> Thing:
        return things[int(self._random() * len(things))]

    def sample(self, count: int, size: int) -> list[int]:
        """`count` different numbers below `size`, or all of them if there are fewer."""
        chosen: list[int] = []
        while len(chosen) < min(count, size):
            if (number := self.between(0, size - 1)) not in chosen:
                chosen.append(number)
        return chosen

    def vary(self, amount: int, percent: int) -> int:
        """The amount, moved up or down by at most that percentage."""
        return amount * self.between(10_000 - 100 * percent, 10_000 + 100 * percent) // 10_000

    def keenness(self) -> int:
        """A bidder's values as a percentage of list prices: mostly near 100, with a long tail."""
        return 50 + self.between(10, 140) * self.between(10, 140) // 100


def numbered(prefix: str, count: int) -> list[str]:
    """Names that sort in the order of their numbers."""
    width = len(str(count))
    return [f"{prefix}-{number:0{width}}" for number in range(1, count + 1)]


def bid(items: Mapping[str, int], cents: int) -> Json:
    return {"items": dict(sorted(items.items())), "value": cents / 100}
