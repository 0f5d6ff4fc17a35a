"""The one reader, which tells formats apart by their content."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

from app.formats.cats import is_cats, read_cats
from app.formats.document import is_json, read_document
from app.formats.limits import ReadLimits
from app.formats.messages import fault
from app.formats.text import decode
from mechanisms import Auction, InputError


class Reading(NamedTuple):
    auction: Auction
    warnings: list[str]


def read_auction(
    data: bytes,
    *,
    items: bytes | None = None,
    rules: Mapping[str, object] | None = None,
    decimal: Literal["point", "comma"] | None = None,
    encoding: str | None = None,
    limits: ReadLimits | None = None,
) -> Reading:
    limits = limits or ReadLimits()
    text, warnings = decode(data, encoding)
    if is_json(text):
        draft = read_document(text, None, limits)
    elif is_cats(text):
        draft = read_cats(text, None, decimal, limits)
    else:
        raise fault(None, "this is neither JSON nor CATS")
    if rules:
        draft.document["rules"] = {**draft.document.get("rules", {}), **rules}
    try:
        return Reading(Auction.parse(draft.document), warnings + draft.warnings)
    except InputError as error:
        raise InputError(map(draft.locate, error.problems)) from None
