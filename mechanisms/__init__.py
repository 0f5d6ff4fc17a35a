"""Combinatorial auctions that are truthful in expectation. Start with `clear`.

The names below are the public interface. Nothing in the submodules is.
"""

from mechanisms.auction import Auction, Bid, Bidder
from mechanisms.clearing import announce, clear, draw
from mechanisms.draws import commit, new_seed
from mechanisms.errors import InputError, Problem, SolveError, TimeLimitError, TruthlotError
from mechanisms.export import write_lp
from mechanisms.identity import digest
from mechanisms.markets import MarketKind, generate
from mechanisms.result import Guarantee, PricedLottery, Result
from mechanisms.studies.audit import Audit, audit
from mechanisms.studies.calibration import Calibration, calibrate
from mechanisms.studies.comparison import Comparison, compare
from mechanisms.terms import Item, Rules, Terms
from mechanisms.verification import verify

__all__ = [
    "Auction",
    "Audit",
    "Bid",
    "Bidder",
    "Calibration",
    "Comparison",
    "Guarantee",
    "InputError",
    "Item",
    "MarketKind",
    "PricedLottery",
    "Problem",
    "Result",
    "Rules",
    "SolveError",
    "Terms",
    "TimeLimitError",
    "TruthlotError",
    "announce",
    "audit",
    "calibrate",
    "clear",
    "commit",
    "compare",
    "digest",
    "draw",
    "generate",
    "new_seed",
    "verify",
    "write_lp",
]
