"""What the pipeline needs of a range's best lottery, however it was found."""

from typing import NamedTuple, Protocol

from decomposition import Indices
from mechanisms.documents.result import BidderResult, Draw, Guarantee, Lottery, Tie


class Award(NamedTuple):
    """A lottery in the words of a result. Its bidders are in the market's order."""

    guarantee: Guarantee
    bidders: list[BidderResult]
    lottery: Lottery
    welfare: float
    ties: list[Tie]
    warnings: list[str]
    groups: list[list[str]] | None = None
    verifier_calls: int = 0


class Best(Protocol):
    """Bidders are given by their numbers in the market. It is priced once, in one of two ways."""

    @property
    def guarantee(self) -> Guarantee: ...

    def draw(self, seed: str) -> Draw:
        """No price has any part in it."""

    def winners(self, outcome: int) -> Indices: ...

    def priced(self, bidders: Indices) -> Award:
        """With prices for every chance of these bidders."""

    def part_of(self, bidder: int) -> BidderResult:
        """What `priced` would give this bidder, without the work of listing the lottery."""

    def upper_bound(self) -> float: ...
