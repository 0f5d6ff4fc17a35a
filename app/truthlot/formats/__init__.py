"""The files that people have: one reader for all of them, and the writers."""

from truthlot.formats.auction_out import AuctionForm, losses, write_auction
from truthlot.formats.json_text import read_json
from truthlot.formats.limits import ReadLimits, TooLargeError
from truthlot.formats.reading import Reading, read_auction
from truthlot.formats.result_in import read_result
from truthlot.formats.result_out import ResultForm, write_result

__all__ = [
    "AuctionForm",
    "ReadLimits",
    "Reading",
    "ResultForm",
    "TooLargeError",
    "losses",
    "read_auction",
    "read_json",
    "read_result",
    "write_auction",
    "write_result",
]
