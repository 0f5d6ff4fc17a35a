"""Reads a result back, for verification."""

from itertools import islice

from pydantic import ValidationError

from mechanisms import MAX_PROBLEMS, InputError, Problem, Result
from truthlot.formats.json.reader import is_json
from truthlot.formats.json.syntax import JsonLines, parse_json
from truthlot.formats.limits import ReadLimits
from truthlot.formats.messages import fault
from truthlot.formats.text import decode

_WANTED = "the JSON that `truthlot clear --json` prints, or that the service gives the seller"


def read_result(data: bytes, encoding: str | None = None) -> Result:
    """The result itself, or a clearing of the service that holds one."""
    text = "" if data.startswith(b"PK\x03\x04") else decode(data, encoding)[0]
    if not is_json(text):
        raise fault(None, f"this is not a result, which is {_WANTED}")
    document, prefix = parse_json(text, ReadLimits.depth), tuple[str, ...]()
    if isinstance(document, dict) and "status" in document and "result" in document:
        document, prefix = document["result"], ("result",)
        if document is None:
            raise fault(None, "this clearing has no result: it is unfinished, or it failed")
    if isinstance(document, dict) and "items" in document and "draw" not in document:
        raise fault(None, f"this is an auction, and the result is {_WANTED}")
    if not isinstance(document, dict):
        raise fault(None, f"this is not a result, which is {_WANTED}")
    try:
        return Result.model_validate(document)
    except ValidationError as error:
        problems = (
            Problem(prefix + detail["loc"], detail["msg"].replace("Input should", "should"))
            for detail in islice(error.errors(include_url=False), MAX_PROBLEMS)
        )
        raise InputError(map(JsonLines(text).locate, problems)) from None
