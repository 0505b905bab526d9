"""Cells, their styles, and a table as a sheet."""

import math
import re
import textwrap
from typing import Any, Literal

from openpyxl.cell.cell import Cell
from openpyxl.formatting.rule import ColorScale, FormatObject, Rule
from openpyxl.styles import Alignment, Border, Color, Font, PatternFill, Side
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from catalog_design.mechanics.checks import TOLERANCE
from catalog_design.report.table import Table, is_empty

NAVY = "1F3552"
BOLD = Font(name="Calibri", size=11, bold=True)
HEADING = Font(name="Calibri", size=12, bold=True, color=NAVY)
SMALL = Font(name="Calibri", size=9, color="555555")
WRAPPED = Alignment(wrap_text=True, vertical="top", horizontal="left")
RULED = Border(bottom=Side("thin", color="D0D4DA"))

_HEADER_FONT = Font(name="Calibri", size=11, bold=True, color="FFFFFF")
_INDENTED = Alignment(horizontal="left", indent=1, vertical="top")
_INDENTED_WRAPPED = Alignment(horizontal="left", indent=1, vertical="top", wrap_text=True)
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_WIDEST, _PORTRAIT_WIDTH, _MOST_ON_A_PAGE = 60, 105, 230
_ROUND_OFF = 1e-9


def fill(colour: str) -> PatternFill:
    return PatternFill("solid", start_color=colour, end_color=colour)


def put(sheet: Worksheet, row: int, column: int, value: Any) -> Cell:
    """Text stays text, even if it reads like a formula or an error."""
    cell = sheet.cell(row, column)
    assert isinstance(cell, Cell)
    if isinstance(value, str):
        cell.value = _NOT_IN_XML.sub(" ", value)
        if cell.data_type != "s":
            cell.data_type, cell.quotePrefix = "s", True
    elif isinstance(value, float) and math.isinf(value):
        cell.value = "unbounded"
    elif not is_empty(value):
        cell.value = value
    return cell


def number_format(size: float, significant: int = 4) -> str:
    decimals = significant - 1 - math.floor(math.log10(size)) if 0 < size < math.inf else 0
    return "0." + "0" * min(decimals, 6) if decimals > 0 else "0"


def write_header(sheet: Worksheet, row: int, headers: list[str], numeric: list[bool]) -> None:
    for column, (header, right) in enumerate(zip(headers, numeric, strict=True), 1):
        cell = put(sheet, row, column, header)
        cell.font, cell.fill = _HEADER_FONT, fill(NAVY)
        side, indent = ("right", 0) if right else ("left", 1)
        cell.alignment = Alignment(side, "top", wrap_text=True, indent=indent)


def write_table(sheet: Worksheet, table: Table, target: float, row: int = 1) -> list[float]:
    """Write headers and values from a row down, and return the width that each column needs."""
    numeric = [any(isinstance(v, int | float) and v == v for v in c) for c in table.values()]
    write_header(sheet, row, list(table), numeric)
    widths = []
    for column, (header, values) in enumerate(table.items(), 1):
        writer = _write_numbers if numeric[column - 1] else _write_texts
        longest = writer(sheet, row + 1, column, header, values)
        widths.append(min(_WIDEST, max(longest, *map(len, header.split()), 6)) * 1.1 + 2.5)
        letter = get_column_letter(column)
        cells = f"{letter}{row + 1}:{letter}{row + len(values)}"
        if "utilisation" in header.casefold():
            _colour_utilisation(sheet, cells, target)
        elif header == "result":
            _mark_failures(sheet, cells, "equal", '"fails"')
    return widths


def _write_numbers(sheet: Worksheet, row: int, column: int, header: str, values: list[Any]) -> int:
    """A column with a unit has one number of decimals; any other may mix quantities."""
    floats = [abs(value) for value in values if isinstance(value, float) and math.isfinite(value)]
    largest, has_unit = max(floats, default=0.0), header.endswith("]")
    shared = "0.000" if "utilisation" in header.casefold() else None
    if has_unit:
        exact = [d for d in range(3) if all(abs(v - round(v, d)) < _ROUND_OFF for v in floats)]
        shared = number_format(10.0 ** -exact[0], 1) if exact else number_format(largest, 5)
    for index, value in enumerate(values, row):
        if isinstance(value, float) and has_unit and abs(value) < _ROUND_OFF * max(largest, 1):
            value = 0.0
        if not is_empty(value):
            cell = put(sheet, index, column, value)
            if isinstance(value, float):
                cell.number_format = shared or number_format(abs(value))
    texts = (len(value) for value in values if isinstance(value, str))
    return max(8, len(f"{largest:.0f}") + 2, *texts)


def _write_texts(sheet: Worksheet, row: int, column: int, header: str, values: list[Any]) -> int:
    longest = max(len(str(value)) for value in values) if values else 0
    alignment = _INDENTED_WRAPPED if longest > _WIDEST else _INDENTED
    for index, value in enumerate(values, row):
        if not is_empty(value):
            put(sheet, index, column, value).alignment = alignment
    return longest


def _colour_utilisation(sheet: Worksheet, cells: str, target: float) -> None:
    _mark_failures(sheet, cells, "greaterThan", repr(target * (1 + TOLERANCE)))
    stops = [FormatObject("num", share * target) for share in (0, 0.6, 1)]
    scale = ColorScale(stops, [Color(colour) for colour in ("FFDCE9F7", "FFDDF0DA", "FFFBD38D")])
    sheet.conditional_formatting.add(cells, Rule("colorScale", colorScale=scale))


def _mark_failures(
    sheet: Worksheet, cells: str, operator: Literal["equal", "greaterThan"], value: str
) -> None:
    style = DifferentialStyle(font=Font(bold=True, color="C00000"), fill=fill("F8CBCB"))
    rule = Rule("cellIs", operator=operator, formula=[value], stopIfTrue=True, dxf=style)
    sheet.conditional_formatting.add(cells, rule)


def write_table_sheet(sheet: Worksheet, table: Table, target: float) -> None:
    widths = write_table(sheet, table, target)
    set_widths(sheet, widths)
    lines = max(line_count(header, width - 2) for header, width in zip(table, widths, strict=True))
    # The last line is left to the filter's buttons.
    sheet.row_dimensions[1].height = 15 * (lines + 1)
    sheet.freeze_panes = "B2"
    sheet.auto_filter.ref = sheet.dimensions
    sheet.print_title_rows = "1:1"
    sheet.print_options.gridLines = True
    set_up_page(sheet, landscape=sum(widths) > _PORTRAIT_WIDTH)
    sheet.page_setup.fitToWidth = math.ceil(sum(widths) / _MOST_ON_A_PAGE)


def set_widths(sheet: Worksheet, widths: list[float]) -> None:
    for column, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(column)].width = width


def line_count(text: str, width: float) -> int:
    return max(1, len(textwrap.wrap(text, max(1, int(width)))))


def set_up_page(sheet: Worksheet, landscape: bool, pages: int = 0) -> None:
    """A4, one page wide and, unless `pages` says otherwise, as long as it needs."""
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    setup, margins = sheet.page_setup, sheet.page_margins
    setup.orientation = "landscape" if landscape else "portrait"
    setup.paperSize, setup.fitToWidth, setup.fitToHeight = 9, 1, pages
    margins.left = margins.right = 0.6
    margins.top = margins.bottom = 0.8
    margins.header = margins.footer = 0.4
