"""The report's first sheet, which answers the question on one printed page."""

from datetime import datetime

from openpyxl.cell.cell import Cell
from openpyxl.styles import Alignment, Font
from openpyxl.worksheet.worksheet import Worksheet

from catalog_design.report.excel import cells
from catalog_design.report.excel.pictures import Picture, place
from catalog_design.report.record import Record
from catalog_design.report.tables.design import group_table
from catalog_design.report.wording import facts, headline, reservations
from catalog_design.verify.verdict import Verdict
from catalog_design.version import VERSION

_COLUMNS = {
    "group": 21.0,
    "section": 25.0,
    "material": 11.0,
    "mass [kg]": 12.0,
    "utilisation": 13.0,
    "governing check": 28.0,
}
_PICTURE_PX = 760
_MOST_GROUPS, _MOST_WARNINGS = 30, 3
_NUMBER_FORMATS = {"mass [kg]": "0.0", "utilisation": "0.000"}
_SEE_NOTES = "Notes has the assumptions, and what lies outside the scope of the program."
_TITLE = Font(name="Calibri", size=18, bold=True, color=cells.NAVY)


def write_summary(sheet: Worksheet, record: Record, picture: Picture | None) -> None:
    cells.set_widths(sheet, _COLUMNS.values())
    _write_head(sheet, record)
    row = _write_facts(sheet, _write_reservations(sheet, 4, record), record) + 1
    if picture is not None:
        row += place(sheet, row, picture, _PICTURE_PX)
    if record.verdict is not None:
        row = _write_groups(sheet, row, record.verdict) + 1
    _write_across(sheet, row, 1, _SEE_NOTES)
    blank = "_" * 24
    signatures = _write_across(
        sheet, row + 2, 1, f"Prepared {blank}  Checked {blank}  Date {blank}"
    )
    signatures.font = cells.SMALL
    sheet.sheet_view.showGridLines = False
    sheet.print_area = f"A1:F{row + 2}"
    cells.set_up_page(sheet, landscape=False, pages=1)


def _write_head(sheet: Worksheet, record: Record) -> None:
    _write_across(sheet, 1, 1, record.title, size=20).font = _TITLE
    made = f"catalog-design {VERSION}, {record.command} {record.source.name}"
    _write_across(sheet, 2, 1, f"{made}, {datetime.now():%Y-%m-%d %H:%M}").font = cells.SMALL
    colour = cells.GREEN if record.passed else cells.RED
    if record.status == "unknown" or record.carries_less:
        colour = cells.AMBER
    verdict = _write_across(sheet, 3, 1, headline(record), size=13)
    verdict.font, verdict.fill = cells.HEADING, cells.fill(colour)
    verdict.alignment = Alignment(vertical="center", wrap_text=True, horizontal="left", indent=1)
    cells.set_height(sheet, 3, (sheet.row_dimensions[3].height or 0) + 10)


def _write_reservations(sheet: Worksheet, first: int, record: Record) -> int:
    """Directly under the verdict, with a gap below. Returns the next free row."""
    lines = reservations(record)
    for row, (label, text) in enumerate(lines, first):
        _write_label(sheet, row, label).fill = cells.fill(cells.AMBER)
        _write_across(sheet, row, 2, text).fill = cells.fill(cells.AMBER)
    cells.set_height(sheet, first + len(lines), 6)
    return first + len(lines) + 1


def _write_facts(sheet: Worksheet, row: int, record: Record) -> int:
    """Returns the next free row."""
    numbers = (("Mass [kg]", record.mass, "0.00"), ("Utilisation", record.utilisation, "0.000"))
    for label, value, number_format in numbers:
        if value is not None:
            _write_label(sheet, row, label)
            cell = cells.put(sheet, row, 2, value)
            cell.font, cell.alignment, cell.number_format = cells.BOLD, cells.WRAPPED, number_format
            row += 1
    lines = [(label, text) for label, text in facts(record) if label != "Mass"]
    lines += [("Warning", warning) for warning in record.warnings[:_MOST_WARNINGS]]
    if len(record.warnings) > _MOST_WARNINGS:
        lines.append(("Warning", f"Notes has {len(record.warnings) - _MOST_WARNINGS} more."))
    for index, (label, text) in enumerate(lines, row):
        _write_label(sheet, index, label)
        _write_across(sheet, index, 2, text)
    return row + len(lines)


def _write_groups(sheet: Worksheet, row: int, verdict: Verdict) -> int:
    """Returns the next free row."""
    table, count = group_table(verdict), len(verdict.design)
    shown = min(count, _MOST_GROUPS)
    cells.write_header(sheet, row, [(header, header in _NUMBER_FORMATS) for header in _COLUMNS])
    for column, header in enumerate(_COLUMNS, 1):
        alignment = cells.aligned(header in _NUMBER_FORMATS)
        alignment.shrinkToFit = True
        for index, value in enumerate(table.get(header, [None] * count)[:shown], row + 1):
            cell = cells.put(sheet, index, column, value)
            cell.border, cell.number_format = cells.RULED, _NUMBER_FORMATS.get(header, "General")
            cell.alignment = alignment
    target = verdict.structure.model.settings.target_utilisation
    cells.colour_utilisation(sheet, f"E{row + 1}:E{row + shown}", target)
    if count > shown:
        _write_across(sheet, row + shown + 1, 1, f"Group results has {count - shown} more groups.")
    return row + shown + 1 + (count > shown)


def _write_label(sheet: Worksheet, row: int, label: str) -> Cell:
    cell = cells.put(sheet, row, 1, label)
    cell.font, cell.alignment = cells.BOLD, cells.WRAPPED
    return cell


def _write_across(sheet: Worksheet, row: int, column: int, text: str, size: float = 11) -> Cell:
    """From a column to the right edge. Merged cells do not find their own height."""
    cell = cells.put(sheet, row, column, text)
    cell.alignment = cells.WRAPPED
    sheet.merge_cells(start_row=row, end_row=row, start_column=column, end_column=len(_COLUMNS))
    width = sum(list(_COLUMNS.values())[column - 1 :]) * 11 / size
    cells.set_height(sheet, row, 1.37 * size * cells.line_count(text, width))
    return cell
