"""An empty workbook with every sheet and column, explained in comments."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from catalog_design.model.catalogs import BUILTIN_CATALOGS, GRADES
from catalog_design.workbook.fields import Field, Sheet
from catalog_design.workbook.files.grid import address
from catalog_design.workbook.schema import GROUPS, SETTING_FIELDS, SETTINGS, SHEETS

_LAST_ROW = 2000
_PORTRAIT_CHARACTERS = 100
_OPTIONAL_COLOURS, _REQUIRED_COLOURS = ("000000", "DDE5EE"), ("FFFFFF", "1F3A5F")
_SUGGESTED = {
    (GROUPS.name, "catalog"): BUILTIN_CATALOGS,
    (GROUPS.name, "material"): tuple(GRADES),
    ("Nodes", "support"): ("pinned", "roller", "fixed"),
    ("Limits", "direction"): ("x", "y", "z", "x y", "x y z"),
    ("Masses", "direction"): ("x", "y", "z", "x y", "x y z"),
}
_HOW_TO = (
    ("Start", "Fill in Nodes, Members, Groups, Cases, Loads and Combinations. A plate has Rings in "
     "place of Nodes and Members. Other sheets may stay empty."),
    ("Columns", "Point at a header to read about it. Dark headers are required. Change a unit by "
     "editing its brackets."),
    ("Run", "catalog-design optimize MODEL.xlsx"),
)  # fmt: skip


def write_template(path: Path) -> None:
    import openpyxl
    from openpyxl.styles import Alignment

    book = openpyxl.Workbook()
    book.remove(book.worksheets[0])
    guide = [("topic", "what to do"), *_HOW_TO, *((sheet.name, sheet.help) for sheet in SHEETS)]
    for row in _add_sheet(book, "Read me", guide).iter_rows():
        for cell in row:
            cell.alignment = Alignment(wrap_text=True, vertical="top")
    for sheet in SHEETS:
        (_add_settings if sheet is SETTINGS else _add_columns)(book, sheet)
    book.save(path)


def _add_sheet(book: Any, name: str, rows: Sequence[Sequence[object]]) -> Any:
    page = book.create_sheet(name)
    for row in rows:
        page.append(row)
    widths = [min(max(len(str(cell.value)) for cell in column) + 3, 70) for column in page.columns]
    for cell, width in zip(page[1], widths, strict=True):
        page.column_dimensions[cell.column_letter].width = width
        _paint_header(cell, *_OPTIONAL_COLOURS)
    page.freeze_panes, page.print_title_rows = "A2", "1:1"
    page.page_setup.orientation = "landscape" if sum(widths) > _PORTRAIT_CHARACTERS else "portrait"
    page.page_setup.fitToHeight, page.sheet_properties.pageSetUpPr.fitToPage = 0, True
    return page


def _paint_header(cell: Any, ink: str, paper: str) -> None:
    from openpyxl.styles import Font, PatternFill

    cell.font = Font(name="Calibri", size=11, bold=True, color=ink)
    cell.fill = PatternFill("solid", fgColor=paper)


def _add_settings(book: Any, sheet: Sheet) -> None:
    fields = SETTING_FIELDS.fields
    rows = [(each.header, each.default if each.name == "format" else None) for each in fields]
    page = _add_sheet(book, sheet.name, [("setting", "value"), *rows])
    page.column_dimensions["B"].width = 40
    for number, each in enumerate(fields, start=1):
        _explain(page[address(number, 0)], each)
        _offer(page, address(number, 1), each, ())


def _add_columns(book: Any, sheet: Sheet) -> None:
    page = _add_sheet(book, sheet.name, [[each.header for each in sheet.fields]])
    for number, each in enumerate(sheet.fields):
        cell = page[address(0, number)]
        _explain(cell, each, sheet.help if number == 0 else "")
        column = page.column_dimensions[cell.column_letter]
        column.width = max(column.width, 20 if each.name == "section" else 14)
        if each.required:
            _paint_header(cell, *_REQUIRED_COLOURS)
        if each.kind == "name":
            # Excel would turn a name such as 1-2 into a date.
            column.number_format = "@"
        cells = f"{address(1, number)}:{address(_LAST_ROW, number)}"
        _offer(page, cells, each, _SUGGESTED.get((sheet.name, each.name), ()))


def _explain(cell: Any, field: Field, preface: str = "") -> None:
    from openpyxl.comments import Comment

    text = "\n".join(filter(None, (preface, field.description.replace("`", "'"))))
    cell.comment = Comment(text, "catalog-design", height=60 + len(text) // 2, width=320)


def _offer(page: Any, cells: str, field: Field, suggested: tuple[str, ...]) -> None:
    """A drop-down list. Only a field that takes nothing else refuses other entries."""
    from openpyxl.worksheet.datavalidation import DataValidation

    if words := field.choices if field.kind == "choice" else suggested:
        rule = DataValidation("list", formula1=f'"{",".join(words)}"', allow_blank=True)
        rule.showErrorMessage = field.kind == "choice"
        rule.add(cells)
        page.add_data_validation(rule)
