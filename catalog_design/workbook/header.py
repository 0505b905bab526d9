"""Finds the table on a sheet, among titles and notes."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import islice

from catalog_design.model import Place
from catalog_design.workbook.bounds import MAX_HEADER_ROWS
from catalog_design.workbook.fields import Sheet
from catalog_design.workbook.files.grid import Grid, Row, Unreadable
from catalog_design.workbook.header_units import take_unit_row, take_units_above
from catalog_design.workbook.log import Log
from catalog_design.workbook.schema import JOINTS, NODES, SETTINGS
from catalog_design.workbook.table import Column, Table, column_for
from catalog_design.workbook.text import holds_numbers, name_of, nearest

_NOTE = re.compile(r"(#|//|\*|notes?\b).*|.*:.*|\S+( \S+){2,}", re.IGNORECASE)


def find_table(grid: Grid, sheet: Sheet, cases: Sequence[str], log: Log) -> Table | None:
    """None where the sheet holds no usable table; the log then says why."""
    table = _best_header(grid, sheet, cases)
    if missing := sheet.required - table.fields_found():
        _explain_missing(table, missing, log)
        return None
    table.rows = {number: row for number, row in grid.rows.items() if number > table.header_row}
    table.has_semicolons = grid.delimiter == ";"
    _check_header_cells(table, grid, log)
    _follow_merged_headers(table, grid)
    # A row of Joints may well name groups called chord and brace, and so equal its header.
    if sheet is not JOINTS:
        take_unit_row(table, log)
        header = grid.rows[table.header_row]
        table.rows = {number: row for number, row in table.rows.items() if row != header}
    take_units_above(table, grid, log)
    _drop_notes(table, log)
    _check_line_widths(table, grid, log)
    return table


def _best_header(grid: Grid, sheet: Sheet, cases: Sequence[str]) -> Table:
    """The first row with every required name and not only one; failing that, the nearest.

    If the row below it has more names still, the two are one header, which ends there.
    """

    def at(number: int) -> Table:
        return Table(sheet, grid.name, number, _columns(grid, number, sheet, cases))

    def known(table: Table) -> int:
        count = sum(bool(each.field or each.title in cases) for each in table.columns.values())
        return count if sheet.required <= table.fields_found() else 0

    tried = []
    for number in islice(grid.rows, MAX_HEADER_ROWS):
        if known(table := at(number)) > 1:
            return max(table, at(number + 1), key=known) if number + 1 in grid.rows else table
        tried.append(table)
    return max(
        tried, key=lambda each: (len(each.fields_found() & sheet.required), len(each.columns))
    )


def _columns(grid: Grid, number: int, sheet: Sheet, cases: Sequence[str]) -> dict[int, Column]:
    """A header of two rows has some of its names in the upper one, over an empty cell."""

    def read(row: Row) -> dict[int, Column]:
        texts = {at: name_of(cell) for at, cell in row.items() if not isinstance(cell, Unreadable)}
        return {at: column_for(text, sheet, cases) for at, text in texts.items()}

    own, above = read(grid.rows[number]), grid.rows.get(number - 1, {})
    if len(above) < 2 or not all(each.field or each.title in cases for each in own.values()):
        return own
    return dict(sorted((read(above) | own).items()))


def _explain_missing(table: Table, missing: set[str], log: Log) -> None:
    sheet = table.sheet
    names = ", ".join(f"'{each.name}'" for each in sheet.fields if each.name in missing)
    unknown = [column.title for column in table.columns.values() if not column.field]
    is_misspelt = all(nearest(name, unknown, 0.6) for name in missing)
    is_foreign = missing == sheet.required or len(table.fields_found()) < 2
    if sheet.shared_name and is_foreign and not is_misspelt:
        message = f"has no column {names}, so it is taken as your own sheet and left alone"
        log.warn(message, Place(table.name))
    elif table.fields_found() or is_misspelt:
        seen = f"; not understood: {', '.join(map(repr, unknown[:8]))}" if unknown else ""
        if sheet is NODES and missing == {"y"} and "z" in table.fields_found():
            seen = "; a plane structure lies in x and y, with y pointing up, so rename z to y"
        place = table.place(table.header_row, min(table.columns))
        log.fault(f"the header has no column {names}{seen}", place)
    else:
        log.fault(f"no header row was found; it needs the columns {names}", Place(table.name, "A1"))


def _check_header_cells(table: Table, grid: Grid, log: Log) -> None:
    for at, cell in grid.rows[table.header_row].items():
        if isinstance(cell, Unreadable):
            log.fault(f"this header {cell.reason}", table.place(table.header_row, at))
    above = (row for number, row in grid.rows.items() if number < table.header_row)
    if holds_numbers(cell for row in above for cell in row.values()):
        log.unread.append(f"the rows above the header of {table.name}")
    required = {at for at, each in table.columns.items() if each.field and each.field.required}
    for number, row in islice(grid.rows.items(), MAX_HEADER_ROWS):
        has_numbers = any(str(row.get(at, "")).lstrip("-")[:1].isdigit() for at in table.columns)
        if number < table.header_row and len(row) > 2 and required <= row.keys() and has_numbers:
            message = "this row stands above the header, so it is left out"
            log.warn(message, table.place(number, min(row)))


def _follow_merged_headers(table: Table, grid: Grid) -> None:
    """A header merged across columns belongs to the one of them that holds the values."""
    used = {at for row in table.rows.values() for at in row} if grid.spans else set()
    for span in grid.spans:
        if span.top <= table.header_row <= span.bottom and span.left in table.columns:
            filled = {at for at in used if span.left <= at <= span.right}
            if len(filled) == 1 and not filled & table.columns.keys():
                table.columns[filled.pop()] = table.columns.pop(span.left)


def _drop_notes(table: Table, log: Log) -> None:
    """A line of text alone in its row is a note, unless it is a name that other rows have too."""
    first = min(table.columns)
    names = Counter(row.get(first) for row in table.rows.values() if len(row) > 1)
    for number, row in [each for each in table.rows.items() if len(each[1]) == 1]:
        ((at, cell),) = row.items()
        is_beside = at not in table.columns
        is_note = at == first and table.sheet is not SETTINGS and cell not in names
        if isinstance(cell, str) and _NOTE.fullmatch(cell) and (is_beside or is_note):
            log.warn(f"'{cell[:60]}' is taken as a note and left out", table.place(number, at))
            del table.rows[number]


def _check_line_widths(table: Table, grid: Grid, log: Log) -> None:
    """In a CSV file, a decimal comma without quotes moves every value after it."""
    width = grid.widths.get(table.header_row)
    if width is None:
        return
    uneven = len({grid.widths[number] for number in table.rows}) > 1
    for number, row in table.rows.items():
        if grid.widths[number] > width and (uneven or max(row) >= width):
            log.fault(
                f"this line has {grid.widths[number]} fields and the header {width}; "
                "put quotes around a value that holds the separator, such as a decimal comma",
                table.place(number, width),
            )
