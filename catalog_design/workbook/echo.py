"""The input as it was understood, in the user's own units, for the report to repeat."""

from collections.abc import Mapping

from catalog_design.model import CellValue, Design, InputSheet, Model, Section
from catalog_design.workbook.files.grid import Cell, Row, Unreadable
from catalog_design.workbook.formats import in_oldest_format
from catalog_design.workbook.schema import CATALOG, GROUPS, SHEETS
from catalog_design.workbook.table import Column, Table, column_for
from catalog_design.workbook.text import name_of
from catalog_design.workbook.units import unit_size


def input_sheets(
    tables: Mapping[str, Table], outside: Mapping[int, list[Section]]
) -> tuple[InputSheet, ...]:
    """`outside` holds the sections of each row of Catalog that points to a table elsewhere."""
    sheets = []
    tables = in_oldest_format(tables)
    for table in (tables[sheet.name] for sheet in SHEETS if sheet.name in tables):
        rows = (
            _with_outside_sections(table, outside)
            if table.sheet is CATALOG
            else list(table.rows.values())
        )
        positions = sorted(table.columns)
        body = [
            tuple(_plain(row.get(at)) for at in positions)
            for row in rows
            if row.keys() & table.columns
        ]
        if body:
            header = tuple(_header(table.columns[at]) for at in positions)
            sheets.append(InputSheet(table.sheet.name, (header, *body)))
    return tuple(sheets)


def model_sheets(model: Model, design: Design | None) -> list[InputSheet]:
    """The input with the design's sections in Groups, so that a report is itself a model."""
    return [
        _with_sections(sheet, model, design) if design and sheet.name == GROUPS.name else sheet
        for sheet in model.sheets
    ]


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


def _header(column: Column) -> str:
    """With its unit, also where the user left that to the default."""
    if column.field is None or not column.field.unit or column.unit not in (None, "", "-"):
        return column.header
    return column.field.header


def _plain(cell: Cell | None) -> CellValue:
    if isinstance(cell, Unreadable):
        return None
    return float(cell) if isinstance(cell, float) else cell


def _with_outside_sections(table: Table, outside: Mapping[int, list[Section]]) -> list[Row]:
    """Each of those sections gets a row of its own, so that the other file is needed no longer."""
    if not outside:
        return list(table.rows.values())
    for name in ("section", "price"):
        if table.position(name) is None:
            table.add_column(Column(name, None, CATALOG.by_name[name]))
    catalog, section, price = (
        table.position(name) or 0 for name in ("catalog", "section", "price")
    )
    price_size = unit_size(table.columns[price].unit or "/m", "/m") or 1.0
    rows = []
    for number, row in table.rows.items():
        if number not in outside:
            rows.append(row)
        for each in outside.get(number, ()):
            rows.append({catalog: row[catalog], section: each.name})
            if each.price_per_metre is not None:
                rows[-1][price] = each.price_per_metre / price_size
    return rows
