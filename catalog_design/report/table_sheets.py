"""A table as a sheet of its own.

openpyxl sets the sheet up and writes its header. It needs seconds for the rows of a large model,
so those are made here as XML, and put into the saved workbook.
"""

import io
import math
import re
import zipfile
from collections.abc import Mapping
from functools import cache, partial
from html import escape
from typing import Any

from openpyxl.cell.cell import Cell
from openpyxl.styles import Alignment
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from catalog_design.report import cells
from catalog_design.report.table import Table

# In characters.
_WIDEST, _PORTRAIT_WIDTH, _MOST_ON_A_PAGE = 60, 112, 230
_ROUND_OFF = 1e-9
_UNIT = re.compile(r"\[([^\[\]]+)\]$")


def set_up_table(sheet: Worksheet, table: Table, target: float) -> str:
    """Returns the rows under the header, for `with_rows`."""
    columns = {header: list(map(cells.storable, values)) for header, values in table.items()}
    count = len(next(iter(columns.values())))
    numeric = {h: any(isinstance(v, int | float) for v in values) for h, values in columns.items()}
    cells.write_header(sheet, 1, numeric)
    decimals, written, widths = _decimals(columns), [], []
    for index, (header, values) in enumerate(columns.items(), 1):
        letter, longest = get_column_letter(index), _longest(values, decimals.get(header))
        heading = max(len(header) // 2 + 1, *(len(word) for word in header.split()))
        widths.append(min(_WIDEST, max(longest, heading)) + 3.0)
        alignment = cells.aligned(numeric[header], wrap=longest > _WIDEST)
        written.append(_column(sheet, letter, values, decimals.get(header), alignment))
        if "utilisation" in header.casefold():
            cells.colour_utilisation(sheet, f"{letter}2:{letter}{count + 1}", target)
        elif header == "result":
            cells.mark_failures(sheet, f"{letter}2:{letter}{count + 1}", "equal", '"fails"')
    _lay_out(sheet, dict(zip(columns, widths, strict=True)), count)
    rows = enumerate(zip(*written, strict=True), 2)
    return "".join(f'<row r="{number}">{"".join(row)}</row>' for number, row in rows)


def with_rows(workbook: bytes, rows: Mapping[Worksheet, str]) -> bytes:
    """The saved workbook, with each table's rows under its header."""
    sheets, buffer = {sheet.path.lstrip("/"): sheet for sheet in rows}, io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(workbook)) as saved,
        zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as whole,
    ):
        for name in saved.namelist():
            part = saved.read(name)
            if (sheet := sheets.get(name)) is not None:
                head, tail = part.decode().split("</sheetData>")
                extent = f'<dimension ref="{sheet.auto_filter.ref}"'
                head = re.sub(r'<dimension ref="[^"]*"', extent, head, count=1)
                part = f"{head}{rows[sheet]}</sheetData>{tail}".encode()
            whole.writestr(name, part)
    return buffer.getvalue()


def _decimals(columns: Table) -> dict[str, int]:
    """Columns of one unit share their decimals. Rows that name their own unit are left out."""
    units = {header: match[1] for header in columns if (match := _UNIT.search(header))}
    if "unit" not in columns:
        units = {header: header for header in columns} | units
    sizes: dict[str, set[float]] = {unit: {0.0} for unit in units.values()}
    for header, unit in units.items():
        sizes[unit].update(abs(value) for value in columns[header] if isinstance(value, float))
    by_unit = {unit: _enough_decimals(own) for unit, own in sizes.items()}
    ratios = {header: 3 for header in columns if "utilisation" in header.casefold()}
    return {header: by_unit[unit] for header, unit in units.items()} | ratios


def _enough_decimals(sizes: set[float]) -> int:
    largest = max(sizes)
    most = cells.decimals_for(largest, 5 if largest >= 100 else 4)
    exact = (d for d in range(most) if all(abs(s - round(s, d)) < _ROUND_OFF for s in sizes))
    return next(exact, most)


def _longest(values: list[Any], decimals: int | None) -> int:
    digits = max((abs(v) for v in values if isinstance(v, int | float)), default=0)
    texts = max((len(value) for value in values if isinstance(value, str)), default=0)
    return max(texts, len(f"-{digits:.{3 if decimals is None else decimals}f}"))


def _column(
    sheet: Worksheet, letter: str, values: list[Any], decimals: int | None, alignment: Alignment
) -> list[str]:
    style = cache(partial(_style, sheet, alignment))

    def cell(row: int, value: Any) -> str:
        if isinstance(value, str):
            text = f'<is><t xml:space="preserve">{escape(value, quote=False)}</t></is>'
            return f'<c r="{letter}{row}" s="{style(None)}" t="inlineStr">{text}</c>'
        if isinstance(value, float):
            own = cells.decimals_for(abs(value), 5) if decimals is None else decimals
            # Round-off would show as -0.00.
            value = 0.0 if -_ROUND_OFF < value <= 0 else float(value)
            return f'<c r="{letter}{row}" s="{style(own)}"><v>{value!r}</v></c>'
        return "" if value is None else f'<c r="{letter}{row}" s="{style(0)}"><v>{value}</v></c>'

    return [cell(row, value) for row, value in enumerate(values, 2)]


def _style(sheet: Worksheet, alignment: Alignment, decimals: int | None) -> int:
    """Registers the style of a number or, without decimals, of text that stays text if edited."""
    sample = Cell(sheet, 1, 1)
    sample.alignment, sample.quotePrefix = alignment, decimals is None
    if decimals is not None:
        sample.number_format = cells.number_format(decimals)
    return sample.style_id


def _lay_out(sheet: Worksheet, widths: dict[str, float], count: int) -> None:
    cells.set_widths(sheet, widths.values())
    lines = max(cells.line_count(header, width - 2) for header, width in widths.items())
    # A further line is left to the filter's buttons.
    cells.set_height(sheet, 1, cells.LINE_PT * (lines + 1))
    sheet.freeze_panes, sheet.print_title_rows = "B2", "1:1"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(widths))}{count + 1}"
    sheet.print_options.gridLines = True
    cells.set_up_page(sheet, landscape=sum(widths.values()) > _PORTRAIT_WIDTH)
    sheet.page_setup.fitToWidth = math.ceil(sum(widths.values()) / _MOST_ON_A_PAGE)
    if sheet.page_setup.fitToWidth > 1:
        sheet.print_title_cols = "A:A"
