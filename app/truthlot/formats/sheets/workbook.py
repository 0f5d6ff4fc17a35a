"""Reads xlsx through openpyxl's streaming parser.

`load_workbook` would do, but it fills in every blank cell and merged range, so that a tiny file
can ask for billions of cells. It also cannot tell a formula with no saved value from a blank.
"""

import io
import math
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, time, timedelta
from typing import Any

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
from openpyxl.utils import range_boundaries
from openpyxl.worksheet._reader import WorkSheetParser
from openpyxl.xml.constants import ARC_STYLE, SHEET_MAIN_NS
from openpyxl.xml.functions import fromstring, iterparse

from mechanisms import InputError
from truthlot.formats.limits import ReadLimits, within
from truthlot.formats.messages import fault
from truthlot.formats.sheets.grid import Cell, Row, Sheet, Unreadable, tidy

_ROW, _MERGE, _FORMULA = (f"{{{SHEET_MAIN_NS}}}{tag}" for tag in ("row", "mergeCell", "f"))
_MOST_PARTS = 10_000
_DATE = Unreadable("a date or time; format it as a number or as text, and type it again")
_PERCENTAGE = Unreadable("a percentage; format it as a plain number")
_UNSAVED = Unreadable("a formula with no saved value; recalculate and save it in a spreadsheet")
_BUILT_IN_ASIAN_DATES = {*range(27, 37), *range(50, 59)}


def read_workbook(data: bytes, limits: ReadLimits) -> tuple[list[Sheet], list[str]]:
    """The visible sheets that hold anything, and the names of the hidden ones."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return _Workbook(_unpacked(data, limits), limits).sheets()
    except (InputError, MemoryError):
        raise
    except Exception:
        # A damaged file can make zipfile, the XML parser or openpyxl raise nearly anything.
        raise fault(None, "this workbook is damaged or cut short; save it again as .xlsx") from None


def _unpacked(data: bytes, limits: ReadLimits) -> io.BytesIO:
    """An uncompressed copy, made in small steps, so that no part can outgrow its stated size."""
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as archive, zipfile.ZipFile(copy, "w") as plain:
        names = set(archive.namelist())
        if "content.xml" in names:
            raise fault(None, "this is an OpenDocument (.ods) file; save it as .xlsx or CSV")
        if not any(name.startswith("xl/") for name in names) or "xl/workbook.bin" in names:
            raise fault(None, "this archive is no .xlsx workbook; unpack it, or save it as .xlsx")
        within(len(names), _MOST_PARTS, "parts in the workbook")
        parts = [archive.getinfo(name) for name in names if name.endswith((".xml", ".rels"))]
        size = sum(part.file_size for part in parts)
        within(size, limits.unpacked_bytes, "bytes in the unpacked workbook")
        # An element costs far more memory than the few bytes that the shortest one takes.
        elements, most_elements = 0, limits.unpacked_bytes // 12
        for part in parts:
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile
            with archive.open(part) as source, plain.open(part.filename, "w") as target:
                while chunk := source.read(2**16):
                    elements += chunk.count(b"<") - chunk.count(b"</")
                    within(elements, most_elements, "XML elements in the workbook")
                    target.write(chunk)
    return copy


class _Workbook:
    def __init__(self, file: io.BytesIO, limits: ReadLimits) -> None:
        self._limits = limits
        self._reader: Any = ExcelReader(file, read_only=True, data_only=True, keep_links=False)
        self._reader.read_manifest()
        self._reader.read_strings()
        self._reader.read_workbook()
        self._styles = list(self._number_styles())
        # Some programs save 0 for every formula, and ask the spreadsheet to recalculate.
        settings = self._reader.archive.read(self._reader.parser.workbook_part_name)
        self._zeros_are_stand_ins = bool(re.search(rb'fullCalcOnLoad="(?:1|true)"', settings))
        self._rows = self._letters = 0

    def sheets(self) -> tuple[list[Sheet], list[str]]:
        visible, hidden, seen = [], [], set()
        for entry, link in self._reader.parser.find_sheets():
            if link.target in seen:
                raise ValueError("two sheets share one part")
            seen.add(link.target)
            if entry.state != "visible":
                hidden.append(entry.name)
            elif (sheet := self._sheet(entry.name, link.target)).rows:
                visible.append(sheet)
        return visible, hidden

    def _number_styles(self) -> Iterator[Unreadable | None]:
        """For each style, what it makes of a number, if that is no plain number."""
        with suppress(KeyError):
            styles = fromstring(self._reader.archive.read(ARC_STYLE))
            codes = dict(BUILTIN_FORMATS)
            for custom in styles.iterfind("{*}numFmts/*"):
                codes[int(custom.get("numFmtId", 0))] = custom.get("formatCode", "")[:255]
            meanings: dict[int, Unreadable | None] = dict.fromkeys(_BUILT_IN_ASIAN_DATES, _DATE)
            meanings |= {number: _meaning(code) for number, code in codes.items()}
            for style in styles.iterfind("{*}cellXfs/*"):
                yield meanings.get(int(style.get("numFmtId", 0)))

    def _sheet(self, name: str, part: str) -> Sheet:
        sheet = Sheet([], name)
        with self._reader.archive.open(part) as source:
            parser = WorkSheetParser(source, self._reader.shared_strings, data_only=True)
            for _, element in iterparse(source):
                if element.tag == _ROW:
                    self._add_row(sheet, element, *parser.parse_row(element))
                    element.clear()
                elif element.tag == _MERGE:
                    left, top, _, bottom = range_boundaries(element.get("ref"))
                    if left and top and bottom:
                        sheet.merged.append((top, bottom, left - 1))
        return sheet

    def _add_row(self, sheet: Sheet, element: Any, number: int, parsed: list[Any]) -> None:
        cells = {}
        for found, source in zip(parsed, element, strict=True):
            if (cell := self._cell(found, source.find(_FORMULA) is not None)) != "":
                cells[found["column"] - 1] = cell
        if cells:
            self._rows += 1
            within(self._rows, self._limits.rows, "rows")
            sheet.rows.append(Row(number, cells))
            if element.get("hidden") in ("1", "true"):
                sheet.hidden_rows.add(number)

    def _cell(self, found: dict[str, Any], formula: bool) -> Cell:
        value, kind, style = found["value"], found["data_type"], found["style_id"] or 0
        if value is None:
            return _UNSAVED if formula and kind != "str" else ""
        if formula and value == 0 and self._zeros_are_stand_ins:
            return _UNSAVED
        if isinstance(value, str):
            # Many cells can share one long text, which the unpacked size counts only once.
            self._letters += len(value)
            within(self._letters, self._limits.unpacked_bytes, "letters in the workbook")
            return Unreadable(f"the error {value[:20]!a}") if kind == "e" else tidy(value)
        if isinstance(value, bool):
            return str(value).upper()
        if isinstance(value, date | time | timedelta):
            return _DATE
        meaning = self._styles[style] if 0 <= style < len(self._styles) else None
        return meaning or (value if abs(value) < 1e300 else math.inf)


def _meaning(code: str) -> Unreadable | None:
    if "%" in re.sub(r'"[^"]*"|[\\_*].', "", code):
        return _PERCENTAGE
    return _DATE if is_date_format(code) else None
