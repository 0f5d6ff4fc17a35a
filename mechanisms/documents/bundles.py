"""Bundles: their canonical form, which of them may be won, and how OR bids combine them."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Self

from mechanisms.documents.terms import MAX_VALUE, Terms

Bundle = tuple[tuple[str, int], ...]

MAX_OR_BUNDLES = 4096
MAX_OR_BIDS = 64
MAX_OR_ENTRIES = 200_000


def bundle_of(items: Mapping[str, int]) -> Bundle:
    return tuple(sorted(items.items()))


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


def expand_or(bids: Iterable[tuple[Bundle, float]], limits: BundleLimits) -> dict[Bundle, float]:
    """The best value of each bundle that some of the bids add up to, within the limits.

    A bidder who could win several bids at once could split a large bundle into small ones, and
    so gain a scale that the range does not offer. One XOR bid for each combination rules that out.
    """
    parts = sorted(bid for bid in bids if bid[0])
    if len(parts) > MAX_OR_BIDS:
        raise OverflowError(f"number {len(parts)}, and the limit is {MAX_OR_BIDS}; use XOR bids")
    values: dict[Bundle, float] = {(): 0.0}
    entries = 0
    for part, extra in parts:
        added = dict(part)
        for bundle, value in list(values.items()):
            items = Counter(added)
            items.update(dict(bundle))
            if not limits.excess(items):
                union = bundle_of(items)
                entries += 0 if union in values else len(union)
                values[union] = max(values.get(union, 0.0), value + extra)
            if len(values) - 1 > MAX_OR_BUNDLES or entries > MAX_OR_ENTRIES:
                raise OverflowError(
                    f"combine into more than {MAX_OR_BUNDLES} bundles, or into bundles that name "
                    f"more than {MAX_OR_ENTRIES} items in all, which are the limits; make fewer "
                    "bids, or list the combinations that matter as XOR bids"
                )
    if max(values.values()) > MAX_VALUE:
        raise OverflowError(f"add up to more than {MAX_VALUE:g}, the largest value allowed")
    del values[()]
    return values
