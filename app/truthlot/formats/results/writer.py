"""Writes a result: whole as JSON, its chances as CSV, or as a workbook for people."""

from typing import Literal

from mechanisms import Result
from truthlot.formats.results.sheets import chances, sheets_of
from truthlot.formats.sheets.writer import write_csv, write_workbook

ResultForm = Literal["json", "csv", "xlsx"]


def write_result(result: Result, form: ResultForm, *, account: str | None = None) -> bytes:
    """`account` says how the bids were read, and goes into a workbook's summary."""
    if form == "json":
        return result.model_dump_json().encode() + b"\n"
    if form == "csv":
        return write_csv(chances(result))
    return write_workbook(sheets_of(result, account), prose="Summary")
