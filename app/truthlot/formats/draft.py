"""What a reader hands to the engine: a document, and the way back to the user's file."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from mechanisms import Problem
from truthlot.formats.messages import numbered

Locate = Callable[[Problem], Problem]


@dataclass
class ItemList:
    """The `items` of a document. `locate` takes problems whose path begins with "items"."""

    entries: list[Any]
    locate: Locate
    warnings: list[str] = field(default_factory=list)

    @property
    def ids(self) -> list[str]:
        return [entry["id"] for entry in self.entries]


@dataclass
class Draft:
    """An auction document that is not yet validated."""

    document: dict[str, Any]
    locate: Locate
    warnings: list[str] = field(default_factory=list)


class BidBook:
    """Gathers bids by bidder, and remembers the line or row that each came from."""

    def __init__(self) -> None:
        self.bidders: list[dict[str, Any]] = []
        self._positions: dict[object, int] = {}
        self._first_lines: list[int] = []
        self._lines: list[list[int]] = []
        self._empty: list[int] = []

    def add(
        self, owner: object, name: str, items: dict[str, int], value: float, line: int
    ) -> dict[str, Any]:
        """File a bid under its owner, who takes the name of its first bid. Returns the bidder."""
        position = self._positions.setdefault(owner, len(self.bidders))
        if position == len(self.bidders):
            self.bidders.append({"id": name, "bids": []})
            self._first_lines.append(line)
            self._lines.append([])
        if items:
            self.bidders[position]["bids"].append({"items": items, "value": value})
            self._lines[position].append(line)
        else:
            self._empty.append(line)
        return self.bidders[position]

    def bids(self) -> Iterator[tuple[int, dict[str, Any]]]:
        """Each bid, after its line."""
        for lines, bidder in zip(self._lines, self.bidders, strict=True):
            yield from zip(lines, bidder["bids"], strict=True)

    def line_of(self, problem: Problem) -> int | None:
        match problem.path:
            case ("bidders", int(bidder), "bids", int(bid), *_):
                return self._lines[bidder][bid]
            case ("bidders", int(bidder), *_):
                return self._first_lines[bidder]
        return None

    def warnings(self, noun: str) -> list[str]:
        if not self._empty:
            return []
        return [f"Bids on the empty bundle were left out: {numbered(noun, self._empty)}."]
