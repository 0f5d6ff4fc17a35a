"""The binary workbooks of Excel 97 to 2003, through xlrd."""

import io
from collections.abc import Iterator
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc

from truthlot.formats.sheets.grid import Cell, Row, Sheet, Stored, Unreadable, error_cell, tidy
from truthlot.formats.sheets.xlsx import number_meaning

_BLANK = (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK)


def xls_sheets(data: bytes) -> Iterator[Stored]:
    _require_no_loop(CompDoc(data, logfile=io.StringIO()))
    book = xlrd.open_workbook(
        file_contents=data,
        logfile=io.StringIO(),
        formatting_info=True,
        ragged_rows=True,
        on_demand=True,
    )
    codes = {number: form.format_str for number, form in book.format_map.items()}
    styles = [number_meaning(xf.format_key, codes.get(xf.format_key)) for xf in book.xf_list]
    for position in range(book.nsheets):
        stored = book.sheet_by_index(position)
        merged = [(top + 1, end, left) for top, end, left, _ in stored.merged_cells]
        hidden = {at + 1 for at, row in stored.rowinfo_map.items() if row.hidden}
        sheet = Sheet([], stored.name, merged=merged, hidden_rows=hidden)
        yield sheet, None if stored.visibility else _rows(stored, styles)
        book.unload_sheet(position)


def _require_no_loop(document: Any) -> None:
    """xlrd would follow a small stream's sectors round a circle until memory ran out."""
    for entry in document.dirlist:
        if entry.name.lower() in ("workbook", "book"):
            sector, small = entry.first_SID, entry.tot_size < document.min_size_std_stream
            seen = set()
            while small and sector >= 0:
                if sector in seen:
                    raise ValueError("the sectors form a loop")
                seen.add(sector)
                sector = document.SSAT[sector]


def _rows(stored: Any, styles: list[Unreadable | None]) -> Iterator[Row]:
    for at in range(stored.nrows):
        cells = {
            column: cell
            for column, kind in enumerate(stored.row_types(at))
            if kind not in _BLANK and (cell := _cell(stored.cell(at, column), styles)) != ""
        }
        if cells:
            yield Row(at + 1, cells)


def _cell(cell: Any, styles: list[Unreadable | None]) -> Cell:
    if cell.ctype == xlrd.XL_CELL_TEXT:
        return tidy(cell.value.replace("\r\n", "\n"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return "TRUE" if cell.value else "FALSE"
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return error_cell(xlrd.error_text_from_code.get(cell.value, "#ERROR"))
    return styles[cell.xf_index] or float(cell.value)
