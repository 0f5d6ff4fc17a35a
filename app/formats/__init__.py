"""The files that people have: one reader for all of them, and the writers."""

from app.formats.auction_out import AuctionForm, write_auction
from app.formats.json_text import read_json
from app.formats.limits import ReadLimits, TooLargeError
from app.formats.reading import Reading, read_auction
from app.formats.result_out import ResultForm, write_result

__all__ = [
    "AuctionForm",
    "ReadLimits",
    "Reading",
    "ResultForm",
    "TooLargeError",
    "read_auction",
    "read_json",
    "write_auction",
    "write_result",
]
