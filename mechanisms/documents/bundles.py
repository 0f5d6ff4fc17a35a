"""Bundles: their canonical form, which of them may be won, and what the reserves make of them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Self

from mechanisms.documents.terms import Terms

Bundle = tuple[tuple[str, int], ...]

# In floating point 3 × 0.7 is just below 2.1, and a bid of 2.1 must not count as above it.
ABOVE = 1 + 1e-14


def bundle_of(items: Mapping[str, int]) -> Bundle:
    return tuple(sorted(items.items()))


def union_of(bundles: Iterable[Bundle]) -> Bundle:
    """All their units together."""
    items: dict[str, int] = {}
    for bundle in bundles:
        for item, quantity in bundle:
            items[item] = items.get(item, 0) + quantity
    return bundle_of(items)


def holds(items: Mapping[str, int], part: Mapping[str, int]) -> bool:
    return all(items.get(item, 0) >= quantity for item, quantity in part.items())


@dataclass(frozen=True)
class BundleLimits:
    """What one bidder may win under the terms."""

    supply: Mapping[str, int]
    max_bundle: int | None
    max_kinds: int | None

    @classmethod
    def of(cls, terms: Terms) -> Self:
        supply = {item.id: item.supply for item in terms.items}
        return cls(supply, terms.rules.max_bundle, terms.rules.max_kinds)

    def excess(self, items: Mapping[str, int]) -> str | None:
        """What makes the bundle too large, if anything does."""
        for item, quantity in items.items():
            if quantity > self.supply[item]:
                return f"{quantity} units of {item!r}, more than the supply of {self.supply[item]}"
        if self.max_bundle and (size := sum(items.values())) > self.max_bundle:
            return f"{size} units, more than max_bundle ({self.max_bundle})"
        if self.max_kinds and len(items) > self.max_kinds:
            return f"{len(items)} kinds of item, more than max_kinds ({self.max_kinds})"
        return None


@dataclass(frozen=True)
class Reserves:
    """The lowest prices of a sale, or the highest of a tender."""

    of_unit: Mapping[str, float]
    sign: int
    """A bid's net value is sign × (value − reserve): 1 in a sale, and −1 in a tender."""

    @classmethod
    def of(cls, terms: Terms) -> Self:
        of_unit = {item.id: item.reserve for item in terms.items if item.reserve}
        return cls(of_unit, -1 if terms.rules.direction == "buy" else 1)

    def of_bundle(self, bundle: Bundle) -> float:
        if not self.of_unit:
            return 0.0
        return sum(self.of_unit.get(item, 0.0) * quantity for item, quantity in bundle)

    def passed_by(self, value: float, reserve: float) -> bool:
        """Whether a bid has any net value, and so takes part."""
        return value > reserve * ABOVE if self.sign > 0 else value * ABOVE < reserve
