"""The files that people have: one reader for all of them, and the writers."""

from truthlot.formats.json.syntax import read_json
from truthlot.formats.limits import ReadLimits, TooLargeError
from truthlot.formats.reading import Reading, read_auction
from truthlot.formats.results.reader import read_result
from truthlot.formats.results.writer import ResultForm, write_result
from truthlot.formats.writing import AuctionForm, losses, write_auction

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
