"""The format of the Combinatorial Auction Test Suite, which SATS writes too."""

import re
from collections.abc import Iterator
from itertools import zip_longest

from mechanisms import InputError
from truthlot.formats.cats.owners import Bid, draft_of
from truthlot.formats.draft import Draft, ItemList
from truthlot.formats.limits import ReadLimits, within
from truthlot.formats.messages import Faults, fault, option, quote
from truthlot.formats.options import Options

_START = re.compile(
    r"(?:\s++|(?:%|#|//)[^\n]*+)*+"
    r"(?:(?:goods|bids|dummy)[^\S\n]++[-+]?\d++[^\s,;]*+[^\S\n]*+(?:%|$)"
    r"|(?:(?:goods|bids|dummy)[ \t:=]++\d++\s++){2}(?=[\d%#]|dummy|bids|goods)"
    r"|goods[ \t]*+[:=][ \t]*+\d++\s++\d"
    r"|goods[^\S\n]++\S++\s++bids\s|\d++[ \t][-+\d.eE \t]++#[^\S\n]*+$)",
    re.IGNORECASE | re.MULTILINE,
)
_NUMBER = re.compile(r"[-+]?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?", re.ASCII)
_WHOLE = re.compile(r"-?\d{1,18}", re.ASCII)
_GOODS = re.compile(r"(?:-?\d{1,18}+(?: |$))*+", re.ASCII)
_COUNTS = ("goods", "bids", "dummy")


def is_cats(text: str) -> bool:
    return bool(_START.match(text))


def read_cats(text: str, listed: ItemList | None, options: Options) -> Draft:
    counts, bids = _parse(text, options.decimal, options.limits)
    goods = range(counts["goods"])
    draft = draft_of(bids, goods, listed, f"CATS, with {len(goods):,} goods")
    draft.warnings[:0] = wrong_counts(bids, goods, counts.get("bids"), counts.get("dummy", 0))
    return draft


def _parse(text: str, decimal: str | None, limits: ReadLimits) -> tuple[dict[str, int], list[Bid]]:
    counts: dict[str, int] = {}
    bids: list[Bid] = []
    faults = Faults()
    for line, content in lines_of(text):
        if content[:5].lower().startswith(_COUNTS):
            _read_counts(content, f"line {line}", counts)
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


def _read_counts(content: str, place: str, counts: dict[str, int]) -> None:
    """Such as `goods 5`, `goods: 5`, or `goods 5 bids 9` in one line."""
    words = re.sub("[:=]", " ", content.lower()).split()
    for name, count in zip_longest(words[::2], words[1::2], fillvalue=""):
        if name not in _COUNTS or not _WHOLE.fullmatch(count) or int(count) < 0:
            raise fault(place, f"{quote(name)} should be followed by a whole number")
        if name in counts:
            raise fault(place, f"a second {name} line; a file holds one auction")
        counts[name] = int(count)


def lines_of(text: str) -> Iterator[tuple[int, str]]:
    for line, found in enumerate(re.finditer(r"^.*", text, re.MULTILINE), 1):
        content = re.sub(r"(?:^|(?<=[\s#]))%.*", "", found[0]) if "%" in found[0] else found[0]
        content = content.strip()
        # A lone # may be the end of a bid that was wrapped, whose first part is then refused.
        if content and not content.startswith(("#", "//")):
            yield line, content


def _bid(content: str, line: int, goods: int, decimal: str | None) -> Bid:
    place = f"line {line}"
    body, end, rest = content.partition("#")
    words = body.split()
    if len(words) < 2 or not _WHOLE.fullmatch(words[0]):
        raise fault(place, f"a bid is its number, its value, its goods and #, not {quote(content)}")
    if not end:
        raise fault(place, "the bid does not end with #; is the line cut short?")
    if rest.strip():
        raise fault(place, f"{quote(rest.strip())} follows the # that ends the bid")
    value, numbers = read_value(words[1], place, decimal), read_goods(words[2:], place)
    real = [good for good in numbers if 0 <= good < goods]
    return Bid(line, words[0], value, real, sorted(set(numbers).difference(real)))


def read_value(word: str, place: str, decimal: str | None) -> float:
    value = word.replace(",", ".") if decimal == "comma" else word
    if not _NUMBER.fullmatch(value):
        comma = _NUMBER.fullmatch(value.replace(",", "."))
        advice = f"; for decimal commas, pass {option('decimal', 'comma')}" if comma else ""
        raise fault(place, f"the value {quote(word)} is not a number{advice}")
    return float(value)


def read_goods(words: list[str], place: str) -> list[int]:
    if not _GOODS.fullmatch(text := " ".join(words)):
        words = text.replace(",", " ").split()
        if wrong := next((word for word in words if not _WHOLE.fullmatch(word)), None):
            raise fault(place, f"{quote(wrong)} is not the number of a good")
    return list(map(int, words))


def wrong_counts(
    bids: list[Bid], goods: range, declared: int | None, dummies: int
) -> Iterator[str]:
    if declared not in (None, len(bids)):
        yield f"The header declares {declared} bids, but the file has {len(bids)}."
    for bid in bids:
        if bid.dummies and bid.dummies[-1] >= goods.stop + dummies:
            yield (
                f"The header declares {len(goods)} goods and {dummies} dummy goods, but line "
                f"{bid.line} names good {bid.dummies[-1]}. Every number from {goods.stop} up was "
                "read as a dummy good; if some are for sale, correct the count of goods."
            )
            return
