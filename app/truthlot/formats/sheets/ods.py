"""OpenDocument spreadsheets."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from truthlot.formats.sheets.archive import Archive, local
from truthlot.formats.sheets.grid import (
    DATE,
    PERCENTAGE,
    UNSAVED,
    Cell,
    Row,
    Sheet,
    Stored,
    error_cell,
    tidy,
)

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "style", "table", "text")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_NO_NUMBERS = {"percentage": PERCENTAGE, "date": DATE, "time": DATE}
_SPACES = {"s": " ", "tab": "\t", "line-break": "\n"}
_MOST_COLUMNS = 2**14
_MOST_SPACES = 8

Events = Iterator[tuple[str, Element]]


def ods_sheets(archive: Archive) -> Iterator[Stored]:
    events, hidden_styles = archive.stream("content.xml", "start", "end"), set()
    for event, element in events:
        if event == "end" and element.tag == f"{_STYLE}style":
            if any(part.get(f"{_TABLE}display") == "false" for part in element):
                hidden_styles.add(element.get(f"{_STYLE}name"))
        elif event == "start" and element.tag == f"{_TABLE}table":
            sheet = Sheet([], element.get(f"{_TABLE}name"))
            hidden = element.get(f"{_TABLE}style-name") in hidden_styles
            yield sheet, None if hidden else _rows(sheet, element, events)
        elif event == "end" and element.tag == f"{_TABLE}table-row":
            element.clear()


def _rows(sheet: Sheet, table: Element, events: Events) -> Iterator[Row]:
    first = 1
    for event, element in events:
        if element is table:
            return
        if event == "end" and element.tag == f"{_TABLE}table-row":
            cells, times = _cells(sheet, element, first), _count(element, "rows-repeated")
            for number in range(first, first + times) if cells else ():
                if element.get(f"{_TABLE}visibility", "visible") != "visible":
                    sheet.hidden_rows.add(number)
                yield Row(number, dict(cells))
            first += times
            element.clear()


def _cells(sheet: Sheet, row: Element, number: int) -> dict[int, Cell]:
    cells: dict[int, Cell] = {}
    column = 0
    for element in row:
        times = _count(element, "columns-repeated")
        if element.tag == f"{_TABLE}table-cell" and (cell := _cell(element)) != "":
            if column + times > _MOST_COLUMNS:
                raise ValueError("no spreadsheet has this many columns")
            cells |= dict.fromkeys(range(column, column + times), cell)
            if (height := _count(element, "rows-spanned")) > 1:
                sheet.merged.append((number, number + height - 1, column))
        column += times
    return cells


def _count(element: Element, what: str) -> int:
    return max(1, int(element.get(f"{_TABLE}number-{what}", 1)))


def _cell(element: Element) -> Cell:
    kind = element.get(f"{_OFFICE}value-type")
    lines = ("".join(_words(line)) for line in element if line.tag == f"{_TEXT}p")
    if element.get(f"{_CALC}value-type") == "error":
        return error_cell("".join(lines))
    if kind in ("float", "currency"):
        return float(element.get(f"{_OFFICE}value", ""))
    if kind == "boolean":
        return element.get(f"{_OFFICE}boolean-value", "").upper()
    if kind is None and element.get(f"{_TABLE}formula") and not len(element):
        return UNSAVED
    text = element.get(f"{_OFFICE}string-value") or "\n".join(lines)
    return _NO_NUMBERS.get(kind or "") or tidy(text)


def _words(element: Element) -> Iterator[str]:
    yield element.text or ""
    for child in element:
        if space := _SPACES.get(local(child.tag)):
            yield space * min(int(child.get(f"{_TEXT}c", 1)), _MOST_SPACES)
        elif child.tag.startswith(_TEXT):
            yield from _words(child)
        yield child.tail or ""
