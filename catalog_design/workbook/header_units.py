"""Units that stand under or above a header instead of in it."""

import re
from itertools import takewhile

from catalog_design.workbook.files.grid import Cell, Grid
from catalog_design.workbook.log import Log
from catalog_design.workbook.table import Column, Table
from catalog_design.workbook.text import key
from catalog_design.workbook.units import NO_UNIT, is_unit, split_unit, unit_size

_UNITS_IN_NOTE = re.compile(r"(?=(?:\bin |\bunits?:? |, ?|\band |[\[(])([^\s,;.\])]+))", re.I)


def take_unit_row(table: Table, log: Log) -> None:
    """The first row holds units if it has nothing else, save a label in a column of names."""
    number, row = next(iter(table.rows.items()), (0, {}))
    units = {
        at: _unit_in(cell)
        for at, cell in row.items()
        if (column := table.columns.get(at)) and not _repeats_header(cell, column)
    }
    numeric = {at for at in units if (known := table.columns[at].field) and known.is_numeric}
    given = {at: unit for at in numeric if (unit := units[at]) and unit not in NO_UNIT}
    labels = {at for at, unit in units.items() if unit is None}
    is_blank = all(unit in NO_UNIT for unit in units.values())
    if not is_blank and (not given or labels & numeric or len(labels) > 1):
        return
    table.rows.pop(number, None)
    for at, unit in given.items():
        column = table.columns[at]
        if column.unit is not None and _size(column.unit, column) != _size(unit, column):
            message = f"the unit '{unit}' contradicts the header '{column.header}'"
            log.fault(message, table.place(number, at))
        column.unit = column.unit or unit


def take_units_above(table: Table, grid: Grid, log: Log) -> None:
    """`Coordinates [mm]` over x and y gives both their unit. A unit in a note is only queried."""
    above = grid.rows.get(table.header_row - 1, {})
    preamble = takewhile(lambda each: each[0] < table.header_row, grid.rows.items())
    notes = " ".join(cell for _, row in preamble for cell in row.values() if isinstance(cell, str))
    mentioned = dict.fromkeys(_UNITS_IN_NOTE.findall(notes))
    for at, column in table.columns.items():
        if column.unit is not None or column.field is None or not column.field.unit:
            continue
        usual, place = column.field.unit, table.place(table.header_row, at)
        over = above.get(max((each for each in above if each <= at), default=-1))
        unit = split_unit(over)[1] if isinstance(over, str) else None
        unit = unit or _unit_in(above.get(at, 0.0))
        if unit and _size(unit, column):
            column.unit = unit
            if len(above) == 1 and _size(unit, column) != _size(usual, column):
                log.warn(f"'{column.title}' is read in {unit}, as the line above says", place)
            continue
        for unit in mentioned:
            if _size(unit, column) not in (None, _size(usual, column)):
                log.warn(
                    f"'{column.title}' is read in {usual}, though a note above speaks of {unit}; "
                    f"head it '{column.title} [{unit}]' if that is meant",
                    place,
                )
                break


def _unit_in(cell: Cell) -> str | None:
    if not isinstance(cell, str):
        return None
    title, unit = split_unit(cell)
    if key(title) in ("unit", "units"):
        return ""
    return unit if unit is not None and not title else cell if is_unit(cell) else None


def _size(unit: str, column: Column) -> float | None:
    return unit_size(unit, column.field.unit) if column.field else None


def _repeats_header(cell: Cell, column: Column) -> bool:
    return isinstance(cell, str) and key(column.title) in (key(cell), key(split_unit(cell)[0]))
