"""A table of the items for sale, with their supplies and reserve prices."""

import re
from collections.abc import Callable
from typing import Any

from mechanisms import Problem
from truthlot.formats.draft import ItemList
from truthlot.formats.limits import ReadLimits, within
from truthlot.formats.messages import Faults, fault, quote, some
from truthlot.formats.options import Decimal
from truthlot.formats.sheets.grid import Cell, Row, Sheet, Unreadable, name_of, text_of
from truthlot.formats.tables.headings import (
    any_item_role,
    heads_items,
    is_skipped,
    item_role,
    word_of,
    words_in,
)
from truthlot.formats.tables.numbers import Notation, is_quantity
from truthlot.formats.tables.rows import body_of, is_total_label
from truthlot.formats.tables.vocabulary import CEILINGS, ItemRole

_LONGEST_DESCRIPTION = 2000


def find_item_header(sheet: Sheet) -> int | None:
    """A title may be the one word `Items`, so the row with the most known headings wins."""
    top = sheet.rows[:100]
    known = [len(item_roles(row)) * heads_items(row) for row in top]
    if not any(known):
        return None
    start = known.index(max(known))
    # Further down a bare list, an everyday word is an item.
    listed = max(known) == 1 and not any(map(item_role, top[start].cells.values()))
    return None if listed and start and len(top[start].cells) == 1 else start


def item_roles(row: Row) -> set[ItemRole]:
    return {found[0] for found in map(any_item_role, row.cells.values()) if found}


def read_item_table(sheet: Sheet, decimal: Decimal | None, limits: ReadLimits) -> ItemList:
    start, warnings = find_item_header(sheet), []
    if start is None:
        header, rows = _bare_list_header(sheet), sheet.rows
        warnings.append("The list of items has no headings, so each row was read as one item.")
    else:
        header = sheet.rows[start]
        rows = body_of(sheet, start)
    within(len(rows), limits.items, "items")
    columns = _columns(sheet, header, rows, warnings)
    numeric = [columns[role] for role in ("supply", "reserve") if role in columns]
    cells = ((r.number, c, r.cells[c]) for r in rows for c in numeric if c in r.cells)
    notation, faults = Notation(sheet, cells, decimal), Faults()
    entries = [_entry(sheet, row, columns, notation, faults) for row in rows]
    faults.raise_any()
    if len(entries) > 2 and is_total_label(entries[-1]["id"]) and _adds_up(entries):
        warnings.append(f"Row {rows[-1].number} is a total, and was not read as an item.")
        entries.pop()
    unstated = [quote(entry["id"]) for entry in entries if "supply" not in entry]
    if "supply" in columns and unstated:
        warnings.append(f"A blank supply was read as one unit: {some(unstated)}.")

    def locate(problem: Problem) -> Problem:
        match problem.path:
            case ("items", int(position), "id" | "supply" | "reserve" as role):
                message = re.sub(
                    r"items\[(\d+)\]$", lambda at: f"row {rows[int(at[1])].number}", problem.message
                )
                subject = f"the {role} " if message.startswith(("should", "String")) else ""
                place = sheet.place(rows[position].number, columns.get(role))
                return Problem((place,), subject + message.removeprefix("String "))
        return problem

    if cut := [quote(entry["id"]) for entry in entries if _cut_short(entry)]:
        warnings.append(f"Descriptions were cut to {_LONGEST_DESCRIPTION} letters: {some(cut)}.")
    heading = header.cells.get(columns.get("reserve", -1), "")
    ceiling = str(heading) if "".join(words_in(heading)) in CEILINGS else None
    return ItemList(entries, locate, warnings + notation.warnings, ceiling)


def _cut_short(entry: dict[str, Any]) -> bool:
    if len(entry.get("description", "")) <= _LONGEST_DESCRIPTION:
        return False
    entry["description"] = entry["description"][:_LONGEST_DESCRIPTION]
    return True


def _words(cell: Cell) -> str:
    """A description is only shown, so nothing in it stops the reader."""
    text = "" if isinstance(cell, Unreadable) else text_of(cell)
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]+", " ", text.replace("\r\n", "\n"))


def _bare_list_header(sheet: Sheet) -> Row:
    if not sheet.rows or any(row.cells.keys() != {0} for row in sheet.rows):
        place = sheet.place(sheet.rows[0].number) if sheet.rows else None
        raise fault(
            place, "a list of items needs the heading item, and may have supply and reserve"
        )
    return Row(0, {0: "item"})


def _columns(
    sheet: Sheet, header: Row, rows: list[Row], warnings: list[str]
) -> dict[ItemRole, int]:
    ranked = sorted(
        (found, c) for c, cell in header.cells.items() if (found := any_item_role(cell))
    )
    columns: dict[ItemRole, int] = {}
    for (role, rank), column in ranked:
        first = columns.setdefault(role, column)
        rivals = first != column and any_item_role(header.cells[first]) == (role, rank)
        if rivals and role != "description":
            both = f"{quote(header.cells[first])} and {quote(header.cells[column])}"
            raise fault(
                sheet.place(header.number, column),
                f"{both} could each be the {role}; put # before the heading to pass over",
            )
    spare = {c for c, cell in header.cells.items() if not is_skipped(cell)} - {*columns.values()}
    incomplete = not {"supply", "reserve"} <= columns.keys()
    for row in rows:
        for column, cell in row.cells.items():
            unheaded = column not in header.cells and column > columns["id"]
            doubtful = column in spare and incomplete and not _harmless(header, column)
            if (unheaded or doubtful) and is_quantity(cell):
                raise fault(
                    sheet.place(row.number, column),
                    "this number's column is headed neither supply nor reserve; "
                    "rename it, or put # before its heading to pass over it",
                )
    if spare:
        names = some([quote(header.cells[column]) for column in sorted(spare)])
        warnings.append(f"These columns of the list of items were not read: {names}.")
    return columns


def _harmless(header: Row, column: int) -> bool:
    heading = header.cells[column]
    names = (any_item_role(heading) or ("",))[0] in ("id", "description")
    noted = word_of(heading) in ("no", "nr", "row", "note", "notes")
    return bool(item_role(heading)) or names or noted


def _entry(
    sheet: Sheet, row: Row, columns: dict[ItemRole, int], notation: Notation, faults: Faults
) -> dict[str, Any]:
    entry: dict[str, Any] = {}
    readers: dict[str, Callable[[Cell], object]] = {
        "id": name_of,
        "supply": notation.quantity,
        "reserve": notation.amount,
    }
    readers["description"] = _words
    for role, column in columns.items():
        try:
            if column in row.cells:
                entry[role] = readers[role](row.cells[column])
            elif role == "id":
                raise ValueError("the item has no name")
        except ValueError as error:
            faults.add(fault(sheet.place(row.number, column), str(error)))
    return entry


def _adds_up(entries: list[dict[str, Any]]) -> bool:
    *items, last = entries
    stated = [role for role in ("supply", "reserve") if role in last]
    return bool(stated) and all(
        abs(last[role] - sum(item.get(role, role == "supply") for item in items))
        <= 1e-6 * last[role]
        for role in stated
    )
