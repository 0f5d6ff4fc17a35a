"""What limits a bidder that wins several of its bids, as rows of the program."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from decomposition import Indices
from mechanisms.arrays.packing import KindLimit, Packing
from mechanisms.documents.bundles import BundleLimits
from mechanisms.documents.combinations import Part

Row = tuple[dict[int, int], int]
"""How much some of a bidder's bids take, and how much there is."""


@dataclass
class OwnLimits:
    """Collects the OR bidders of a market."""

    limits: BundleLimits
    _separate: list[int] = field(default_factory=list)
    _kind_limited: list[int] = field(default_factory=list)
    _entries: list[tuple[int, int, int]] = field(default_factory=list)
    _supply: list[int] = field(default_factory=list)

    def add(self, first: int, parts: Sequence[Part], max_wins: int | None) -> None:
        """One bidder, whose bids are the market's from number `first` on."""
        bids = range(first, first + len(parts))
        self._separate += bids
        rows = list(self._rows(parts, max_wins))
        if most := self.limits.max_kinds:
            named = Counter(item for part in parts for item, _ in part.bundle)
            shared = any(n > 1 and self.limits.supply[item] > 1 for item, n in named.items())
            if len(named) > most and shared:
                self._kind_limited += bids
            elif len(named) > most:
                rows.append(({k: len(part.bundle) for k, part in enumerate(parts)}, most))
        for takes, limit in rows:
            if sum(takes.values()) > limit:
                self._entries += [(first + k, len(self._supply), n) for k, n in takes.items()]
                self._supply.append(limit)

    def upon(self, packing: Packing) -> Packing:
        """The packing of the market's items, with these limits as further items."""
        if not self._separate:
            return packing
        bids, rows, amounts = np.array(self._entries, np.int64).reshape(-1, 3).T
        own = sparse.csr_array(
            (amounts, (bids.astype(np.int32), rows.astype(np.int32))),
            shape=(len(packing), len(self._supply)),
        )
        every_bid: Indices = np.arange(len(packing))
        kinds = None
        if self._kind_limited and self.limits.max_kinds:
            named = packing.demand.multiply(np.isin(every_bid, self._kind_limited)[:, None]) > 0
            kinds = KindLimit(sparse.csr_array(named), self.limits.max_kinds)
        return Packing(
            sparse.csr_array(sparse.hstack([packing.demand, own], format="csr")),
            packing.owner,
            np.append(packing.supply, np.array(self._supply, np.int64)),
            np.isin(every_bid, self._separate),
            kinds,
        )

    def _rows(self, parts: Sequence[Part], max_wins: int | None) -> Iterator[Row]:
        if max_wins:
            yield dict.fromkeys(range(len(parts)), 1), max_wins
        if most := self.limits.max_bundle:
            yield {k: sum(n for _, n in part.bundle) for k, part in enumerate(parts)}, most
        labelled: dict[str, dict[int, int]] = {}
        for number, part in enumerate(parts):
            for label in part.labels:
                labelled.setdefault(label, {})[number] = 1
        for takes in labelled.values():
            yield takes, 1
