"""`app.formats` is an alias of these names in `truthlot.formats`."""

from truthlot.formats import (
    AuctionForm,
    Reading,
    ReadLimits,
    ResultForm,
    TooLargeError,
    losses,
    read_auction,
    read_json,
    read_result,
    write_auction,
    write_result,
)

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
