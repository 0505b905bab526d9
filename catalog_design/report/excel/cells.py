"""The cells, styles and page set-up that all sheets of the report share."""

import math
import re
import textwrap
from collections.abc import Iterable
from typing import Any, Literal

from openpyxl.cell.cell import Cell
from openpyxl.formatting.rule import ColorScale, FormatObject, Rule
from openpyxl.styles import Alignment, Border, Color, Font, PatternFill, Side
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from catalog_design.mechanics.checks import TOLERANCE
from catalog_design.report.tables.table import is_empty

NAVY, GREEN, AMBER, RED = "FF1F3552", "FFD5EBD3", "FFFCEBC2", "FFF8CBCB"
BOLD = Font(name="Calibri", size=11, bold=True)
HEADING = Font(name="Calibri", size=12, bold=True, color=NAVY)
SMALL = Font(name="Calibri", size=9, color="FF555555")
WRAPPED = Alignment(wrap_text=True, vertical="top", horizontal="left")
RULED = Border(bottom=Side("thin", color="FFD0D4DA"))
LINE_PT, A4 = 15, 9
ROUND_OFF = 1e-9

_HEADER_FONT = Font(name="Calibri", size=11, bold=True, color="FFFFFFFF")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# Excel's limits.
MOST_ROWS, MOST_COLUMNS, _MOST_PAGE_BREAKS = 1_048_576, 16_384, 1_023
_LONGEST_TEXT, TALLEST_ROW_PT = 32_767, 409
_CUT = " [CUT: a cell holds no more. The input, or else the JSON result, has the whole text.]"


def fill(colour: str) -> PatternFill:
    return PatternFill("solid", start_color=colour, end_color=colour)


def storable(value: Any) -> Any:
    """The value as a workbook can hold it, or None for an empty cell."""
    if isinstance(value, float) and math.isfinite(value):
        return float(value)
    if is_empty(value):
        return None
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return value if math.isfinite(value) else "unbounded"
    return _fitted(_NOT_IN_XML.sub(" ", str(value)))


def _fitted(text: str) -> str:
    """Excel counts in the units of UTF-16, of which a character may take two."""
    if (
        2 * len(text) <= _LONGEST_TEXT
        or len(units := text.encode("utf-16-le")) <= 2 * _LONGEST_TEXT
    ):
        return text
    return units[: 2 * (_LONGEST_TEXT - len(_CUT))].decode("utf-16-le", "ignore") + _CUT


def without_round_off(number: float) -> float:
    """It would show as -0.00, or as a row of zeros."""
    return 0.0 if abs(number) < ROUND_OFF else number


def put(sheet: Worksheet, row: int, column: int, value: Any) -> Cell:
    """Text stays text, even if it reads like a formula or an error."""
    cell = sheet.cell(row, column, storable(value))
    assert isinstance(cell, Cell)
    if cell.data_type in ("f", "e"):
        cell.data_type, cell.quotePrefix = "s", True
    return cell


def decimals_for(size: float, significant: int) -> int:
    wanted = significant - 1 - math.floor(math.log10(size)) if 0 < size < math.inf else 0
    return min(max(wanted, 0), 6)


def number_format(decimals: int) -> str:
    return "0." + "0" * decimals if decimals else "0"


def aligned(right: bool, wrap: bool = False) -> Alignment:
    """Text is indented, to stand clear of the numbers on its left."""
    return Alignment("right" if right else "left", "top", wrap_text=wrap, indent=0 if right else 1)


def write_header(sheet: Worksheet, row: int, numeric: Iterable[tuple[str, bool]]) -> None:
    """Each header stands over its values: to the right if they are numbers."""
    for column, (header, right) in enumerate(numeric, 1):
        cell = put(sheet, row, column, header)
        cell.font, cell.fill = _HEADER_FONT, fill(NAVY)
        cell.alignment = aligned(right, wrap=True)


def colour_utilisation(sheet: Worksheet, cells: str, target: float) -> None:
    mark_failures(sheet, cells, "greaterThan", repr(target * (1 + TOLERANCE)))
    stops = [FormatObject("num", share * target) for share in (0, 0.6, 1)]
    scale = ColorScale(stops, [Color(colour) for colour in ("FFDCE9F7", GREEN, "FFFBDFA5")])
    sheet.conditional_formatting.add(cells, Rule("colorScale", colorScale=scale))


def mark_failures(
    sheet: Worksheet, cells: str, operator: Literal["equal", "greaterThan"], value: str
) -> None:
    style = DifferentialStyle(font=Font(bold=True, color="FFC00000"), fill=fill(RED))
    rule = Rule("cellIs", operator=operator, formula=[value], stopIfTrue=True, dxf=style)
    sheet.conditional_formatting.add(cells, rule)


def set_widths(sheet: Worksheet, widths: Iterable[float]) -> None:
    for column, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(column)].width = width


def set_height(sheet: Worksheet, row: int, points: float) -> None:
    sheet.row_dimensions[row].height = min(points, TALLEST_ROW_PT)


def break_page(sheet: Worksheet, row: int) -> bool:
    """Begin a page at this row, unless the sheet has all the breaks that Excel allows."""
    if has_room := len(sheet.row_breaks.brk) < _MOST_PAGE_BREAKS:
        sheet.row_breaks.append(Break(row - 1))
    return has_room


def line_count(text: str, width: float) -> int:
    """A column's width counts digits, which are wider than most letters."""
    return max(1, len(textwrap.wrap(text, max(1, int(1.08 * width)))))


def set_up_page(sheet: Worksheet, landscape: bool, pages: int = 0) -> None:
    """One page wide and, unless `pages` says otherwise, as long as it needs."""
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    setup, margins = sheet.page_setup, sheet.page_margins
    setup.orientation = "landscape" if landscape else "portrait"
    setup.fitToWidth, setup.fitToHeight = 1, pages
    margins.left = margins.right = 0.6
    margins.top = margins.bottom = 0.8
    margins.header = margins.footer = 0.4
