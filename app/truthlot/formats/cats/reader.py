"""The format of the Combinatorial Auction Test Suite, which SATS writes too."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from mechanisms import InputError, Problem
from truthlot.formats.draft import BidBook, Draft, ItemList
from truthlot.formats.limits import ReadLimits, within
from truthlot.formats.messages import Faults, fault, option, quote
from truthlot.formats.options import Options

_START = re.compile(
    r"(?:\s++|(?:%|#|//)[^\n]*+)*+"
    r"(?:(?:goods|bids|dummy)[^\S\n]++[-+]?\d++[^\s,;]*+[^\S\n]*+(?:%|$)"
    r"|goods[^\S\n]++\S++\s++bids\s|\d++[ \t][-+\d.eE \t]++#[^\S\n]*+$)",
    re.IGNORECASE | re.MULTILINE,
)
_NUMBER = re.compile(r"[-+]?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?", re.ASCII)
_WHOLE = re.compile(r"-?\d{1,18}", re.ASCII)
_GOODS = re.compile(r"(?:-?\d{1,18}+(?: |$))*+", re.ASCII)
_COUNTS = ("goods", "bids", "dummy")
_MOST_COMPARED = 2000


class _Bid(NamedTuple):
    line: int
    number: str
    value: float
    goods: list[int]
    dummies: list[int]


def is_cats(text: str) -> bool:
    return bool(_START.match(text))


def read_cats(text: str, listed: ItemList | None, options: Options) -> Draft:
    counts, bids = _parse(text, options.decimal, options.limits)
    book = BidBook()
    for bid, owner in zip(bids, _owners(bids, single_units=listed is None), strict=True):
        items = dict.fromkeys(map(str, bid.goods), 1)
        if len(items) < len(bid.goods):
            items = dict(Counter(map(str, bid.goods)))
        book.add(owner, f"bidder-{bid.number}", items, bid.value, bid.line)

    def locate(problem: Problem) -> Problem:
        line, message = book.line_of(problem), problem.message
        if line is None:
            return Problem((), message) if problem.path[:1] == ("items",) else problem
        if problem.path[-1] == "value":
            message = f"the value {message}"
        if message.startswith("duplicate id"):
            message = "an earlier bid has this bid's number, and bidders are named after these"
        return Problem((f"line {line}",), message)

    entries = listed.entries if listed else [{"id": str(good)} for good in range(counts["goods"])]
    warnings = [*_wrong_counts(counts, bids), *book.warnings("line")]
    return Draft({"items": entries, "bidders": book.bidders}, locate, "CATS", warnings)


def _parse(text: str, decimal: str | None, limits: ReadLimits) -> tuple[dict[str, int], list[_Bid]]:
    counts: dict[str, int] = {}
    bids: list[_Bid] = []
    faults = Faults()
    for line, content in _lines(text):
        words = content.split(maxsplit=2)
        if (name := words[0].lower()) in _COUNTS:
            if len(words) != 2 or not _WHOLE.fullmatch(words[1]) or int(words[1]) < 0:
                raise fault(f"line {line}", f"{name} should be followed by a whole number")
            if name in counts:
                raise fault(f"line {line}", f"a second {name} line; a file holds one auction")
            counts[name] = int(words[1])
            within(counts.get("goods", 0), limits.items, "items", f"line {line}")
        elif "goods" not in counts:
            raise fault(
                f"line {line}", "a CATS file needs a line such as 'goods 5' before its bids"
            )
        else:
            within(len(bids) + 1, limits.bids, "bids")
            try:
                bids.append(_bid(content, line, counts["goods"], decimal))
            except InputError as error:
                faults.add(error)
    faults.raise_any()
    if "goods" not in counts:
        raise fault(None, "a CATS file needs a line such as 'goods 5'")
    return counts, bids


def _lines(text: str) -> Iterator[tuple[int, str]]:
    for line, found in enumerate(re.finditer(r"^.*", text, re.MULTILINE), 1):
        content = re.sub(r"(?:^|(?<=[\s#]))%.*", "", found[0]) if "%" in found[0] else found[0]
        content = content.strip()
        # A lone # may be the end of a bid that was wrapped, whose first part is then refused.
        if content and not content.startswith(("#", "//")):
            yield line, content


def _bid(content: str, line: int, goods: int, decimal: str | None) -> _Bid:
    place = f"line {line}"
    body, end, rest = content.partition("#")
    words = body.split()
    if len(words) < 2 or not _WHOLE.fullmatch(words[0]):
        raise fault(place, f"a bid is its number, its value, its goods and #, not {quote(content)}")
    if not end:
        raise fault(place, "the bid does not end with #; is the line cut short?")
    if rest.strip():
        raise fault(place, f"{quote(rest.strip())} follows the # that ends the bid")
    value = words[1].replace(",", ".") if decimal == "comma" else words[1]
    if not _NUMBER.fullmatch(value):
        comma = _NUMBER.fullmatch(value.replace(",", "."))
        advice = f"; for decimal commas, pass {option('decimal', 'comma')}" if comma else ""
        raise fault(place, f"the value {quote(words[1])} is not a number{advice}")
    if not _GOODS.fullmatch(" ".join(words[2:])):
        wrong = next(word for word in words[2:] if not _WHOLE.fullmatch(word))
        raise fault(place, f"{quote(wrong)} is not the number of a good")
    numbers = list(map(int, words[2:]))
    real = [good for good in numbers if 0 <= good < goods]
    dummies = sorted(set(numbers).difference(real))
    return _Bid(line, words[0], float(value), real, dummies)


def _owners(bids: list[_Bid], single_units: bool) -> list[int]:
    """For each bid, the first of the bids that dummy goods link it to."""
    holders = defaultdict(list)
    for position, bid in enumerate(bids):
        for dummy in bid.dummies:
            holders[dummy].append(position)
    owners: dict[int, int] = {}
    for first in range(len(bids)):
        if first in owners:
            continue
        owners[first], group = first, [first]
        for member in group:
            for dummy in bids[member].dummies:
                linked = [other for other in holders.pop(dummy, ()) if other not in owners]
                owners.update(dict.fromkeys(linked, first))
                group += linked
        if len(group) > 2:
            _require_exclusive([bids[member] for member in sorted(group)], single_units)
    return [owners[position] for position in range(len(bids))]


def _require_exclusive(group: list[_Bid], single_units: bool) -> None:
    """Linked bids are one XOR bidder's only if no two of them can win together."""
    if set(group[0].dummies).intersection(*(bid.dummies for bid in group)):
        return
    advice = "give all the bids of one bidder one dummy good, or write OR bids in JSON or a table"
    if len(group) > _MOST_COMPARED:
        cause = f"dummy goods link {len(group):,} bids, but none is common to them all"
        raise fault(f"line {group[0].line}", f"{cause}; {advice}")
    claims = [bid.dummies + bid.goods if single_units else bid.dummies for bid in group]
    claimants: defaultdict[int, int] = defaultdict(int)
    for position, goods in enumerate(claims):
        for good in goods:
            claimants[good] |= 1 << position
    for bid, goods in zip(group, claims, strict=True):
        compatible = (1 << len(group)) - 1
        for good in goods:
            compatible &= ~claimants[good]
        if compatible:
            other = group[compatible.bit_length() - 1]
            raise fault(
                f"line {bid.line}",
                f"bids with several dummy goods link this bid to the one on line {other.line}, "
                f"yet both could win, so they are not the XOR bids of one bidder; {advice}",
            )


def _wrong_counts(counts: dict[str, int], bids: list[_Bid]) -> Iterator[str]:
    if counts.get("bids", len(bids)) != len(bids):
        yield f"The header declares {counts['bids']} bids, but the file has {len(bids)}."
    goods, dummies = counts["goods"], counts.get("dummy", 0)
    for bid in bids:
        if bid.dummies and bid.dummies[-1] >= goods + dummies:
            yield (
                f"The header declares {goods} goods and {dummies} dummy goods, but line "
                f"{bid.line} names good {bid.dummies[-1]}. Every number from {goods} up was read "
                "as a dummy good; if some are for sale, correct the goods line."
            )
            return
