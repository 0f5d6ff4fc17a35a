"""Turning a request's body into a checked auction, within the limits."""

from collections.abc import Mapping
from contextlib import suppress
from threading import Event
from typing import Literal, NamedTuple

from python_multipart import FormParser
from python_multipart.exceptions import FormParserError
from python_multipart.multipart import Field, File, parse_options_header

from mechanisms import InputError, Problem, Terms, announce, digest, suggest
from truthlot.formats import ReadLimits, TooLargeError, read_auction
from truthlot.service.settings import Limits

MAX_DEPTH = 16


class Upload(NamedTuple):
    """A body, and what the query says about reading it."""

    body: bytes
    content_type: str
    rules: Mapping[str, object]
    decimal: Literal["point", "comma"] | None
    encoding: str | None


class CheckedAuction(NamedTuple):
    """An auction document that can be cleared."""

    document: bytes
    digest: str
    warnings: list[str]


def read_upload(upload: Upload, limits: Limits, bidder: str | None) -> CheckedAuction:
    """`bidder` is one that the auction must have."""
    files = _files(upload)
    reading = read_auction(
        files["file"],
        items=files.get("items") or None,
        rules=upload.rules,
        decimal=upload.decimal,
        encoding=upload.encoding,
        limits=ReadLimits(limits.max_bids, limits.max_items, MAX_DEPTH, 2 * limits.max_body_bytes),
    )
    auction = reading.auction
    check_terms(auction.terms, limits)
    known = [each.id for each in auction.bidders]
    if bidder is not None and bidder not in known:
        raise InputError(
            [Problem(("bidder",), f"there is no such bidder; {suggest(bidder, known)}")]
        )
    return CheckedAuction(auction.model_dump_json().encode(), digest(auction), reading.warnings)


def check_terms(terms: Terms, limits: Limits) -> None:
    if len(terms.items) > limits.max_items:
        message = f"there are {len(terms.items):,}, and the limit is {limits.max_items:,}"
        raise TooLargeError([Problem(("items",), message)])
    rules, _ = announce(terms)
    if rules.decomposition == "closest-point" and (rules.epsilon or 0) < limits.min_epsilon:
        message = f"this service needs at least {limits.min_epsilon:g} for closest-point"
        raise InputError([Problem(("rules", "epsilon"), message)])


def _files(upload: Upload) -> dict[str, bytes]:
    """Only multipart bodies are taken at their word: curl calls any other a form."""
    media_type, options = parse_options_header(upload.content_type)
    if media_type.lower() != b"multipart/form-data":
        return {"file": upload.body}
    parts: list[Field | File] = []
    ended = Event()
    with suppress(FormParserError):
        parser = FormParser(
            "multipart/form-data",
            parts.append,
            parts.append,
            on_end=ended.set,
            boundary=options.get(b"boundary"),
            config={"MAX_MEMORY_FILE_SIZE": len(upload.body)},
        )
        parser.write(upload.body)
        parser.finalize()
    if not ended.is_set():
        raise InputError(
            [Problem((), "the body is not valid multipart/form-data, or is cut short")]
        )
    files: dict[str, bytes] = {}
    for part in parts:
        name = (part.field_name or b"")[:60].decode(errors="replace")
        if name in files or name not in ("file", "items"):
            message = "the form takes one part named file, and at most one named items"
            raise InputError([Problem((name,), message)])
        files[name] = _content(part)
    if "file" not in files:
        raise InputError([Problem(("file",), "the form needs a part with this name")])
    return files


def _content(part: Field | File) -> bytes:
    if isinstance(part, Field):
        return part.value or b""
    part.file_object.seek(0)
    return part.file_object.read()
