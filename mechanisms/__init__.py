"""Combinatorial auctions that are truthful in expectation. Start with `clear`."""

from mechanisms.auction import Auction, Bid, Bidder
from mechanisms.errors import InputError, Problem, SolveError, TimeLimitError, TruthlotError
from mechanisms.result import Guarantee, PricedLottery, Result
from mechanisms.terms import Item, Rules, Terms

__all__ = [
    "Auction",
    "Bid",
    "Bidder",
    "Guarantee",
    "InputError",
    "Item",
    "PricedLottery",
    "Problem",
    "Result",
    "Rules",
    "SolveError",
    "Terms",
    "TimeLimitError",
    "TruthlotError",
]
