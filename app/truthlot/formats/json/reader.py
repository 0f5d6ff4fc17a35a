"""The auction document in JSON."""

import re
from typing import Any

from mechanisms import Problem
from truthlot.formats.draft import Draft, ItemList
from truthlot.formats.json.syntax import JsonLines, parse_json
from truthlot.formats.limits import ReadLimits, within
from truthlot.formats.messages import fault
from truthlot.formats.options import Options


def is_json(text: str) -> bool:
    """Valid or not. A table's title may begin with a bracket too, as in `[Draft] Bids`."""
    comments = re.match(r"(?:\s++|(?://|#)[^\n]*+)*+", text)
    start = "".join(text[comments.end() if comments else 0 :][:200].split())
    return start.startswith(("{", "[{", "[[", '["', "[]", "/*")) or start == "["


def read_document(text: str, listed: ItemList | None, options: Options) -> Draft:
    limits = options.limits
    document = _parse(text, limits)
    if not isinstance(document, dict):
        raise fault(None, 'an auction in JSON is an object with "items" and "bidders"')
    if "lottery" in document:
        raise fault(None, "this is the result of a clearing, where an auction was expected")
    if listed:
        document["items"] = listed.entries
    bidders = _entries(document, "bidders")
    within(len(_entries(document, "items")), limits.items, "items")
    within(len(bidders), limits.bids, "bidders")
    within(sum(len(_entries(bidder, "bids")) for bidder in bidders), limits.bids, "bids")
    return Draft(document, JsonLines(text).locate, "an auction in JSON")


def read_json_items(text: str, limits: ReadLimits) -> ItemList:
    """A list of items or of their ids, alone or as the `items` of an object."""
    document, lines = _parse(text, limits), JsonLines(text)
    entries = document.get("items") if isinstance(document, dict) else document
    if not isinstance(entries, list):
        raise fault(None, 'items in JSON are a list, such as [{"id": "A", "supply": 2}]')
    within(len(entries), limits.items, "items")

    def locate(problem: Problem) -> Problem:
        path = problem.path if isinstance(document, dict) else problem.path[1:]
        return lines.locate(Problem(path, problem.message))

    ignored = isinstance(document, dict) and document.get("rules")
    return ItemList(
        [{"id": entry} if isinstance(entry, str) else entry for entry in entries],
        locate,
        ["Only its items were read, not its rules."] if ignored else [],
    )


def _parse(text: str, limits: ReadLimits) -> object:
    # A bid takes two brackets and so does a bidder. Names may hold some, hence the wide margin.
    most = 8 * limits.rows
    within(text.count("{") + text.count("["), most, "lists and objects in the JSON")
    return parse_json(text, limits.depth)


def _entries(parent: object, name: str) -> list[Any]:
    entries = parent.get(name) if isinstance(parent, dict) else None
    return entries if isinstance(entries, list) else []
