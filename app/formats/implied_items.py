"""The items of a table that came with no list of them."""

from collections.abc import Iterator
from typing import Any

from app.formats.bundle_cell import fold
from app.formats.draft import BidBook
from app.formats.grid import Sheet
from app.formats.messages import fault, quote, some

Entries = list[dict[str, Any]]

_ADVICE = (
    "The guarantee needs a list of items and supplies fixed beforehand, since bidders could "
    "otherwise change it: pass --items FILE (over HTTP, an items part), or add a sheet of items."
)


def items_from_header(book: BidBook, names: list[str]) -> tuple[Entries, list[str]]:
    supplies = dict.fromkeys(names, 1) | _largest_quantities(book)
    several = [f"{count} of {quote(name)}" for name, count in supplies.items() if count > 1]
    warning = f"Supplies were taken from the bids, as the most that one asks for: {some(several)}."
    return _entries(supplies), [f"{warning} {_ADVICE}"] if several else []


def items_from_bids(book: BidBook, sheet: Sheet) -> tuple[Entries, list[str]]:
    supplies = dict(sorted(_largest_quantities(book).items()))
    for name, doubt in _doubts(supplies):
        row = next(line for line, bid in book.bids() if name in bid["items"])
        raise fault(sheet.place(row), f"{doubt}; correct it, or list the items with --items")
    listed = [quote(name) if n == 1 else f"{n} of {quote(name)}" for name, n in supplies.items()]
    warning = f"The items were taken from the bids: {some(listed, 12) or 'none'}."
    return _entries(supplies), [f"{warning} {_ADVICE}"]


def _doubts(supplies: dict[str, int]) -> Iterator[tuple[str, str]]:
    """Names that would sell one thing twice, if they are not what they seem."""
    spellings: dict[str, str] = {}
    for name in supplies:
        if (first := spellings.setdefault(fold(name), name)) != name:
            yield name, f"{quote(name)} and {quote(first)} may be one item or two"
    for name in supplies:
        words = fold(name).replace("/", " ").replace("&", " ").replace(" and ", " ").split()
        if len(words) > 1 and all(word in spellings for word in words):
            yield name, f"{quote(name)} may be one item, or several with no ; between them"
        count, _, rest = fold(name).partition(" ")
        if count.isdecimal() and rest in spellings:
            yield name, f"{quote(name)} may be one item, or {quote(f'{count} x {spellings[rest]}')}"


def _largest_quantities(book: BidBook) -> dict[str, int]:
    largest: dict[str, int] = {}
    for _, bid in book.bids():
        for name, count in bid["items"].items():
            if count > largest.get(name, 0):
                largest[name] = count
    return largest


def _entries(supplies: dict[str, int]) -> Entries:
    return [{"id": name, "supply": supply} for name, supply in supplies.items()]
