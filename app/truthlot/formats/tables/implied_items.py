"""The items of a table that came with no list of them."""

import re
from collections.abc import Collection, Iterable, Iterator
from typing import Any

from truthlot.formats.draft import BidBook
from truthlot.formats.messages import fault, quote, some
from truthlot.formats.sheets.grid import Sheet
from truthlot.formats.tables.bundle_cell import fold, loose_quantities

Entries = list[dict[str, Any]]

_ADVICE = (
    "The guarantee needs a list of items and supplies fixed beforehand, since bidders could "
    "otherwise change it: pass --items FILE (over HTTP, an items part), or add a sheet of items."
)
_EVERYTHING = {"all", "all items", "all lots", "both", "everything"}
_SPAN = re.compile(r"(?P<stem>\D*)(?P<first>\d{1,9}) ?(?:-|–|to) ?(?:(?P=stem))?(?P<last>\d{1,9})")
_LONGEST_SPAN = 20
_JOINERS = re.compile(r" ?[/&] ?| (?:and|or|plus) ")


def items_from_header(book: BidBook, names: list[str], flag: str) -> tuple[Entries, list[str]]:
    """`flag` would make the first of these columns the bundle."""
    supplies = dict.fromkeys(names, 1) | _largest_quantities(book.bundles())
    several = [f"{count} of {quote(name)}" for name, count in supplies.items() if count > 1]
    warning = f"Supplies were taken from the bids, as the most that one asks for: {some(several)}."
    if len(names) == 1:
        warning += f" If these numbers are the names of lots, use {flag}."
    return _entries(supplies), [f"{warning} {_ADVICE}"] if several else []


def require_clear_names(book: BidBook, sheet: Sheet, flag: str) -> None:
    """`flag` would have each cell read as one lot."""
    for name, doubt in _doubts(dict(sorted(_largest_quantities(book.bundles()).items()))):
        row = next(line for line, bid in book.bids() if name in bid["items"])
        advice = f"correct it, list the items with --items, or if each cell is one lot, use {flag}"
        raise fault(sheet.place(row), f"{doubt}; {advice}")


def items_from_bids(bundles: Iterable[dict[str, int]]) -> tuple[Entries, list[str]]:
    supplies = dict(sorted(_largest_quantities(bundles).items()))
    listed = [quote(name) if n == 1 else f"{n} of {quote(name)}" for name, n in supplies.items()]
    warning = f"The items were taken from the bids: {some(listed, 12) or 'none'}."
    return _entries(supplies), [f"{warning} {_ADVICE}"]


def _doubts(supplies: dict[str, int]) -> Iterator[tuple[str, str]]:
    """Names that would sell one thing twice, if they are not what they seem."""
    spellings: dict[str, str] = {}
    for name in supplies:
        if (first := spellings.setdefault(fold(name), name)) != name:
            yield name, f"{quote(name)} and {quote(first)} may be one item or two"
    last_words = {
        folded.rpartition(" ")[2]: name for folded, name in spellings.items() if " " in folded
    }
    for folded, name in spellings.items():
        if _lists_others(folded, spellings):
            yield name, f"{quote(name)} may be one item, or several with no ; between them"
        for rest, count in loose_quantities(folded):
            if rest in spellings:
                units = quote(f"{count} x {spellings[rest]}")
                yield name, f"{quote(name)} may be one item, or {units}"
        # The cell `Lot 1, 2` names `Lot 1` and `2`.
        if folded.isdecimal() and folded in last_words:
            yield name, f"{quote(name)} and {quote(last_words[folded])} may be one item or two"


def _lists_others(name: str, known: Collection[str]) -> bool:
    """Whether a name reads as several items: `A B`, `A and B`, `1-3` or `all`."""
    if name in _EVERYTHING:
        return len(known) > 1
    if span := _SPAN.fullmatch(name):
        numbers = range(int(span["first"]), int(span["last"]) + 1)[:_LONGEST_SPAN]
        if len(numbers) > 1 and any(f"{span['stem']}{number}" in known for number in numbers):
            return True
    splits = (_JOINERS.split(name), _JOINERS.sub(" ", name).split())
    return any(len(parts) > 1 and all(part in known for part in parts) for parts in splits)


def _largest_quantities(bundles: Iterable[dict[str, int]]) -> dict[str, int]:
    largest: dict[str, int] = {}
    for bundle in bundles:
        for name, count in bundle.items():
            if count > largest.get(name, 0):
                largest[name] = count
    return largest


def _entries(supplies: dict[str, int]) -> Entries:
    return [{"id": name, "supply": supply} for name, supply in supplies.items()]
