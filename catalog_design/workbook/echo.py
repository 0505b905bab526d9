"""The input as it was understood, in the user's own units, for the report to repeat."""

from collections.abc import Mapping

from catalog_design.model import CellValue, InputSheet, Section
from catalog_design.workbook.files.grid import Cell, Row, Unreadable
from catalog_design.workbook.schema import CATALOG, SHEETS
from catalog_design.workbook.table import Column, Table
from catalog_design.workbook.units import unit_size


def input_sheets(
    tables: Mapping[str, Table], outside: Mapping[int, list[Section]]
) -> tuple[InputSheet, ...]:
    """`outside` holds the sections of each row of Catalog that points to a table elsewhere."""
    sheets = []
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
            header = tuple(table.columns[at].header for at in positions)
            sheets.append(InputSheet(table.sheet.name, (header, *body)))
    return tuple(sheets)


def _plain(cell: Cell | None) -> CellValue:
    return None if isinstance(cell, Unreadable) else cell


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
