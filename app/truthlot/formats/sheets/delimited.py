"""CSV, TSV and their kin. The delimiter is the one that makes a row of headings appear."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import islice

from mechanisms import InputError
from truthlot.formats.limits import ReadLimits, within
from truthlot.formats.messages import fault
from truthlot.formats.sheets.grid import Cell, Row, Sheet, tidy

_DELIMITERS = ",;\t|"
_ROWS_OF_TITLE = 100
_SPARE_COLUMNS = 100


RowTest = Callable[[Row], bool]
Sparse = Callable[[Row], set[int] | None]


def read_delimited(
    text: str, limits: ReadLimits, headers: Sequence[RowTest], sparse: Sparse | None = None
) -> Sheet:
    """`headers` tell a row of headings, from the surest kind to the least sure.

    With a column for each item nearly all cells are 0, and need not be kept. `sparse` gives those
    columns when it is shown their header, and None for the rows above.
    """
    if stated := re.match(r'"?sep=([,;\t|])"?[,;\t]*\n', text, re.IGNORECASE):
        text, delimiter = text[stated.end() - 1 :], stated[1]
    else:
        delimiter = _delimiter(text, limits, headers)
    rows = list(islice(_rows(text, delimiter, limits, sparse), limits.rows + 1))
    within(len(rows), limits.rows, "rows")
    return Sheet(rows, delimiter=delimiter)


def _delimiter(text: str, limits: ReadLimits, headers: Sequence[RowTest]) -> str:
    tops: dict[str, list[Row]] = {}
    for delimiter in filter(text.__contains__, _DELIMITERS):
        tops[delimiter] = []
        # Under the wrong delimiter, quotes seem to be out of place.
        with suppress(InputError):
            for row in islice(_rows(text, delimiter, limits), _ROWS_OF_TITLE):
                tops[delimiter].append(row)
    for heads in headers:
        widths = {
            delimiter: max((row.width for row in rows if heads(row)), default=0)
            for delimiter, rows in tops.items()
        }
        if any(widths.values()):
            best = max(widths, key=widths.__getitem__)
            # With one column there is no delimiter, and a comma is part of a name.
            return best if widths[best] > 1 else "\t"
    return max(_DELIMITERS, key=text[:10_000].count)


def _rows(
    text: str, delimiter: str, limits: ReadLimits, sparse: Sparse | None = None
) -> Iterator[Row]:
    # Padding after a closing quote is harmless. Otherwise the reader is strict, since a quote
    # that is never closed would swallow the bids below it.
    if '" ' in text:
        text = re.sub(rf'(?<=[^"]") ++(?=[{delimiter}\n]|\Z)', "", text)
    lines = _narrow(io.StringIO(text), delimiter, limits.items + _SPARE_COLUMNS)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    number = 0
    zero_is_blank: set[int] = set()
    try:
        for number, fields in enumerate(reader, 1):
            cells: dict[int, Cell] = {
                column: cell
                for column, field in enumerate(fields)
                if field
                and (field != "0" or column not in zero_is_blank)
                and (cell := field if field.isdigit() else tidy(field))
            }
            if cells:
                yield (row := Row(number, cells, len(fields)))
                if sparse and (columns := sparse(row)) is not None:
                    zero_is_blank, sparse = columns, None
    except csv.Error as error:
        long = "is too long, or " if "limit" in str(error) else ""
        cause = f'a cell {long}has a double quote (") that is not closed or is out of place'
        raise fault(f"row {number + 1}", cause) from None


def _narrow(lines: Iterator[str], delimiter: str, most: int) -> Iterator[str]:
    for line in lines:
        if len(line) > most:
            within(line.count(delimiter), most, "columns")
        yield line
