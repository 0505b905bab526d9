"""Writes a model's input into a report, so that the report is itself a model."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from catalog_design.model import CellValue, Design, InputSheet, Model
from catalog_design.workbook.schema import GROUPS
from catalog_design.workbook.table import column_for
from catalog_design.workbook.text import key, name_of

if TYPE_CHECKING:
    import openpyxl

_HEADER_COLOUR = "DDE5EE"
_WIDTH_SAMPLE = 200


def add_model_sheets(book: "openpyxl.Workbook", model: Model, design: Design | None) -> None:
    """Appends the input sheets, with the design's sections in Groups. `book` may be write-only.

    Raises ValueError if the book already has a sheet by one of their names.
    """
    taken = {key(name) for name in book.sheetnames}
    for sheet in model.sheets:
        if key(sheet.name) in taken:
            raise ValueError(f"the sheet name '{sheet.name}' belongs to the model's input")
        filled = (
            _with_sections(sheet, model, design) if design and sheet.name == GROUPS.name else sheet
        )
        add_sheet(book, filled.name, filled.rows)


def add_sheet(book: "openpyxl.Workbook", name: str, rows: Sequence[Sequence[CellValue]]) -> Any:
    """A sheet with a frozen header, on which text stays text."""
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font, PatternFill
    from openpyxl.utils import get_column_letter

    def text(value: str) -> Any:
        cell = WriteOnlyCell(sheet, value)
        cell.data_type = "s"
        return cell

    sheet = book.create_sheet(name)
    sheet.freeze_panes, sheet.print_title_rows = "A2", "1:1"
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    for number, column in enumerate(zip(*rows[:_WIDTH_SAMPLE], strict=True), start=1):
        longest = max(len(value) if isinstance(value, str) else 8 for value in column)
        sheet.column_dimensions[get_column_letter(number)].width = min(longest + 3, 70)
    header = [text(str(value)) for value in rows[0]]
    for cell in header:
        cell.font, cell.fill = Font(bold=True), PatternFill("solid", fgColor=_HEADER_COLOUR)
    sheet.append(header)
    for row in rows[1:]:
        sheet.append(
            [
                text(value) if isinstance(value, str) and value[:1] in "=#" else value
                for value in row
            ]
        )
    return sheet


def _with_sections(sheet: InputSheet, model: Model, design: Design) -> InputSheet:
    header, *rows = (list(row) for row in sheet.rows)
    fields = [column_for(str(title), GROUPS).field for title in header]
    if GROUPS.by_name["section"] not in fields:
        fields.append(GROUPS.by_name["section"])
        header.append("section")
        rows = [[*row, None] for row in rows]
    group_at, section_at = (fields.index(GROUPS.by_name[name]) for name in ("group", "section"))
    chosen = {group.name: section.name for group, section in zip(model.groups, design, strict=True)}
    for row in rows:
        row[section_at] = chosen.get(name_of(row[group_at] or 0.0), row[section_at])
    return InputSheet(sheet.name, tuple(map(tuple, (header, *rows))))
