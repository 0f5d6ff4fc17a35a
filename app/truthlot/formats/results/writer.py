"""Writes a result: whole as JSON, or its winners and chances for a spreadsheet."""

from typing import Literal

from mechanisms import Result
from truthlot.formats.sheets.writer import Rows, write_csv, write_workbook
from truthlot.formats.tables.bundle_cell import in_order, write_bundle

ResultForm = Literal["json", "csv", "xlsx"]


def write_result(result: Result, form: ResultForm) -> bytes:
    if form == "json":
        return result.model_dump_json().encode() + b"\n"
    if form == "csv":
        return write_csv(_chances(result))
    return write_workbook(
        {"Winners": _winners(result), "Chances": _chances(result), "Summary": _summary(result)}
    )


def _winners(result: Result) -> Rows:
    yield "bidder", "items", "value", "payment"
    for winner in result.winners:
        yield winner.bidder, write_bundle(in_order(winner.items)), winner.value, winner.payment


def _chances(result: Result) -> Rows:
    """One row for each bid that could win, so that a single table holds the winners too."""
    drawn = result.lottery.outcomes[result.draw.outcome].wins
    yield "bidder", "items", "value", "probability", "price", "won", "payment"
    for bidder in result.bidders:
        for index, chance in enumerate(bidder.chances):
            bid = bidder.id, write_bundle(in_order(chance.items)), chance.value
            outcome = ("yes", chance.price) if drawn.get(bidder.id) == index else ("no", 0)
            yield *bid, chance.probability, chance.price, *outcome


def _summary(result: Result) -> Rows:
    yield "field", "value"
    for part in ("rules", "guarantee", "welfare", "draw"):
        for name, content in getattr(result, part).model_dump().items():
            yield f"{part}.{name}", content
    for warning in result.warnings:
        yield "warning", warning
