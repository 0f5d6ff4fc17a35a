"""The auction document: the terms, and the bids that were made under them."""

from collections import Counter
from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from mechanisms.documents.base import Document, refuse, suggest
from mechanisms.documents.bundles import BundleLimits, bundle_of, expand_or
from mechanisms.documents.display import auction_html, auction_line
from mechanisms.documents.terms import Id, Money, Terms, Units, absent, repeated_ids
from mechanisms.errors import InputError, Path, Problem


def _count_items(items: Any) -> Any:
    if isinstance(items, list | tuple):
        refuse(
            Problem((position,), 'an item id should be text, such as "7"')
            for position, item in enumerate(items)
            if not isinstance(item, str)
        )
        return dict(Counter(items))
    if not isinstance(items, dict):
        raise ValueError("should be a list of item ids, or an object of ids and quantities")
    return items


class Bid(Document):
    """What one bundle is worth to a bidder, or in a tender what it costs a supplier."""

    items: Annotated[
        dict[Id, Units],
        BeforeValidator(_count_items, json_schema_input_type=list[Id] | dict[Id, Units]),
    ] = Field(description="Item ids with their quantities, or a list with one id for each unit.")
    value: Money = Field(description="For the whole bundle.")
    exclusive: list[Id] | None = Field(
        None,
        exclude_if=lambda labels: not labels,
        description="Labels, for an OR bidder: two of its bids that share one do not both win.",
    )


class Bidder(Document):
    """One party and its bids."""

    id: Id
    bids: list[Bid]
    language: Literal["xor", "or"] = Field(
        "xor", description="Whether it wants at most one of its bids (xor) or any of them (or)."
    )
    max_wins: Units | None = Field(
        None, exclude_if=absent, description="The most bids that an OR bidder wins."
    )

    @model_validator(mode="after")
    def _limit_only_or_bids(self) -> Self:
        if self.language == "xor":
            needs = 'needs "language": "or"; without it, at most one bid wins'
            if self.max_wins:
                refuse([Problem(("max_wins",), needs)])
            for number, bid in enumerate(self.bids):
                if bid.exclusive:
                    refuse([Problem(("bids", number, "exclusive"), needs)])
        return self


class Auction(Terms):
    """Items, rules and bids. One that exists is valid: every bid fits the items and the rules."""

    bidders: list[Bidder]

    def __repr__(self) -> str:
        return f"<{auction_line(self)}>"

    __str__ = __repr__

    def _repr_html_(self) -> str:
        return auction_html(self)

    def in_xor(self) -> Self:
        """The same auction with every OR bidder's combinations spelled out as XOR bids."""
        limits = BundleLimits.of(self)
        bidders = [_in_xor(bidder, limits, ()) for bidder in self.bidders]
        return self.model_copy(update={"bidders": bidders})

    @model_validator(mode="after")
    def _fit_the_terms(self) -> Self:
        refuse(repeated_ids([bidder.id for bidder in self.bidders], ("bidders",)))
        limits = BundleLimits.of(self)
        refuse(self._misfits(limits))
        for position, bidder in enumerate(self.bidders):
            _in_xor(bidder, limits, ("bidders", position, "bids"))
        return self

    def _misfits(self, limits: BundleLimits) -> Iterator[Problem]:
        for position, bidder in enumerate(self.bidders):
            for number, bid in enumerate(bidder.bids):
                if bid.items.keys() <= limits.supply.keys():
                    cause = limits.excess(bid.items)
                else:
                    unknown = next(item for item in bid.items if item not in limits.supply)
                    cause = f"the unknown item {unknown!r}; {suggest(unknown, list(limits.supply))}"
                if cause:
                    path = ("bidders", position, "bids", number, "items")
                    yield Problem(path, f"bidder {bidder.id!r} asks for {cause}")


def _in_xor(bidder: Bidder, limits: BundleLimits, path: Path) -> Bidder:
    if bidder.language == "xor":
        return bidder
    try:
        values = expand_or([(bundle_of(bid.items), bid.value) for bid in bidder.bids], limits)
    except OverflowError as error:
        raise InputError([Problem(path, f"the OR bids of {bidder.id!r} {error}")]) from None
    bids = [Bid.model_construct(items=dict(items), value=value) for items, value in values.items()]
    return Bidder.model_construct(id=bidder.id, bids=bids, language="xor")
