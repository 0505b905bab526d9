"""Changes to a workbook's cells that are made while reading it, for variants of one model."""

from collections.abc import Sequence
from dataclasses import dataclass

from catalog_design.model import CellValue, Place
from catalog_design.workbook.columns import case_of
from catalog_design.workbook.files.grid import Cell, Unreadable, text_cell
from catalog_design.workbook.log import Log
from catalog_design.workbook.schema import LIMITS, SETTING_FIELDS, SETTINGS
from catalog_design.workbook.table import Table, column_for
from catalog_design.workbook.text import name_of, number_and_unit, suggestion


@dataclass(frozen=True)
class Override:
    """Sets `column` to `value` in the rows whose first column is `row_name`; None or `*` is all.

    A column may carry a unit, `limit [in]`; without one the value is in the workbook's unit for
    that column. For Settings the row name is the setting, likewise, and the column is not used.
    A value of None empties the cells.
    """

    sheet: str
    row_name: str | None
    column: str
    value: CellValue


def apply_override(table: Table, override: Override, cases: Sequence[str], log: Log) -> None:
    value = override.value
    cell = text_cell(value) if isinstance(value, str) else None if value is None else float(value)
    try:
        if table.sheet is SETTINGS:
            _set_setting(table, override.row_name or "", cell)
        else:
            _set_cells(table, override, cell, cases)
    except ValueError as error:
        log.fault(f"cannot be varied: {error}", Place(table.name))


def _set_setting(table: Table, name: str, cell: Cell | None) -> None:
    wanted = column_for(name.strip(), SETTING_FIELDS)
    if wanted.field is None:
        raise ValueError(f"unknown setting '{name}'{suggestion(name, SETTING_FIELDS.by_name)}")
    names, values = table.position("setting") or 0, table.position("value") or 0
    numbers = [
        number
        for number, row in table.rows.items()
        if column_for(str(row.get(names, "")), SETTING_FIELDS).field is wanted.field
    ]
    for number in numbers or [max(table.rows, default=table.header_row) + 1]:
        if wanted.unit is not None or not numbers:
            table.rows[number] = {names: wanted.header}
        table.rows[number].pop(values, None)
        if cell is not None:
            table.rows[number][values] = cell


def _set_cells(table: Table, override: Override, cell: Cell | None, cases: Sequence[str]) -> None:
    wanted = column_for(override.column.strip(), table.sheet, cases)
    case = case_of(wanted, cases) if table.sheet.per_case else None
    if wanted.field is None and case is None:
        known = (*table.sheet.by_name, *(cases if table.sheet.per_case else ()))
        raise ValueError(f"unknown column '{override.column}'{suggestion(override.column, known)}")
    numbers = _named_rows(table, override.row_name)
    positions = [
        at
        for at, column in table.columns.items()
        if column.field is wanted.field and (case is None or case_of(column, cases) == case)
    ]
    position = positions[0] if positions else table.add_column(wanted)
    if positions and wanted.unit and wanted.field and wanted.field.is_numeric:
        cell = _with_unit(cell, wanted.unit)
    for number in numbers:
        table.rows[number].pop(position, None)
        if cell is not None:
            table.rows[number][position] = cell


def _with_unit(cell: Cell | None, unit: str) -> Cell | None:
    """A number as text with its own unit, which the reader converts to the column's."""
    if isinstance(cell, str):
        try:
            number, own = number_and_unit(cell, frozenset())
        except ValueError:
            return cell
        return cell if own else _with_unit(number, unit)
    return f"{cell:.16e} {unit}" if isinstance(cell, float) else cell


def _named_rows(table: Table, row_name: str | None) -> list[int]:
    if not table.rows:
        raise ValueError("the model has no rows on this sheet")
    if row_name in (None, "*"):
        known = {at for at, column in table.columns.items() if column.field}
        return [number for number, row in table.rows.items() if known & row.keys()]
    naming = table.sheet.fields[: 2 if table.sheet is LIMITS else 1]
    positions = [table.position(each.name) for each in naming]
    names = [
        (number, name_of(cell))
        for number, row in table.rows.items()
        for at, cell in row.items()
        if at in positions and not isinstance(cell, Unreadable)
    ]
    wanted = name_of(str(row_name).strip())
    numbers = [number for number, name in names if name == wanted] or [
        number for number, name in names if name.casefold() == wanted.casefold()
    ]
    if not numbers:
        raise ValueError(f"no row is named '{wanted}'{suggestion(wanted, dict(names).values())}")
    return numbers
