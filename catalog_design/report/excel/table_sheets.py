"""A table as a sheet of its own."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from catalog_design.model import InputSheet
from catalog_design.report.excel import cells
from catalog_design.report.excel.sheet_rows import WIDEST, Column, rows_xml, sealed_bytes
from catalog_design.report.tables.table import Table

__all__ = ["sealed_bytes", "set_up_input", "set_up_table", "sheet_parts"]

# In characters.
_PORTRAIT_WIDTH, _MOST_ON_A_PAGE = 112, 230
# A bold word is wider than as many digits, and must never be broken.
_BOLD = 1.25
_UNIT = re.compile(r"\[([^\[\]]+)\]$")


@dataclass(frozen=True)
class SheetPart:
    """As much of a table as a sheet holds. `note` says which, unless that is all of it."""

    name: str
    table: Table
    note: str = ""


def sheet_parts(name: str, table: Table) -> Iterator[SheetPart]:
    """Each has the header, and the first column, which names the rows."""
    if not table:
        return
    first, *others = table
    count, tall, wide = len(table[first]), cells.MOST_ROWS - 1, cells.MOST_COLUMNS - 1
    if count <= tall and len(others) <= wide:
        yield SheetPart(name, table)
        return
    starts = product(range(0, len(others) or 1, wide), range(0, count, tall))
    for number, (left, top) in enumerate(starts, 1):
        own, headers = name if number == 1 else f"{name} ({number})", others[left : left + wide]
        held = f"rows {top + 1:,} to {min(top + tall, count):,} of {count:,}"
        if len(others) > wide:
            held += f", in the columns '{headers[0]}' to '{headers[-1]}'"
        part = {header: table[header][top : top + tall] for header in (first, *headers)}
        yield SheetPart(own, part, f"{name} is too large for one sheet. '{own}' has its {held}.")


def set_up_table(sheet: Worksheet, table: Table, target: float) -> str:
    """Returns the rows under the header, for `sealed_bytes`."""
    columns = [Column(header, values) for header, values in table.items()]
    _choose_decimals(columns)
    for index, column in enumerate(columns, 1):
        letter = get_column_letter(index)
        body = f"{letter}2:{letter}{len(column.values) + 1}"
        if "utilisation" in column.header.casefold():
            column.decimals = 3
            cells.colour_utilisation(sheet, body, target)
        elif column.header == "result":
            cells.mark_failures(sheet, body, "equal", '"fails"')
    return _set_up(sheet, columns)


def set_up_input(sheet: Worksheet, given: InputSheet) -> str:
    """Likewise for a sheet of the model, whose numbers stay as they were typed."""
    columns = zip(*given.rows, strict=True)
    return _set_up(sheet, [Column(str(header), values, "exact") for header, *values in columns])


def _choose_decimals(columns: Sequence[Column]) -> None:
    """Columns of one unit share their decimals. Rows that name their own unit are left out."""
    mixed = any(column.header == "unit" for column in columns)
    by_unit: dict[str, list[Column]] = {}
    for column in columns:
        if (match := _UNIT.search(column.header)) or not mixed:
            by_unit.setdefault(match[1] if match else column.header, []).append(column)
    for alike in by_unit.values():
        decimals = _enough_decimals([number for column in alike for number in column.numbers])
        for column in alike:
            column.decimals = decimals


def _enough_decimals(numbers: list[float]) -> int:
    sizes = np.abs(np.array(numbers, float))
    largest = float(sizes.max(initial=0))
    most = cells.decimals_for(largest, 5 if largest >= 100 else 4)
    exact = (d for d in range(most) if (abs(sizes - sizes.round(d)) < cells.ROUND_OFF).all())
    return next(exact, most)


def _set_up(sheet: Worksheet, columns: Sequence[Column]) -> str:
    cells.write_header(sheet, 1, [(column.header, bool(column.numbers)) for column in columns])
    widths = [_width(column) for column in columns]
    cells.set_widths(sheet, widths)
    pairs = zip(columns, widths, strict=True)
    lines = max(cells.line_count(column.header, width - 2) for column, width in pairs)
    # A further line is left to the filter's buttons.
    cells.set_height(sheet, 1, cells.LINE_PT * (lines + 1))
    sheet.freeze_panes, sheet.print_title_rows = "B2", "1:1"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(widths))}{len(columns[0].values) + 1}"
    sheet.print_options.gridLines = True
    cells.set_up_page(sheet, landscape=sum(widths) > _PORTRAIT_WIDTH)
    sheet.page_setup.fitToWidth = math.ceil(sum(widths) / _MOST_ON_A_PAGE)
    if sheet.page_setup.fitToWidth > 1:
        sheet.print_title_cols = "A:A"
    return rows_xml(sheet, columns)


def _width(column: Column) -> float:
    word = max(map(len, column.header.split()), default=0)
    return min(WIDEST, max(column.longest, len(column.header) // 2 + 1, _BOLD * word)) + 3.0
