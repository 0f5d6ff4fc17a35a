"""Office Open XML workbooks, Transitional or Strict (ECMA-376)."""

import math
import posixpath
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
from openpyxl.utils import column_index_from_string, range_boundaries

from truthlot.formats.messages import fault
from truthlot.formats.sheets.archive import Archive, local
from truthlot.formats.sheets.grid import (
    DATE,
    PERCENTAGE,
    UNSAVED,
    Cell,
    Row,
    Sheet,
    Stored,
    Unreadable,
    error_cell,
    tidy,
)

_ESCAPES = re.compile(r"(?:_x[0-9A-Fa-f]{4}_)+")
_BUILT_IN_ASIAN_DATES = {*range(27, 37), *range(50, 59)}
_TRUE = ("1", "true")


def xlsx_sheets(archive: Archive) -> Iterator[Stored]:
    if not any(name.startswith("xl/") for name in archive.names) or (
        "xl/workbook.bin" in archive.names
    ):
        raise fault(None, "this archive is no .xlsx or .ods workbook; unpack it, or save it as one")
    kinds = dict(_links(archive, "").values())
    return _Book(archive, kinds.get("officeDocument", "xl/workbook.xml")).sheets()


def number_meaning(number: int, code: str | None) -> Unreadable | None:
    """What a format makes of a number, if that is no plain number."""
    if code is None:
        return DATE if number in _BUILT_IN_ASIAN_DATES else None
    if "%" in re.sub(r'"[^"]*"|[\\_*].', "", code[:255]):
        return PERCENTAGE
    return DATE if is_date_format(code[:255]) else None


def _links(archive: Archive, part: str) -> dict[str, tuple[str, str]]:
    """The kind and the name of each part that this one refers to, by the reference's id."""
    folder, name = posixpath.split(part)
    listing = posixpath.join(folder, "_rels", f"{name}.rels")
    return {
        link.get("Id", ""): (
            posixpath.basename(link.get("Type", "")),
            posixpath.normpath(posixpath.join("/", folder, link.get("Target", "")))[1:],
        )
        for link in (archive.tree(listing) if listing in archive else ())
    }


class _Book:
    def __init__(self, archive: Archive, part: str) -> None:
        self._archive, self._root, self._links = archive, archive.tree(part), _links(archive, part)
        kinds = dict(self._links.values())
        self._texts = list(self._shared(kinds.get("sharedStrings", "xl/sharedStrings.xml")))
        self._styles = list(self._number_styles(kinds.get("styles", "xl/styles.xml")))
        # Some programs save 0 for every formula, and ask the spreadsheet to recalculate.
        settings = self._root.iterfind("{*}calcPr")
        self._zeros_are_stand_ins = any(each.get("fullCalcOnLoad") in _TRUE for each in settings)

    def sheets(self) -> Iterator[Stored]:
        seen = set()
        for entry in self._root.iterfind("{*}sheets/*"):
            link = next((value for key, value in entry.items() if local(key) == "id"), None)
            if not link:
                continue
            part = self._links[link][1]
            if part in seen:
                raise ValueError("two sheets share one part")
            seen.add(part)
            sheet = Sheet([], _unescaped(entry.get("name", "")))
            visible = entry.get("state", "visible") == "visible"
            yield sheet, self._rows(sheet, part) if visible else None

    def _shared(self, part: str) -> Iterator[str]:
        for _, element in self._archive.stream(part) if part in self._archive else ():
            if local(element.tag) == "si":
                yield _text(element)
                element.clear()

    def _number_styles(self, part: str) -> Iterator[Unreadable | None]:
        if part not in self._archive:
            return
        styles, codes = self._archive.tree(part), dict(BUILTIN_FORMATS)
        for custom in styles.iterfind("{*}numFmts/*"):
            codes[int(custom.get("numFmtId", 0))] = custom.get("formatCode", "")
        numbers = [int(style.get("numFmtId", 0)) for style in styles.iterfind("{*}cellXfs/*")]
        meanings = {number: number_meaning(number, codes.get(number)) for number in set(numbers)}
        yield from map(meanings.get, numbers)

    def _rows(self, sheet: Sheet, part: str) -> Iterator[Row]:
        number = 0
        for _, element in self._archive.stream(part):
            if element.tag.endswith("}row") and "drawing" not in element.tag.lower():
                number = int(float(element.get("r") or number + 1))
                if cells := self._cells(element):
                    if element.get("hidden") in _TRUE:
                        sheet.hidden_rows.add(number)
                    yield Row(number, cells)
                element.clear()
            elif element.tag.endswith("}mergeCell"):
                left, top, _, bottom = range_boundaries(element.get("ref", ""))
                if left and top and bottom:
                    sheet.merged.append((top, bottom, left - 1))

    def _cells(self, row: Element) -> dict[int, Cell]:
        cells, column = {}, 0
        for element in row:
            place = element.get("r", "").rstrip("0123456789")
            column = column_index_from_string(place) if place else column + 1
            if (cell := self._cell(element)) != "":
                cells[column - 1] = cell
        return cells

    def _cell(self, element: Element) -> Cell:
        kind, parts = element.get("t", "n"), {local(part.tag): part for part in element}
        if kind == "inlineStr" and "is" in parts:
            return _text(parts["is"])
        value = parts["v"].text if "v" in parts else None
        if not value:
            return UNSAVED if "f" in parts and kind != "str" else ""
        if kind == "s":
            return self._texts[int(value)]
        if kind == "b":
            stand_in = "f" in parts and self._zeros_are_stand_ins
            return "TRUE" if value in _TRUE else UNSAVED if stand_in else "FALSE"
        if kind != "n":
            return {"e": error_cell(value), "d": DATE}.get(kind) or tidy(_unescaped(value))
        number = int(value) if value.isdecimal() and len(value) < 300 else float(value)
        if not number and "f" in parts and self._zeros_are_stand_ins:
            return UNSAVED
        style = int(element.get("s") or 0)
        meaning = self._styles[style] if 0 <= style < len(self._styles) else None
        return meaning or (number if abs(number) < 1e300 else math.inf)


def _text(element: Element) -> str:
    """Plain or in runs of several fonts, but without the readings that are set above it."""
    runs = [element, *(child for child in element if local(child.tag) == "r")]
    pieces = (part.text or "" for run in runs for part in run if local(part.tag) == "t")
    return tidy("".join(map(_unescaped, pieces)))


def _unescaped(text: str) -> str:
    """`_x000D_` is a carriage return. Each escape is one unit of UTF-16."""
    if "_x" not in text:
        return text

    def decoded(run: re.Match[str]) -> str:
        return bytes.fromhex(re.sub("[_x]", "", run[0])).decode("utf-16-be", "replace")

    return re.sub(r"\r\n?", "\n", _ESCAPES.sub(decoded, text))
