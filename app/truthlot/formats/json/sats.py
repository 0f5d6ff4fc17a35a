"""The JSON export of SATS, the Spectrum Auction Test Suite, in its XOR and XOR-Q forms."""

import json
from collections import Counter
from typing import Any

from mechanisms import InputError, Path, Problem, refuse
from truthlot.formats.draft import Draft, ItemList, Locate
from truthlot.formats.limits import ReadLimits, within
from truthlot.formats.tables.implied_items import items_from_bids

_BUNDLES = ("licenses", "quantities")


def is_sats(document: object) -> bool:
    """A list of bidders, or the list of one bidder's bids."""
    first = document[0] if isinstance(document, list) and document else None
    return isinstance(first, dict) and ({"bidder", "bids"} <= first.keys() or _is_bid(first))


def read_sats(entries: list[Any], listed: ItemList | None, at: Locate, limits: ReadLimits) -> Draft:
    """`at` adds the line to a problem whose path is one in the file."""
    alone = _is_bid(entries[0])
    bidders: list[dict[str, Any]] = []

    def in_file(problem: Problem) -> Problem:
        return at(problem._replace(path=problem.path[2:]) if alone else problem)

    try:
        for position, entry in enumerate([{"bidder": 0, "bids": entries}] if alone else entries):
            bidders.append(_bidder(entry, (position,)))
    except InputError as error:
        raise InputError(map(in_file, error.problems)) from None
    within(sum(len(bidder["bids"]) for bidder in bidders), limits.bids, "bids")
    bundles = (bid["items"] for bidder in bidders for bid in bidder["bids"])
    items, warnings = (listed.entries, []) if listed else items_from_bids(bundles)
    within(len(items), limits.items, "items")

    def locate(problem: Problem) -> Problem:
        match problem.path:
            case ("bidders", int(bidder), "bids", int(bid), *rest):
                field = ("value",) if rest == ["value"] else ()
                return in_file(problem._replace(path=(bidder, "bids", bid, *field)))
            case ("bidders", int(bidder), *_):
                return in_file(problem._replace(path=(bidder, "bidder")))
        return Problem((), problem.message) if problem.path[:1] == ("items",) else problem

    return Draft({"items": items, "bidders": bidders}, locate, "the JSON export of SATS", warnings)


def _is_bid(entry: dict[str, Any]) -> bool:
    return "value" in entry and any(name in entry for name in _BUNDLES)


def _bidder(entry: Any, path: Path) -> dict[str, Any]:
    known = isinstance(entry, dict) and entry.keys() == {"bidder", "bids"}
    if not known or not isinstance(entry["bids"], list):
        refuse([Problem(path, 'a bidder from SATS is an object of "bidder" and a list of "bids"')])
    bids = [_bid(bid, (*path, "bids", number)) for number, bid in enumerate(entry["bids"])]
    return {"id": _name(entry["bidder"], (*path, "bidder")), "bids": bids}


def _bid(entry: Any, path: Path) -> dict[str, Any]:
    if not (isinstance(entry, dict) and _is_bid(entry) and len(entry) == 2):
        refuse([Problem(path, 'a bid from SATS has a "value", and "licenses" or "quantities"')])
    field = next(name for name in _BUNDLES if name in entry)
    if not isinstance(entry[field], list):
        refuse([Problem((*path, field), "should be a list")])
    items: Counter[str] = Counter()
    for number, part in enumerate(entry[field]):
        place = (*path, field, number)
        if field == "licenses":
            items[_name(part, place)] += 1
            continue
        count = part.get("quantity") if isinstance(part, dict) else None
        if type(count) is not int or count < 0 or "generic definition" not in part:
            refuse([Problem(place, 'should have a "generic definition" and a whole "quantity"')])
        items[_kind(part["generic definition"])] += part["quantity"]
    return {"items": dict(+items), "value": entry["value"]}


def _name(given: object, path: Path) -> str:
    if type(given) not in (int, str):
        refuse([Problem(path, "should be a whole number or text")])
    return str(given)


def _kind(definition: object) -> str:
    """Such as `region 2 band A`, for the licences that one definition stands for."""
    if isinstance(definition, dict):
        return " ".join(f"{name} {_kind(part)}" for name, part in definition.items())
    return definition if isinstance(definition, str) else json.dumps(definition)
