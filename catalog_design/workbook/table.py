"""Finds the table on a sheet: its header, its units and its rows, among titles and notes."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import islice

from catalog_design.model import Place
from catalog_design.workbook.fields import Field, Sheet
from catalog_design.workbook.files.grid import Cell, Grid, Row, Unreadable, address
from catalog_design.workbook.log import Log
from catalog_design.workbook.text import key, name_of
from catalog_design.workbook.units import is_unit, split_unit, unit_size

_HEADER_SEARCH_ROWS = 100
_NOTE = re.compile(r"(#|//|\*|notes?\b).*|.*:.*|\S+( \S+){2,}", re.IGNORECASE)
_UNITS_IN_NOTE = re.compile(r"(?:\bin|units?:?|,|\band|[\[(]) ?([^\s,;.\])]+)", re.IGNORECASE)


@dataclass
class Column:
    """`title` is the header without its unit. A column of no `field` is a case's, or unknown."""

    title: str
    unit: str | None = None
    field: Field | None = None

    @property
    def header(self) -> str:
        return f"{self.title} [{self.unit}]" if self.unit else self.title


@dataclass
class Table:
    """Rows and columns keep their numbers on the sheet. `name` is the sheet's as the user wrote it."""

    sheet: Sheet
    name: str
    header_row: int = 0
    columns: dict[int, Column] = field(default_factory=dict)
    rows: dict[int, Row] = field(default_factory=dict)
    # The decimal marks that the workbook's numbers are seen to use.
    marks: frozenset[str] = frozenset()

    def place(self, row: int, column: int) -> Place:
        return Place(self.name, address(row, column))

    def position(self, name: str) -> int | None:
        """Where the column of this field stands."""
        for position, column in self.columns.items():
            if column.field is not None and column.field.name == name:
                return position
        return None

    def add_column(self, column: Column) -> int:
        taken = (*self.columns, *(max(row) for row in self.rows.values() if row))
        position = max(taken, default=-1) + 1
        self.columns[position] = column
        return position


def new_table(sheet: Sheet) -> Table:
    required = (Column(each.name, None, each) for each in sheet.fields if each.required)
    return Table(sheet, sheet.name, columns=dict(enumerate(required)))


def column_for(header: str, sheet: Sheet, cases: Sequence[str] = ()) -> Column:
    """What a header means: a case, or a field with or without a unit, or neither."""
    known = sheet.by_key.get(key(header))
    if sheet.per_case and header in cases and not (known and known.required):
        return Column(header)
    if known:
        return Column(header, None, known)
    title, unit = split_unit(header)
    if unit is not None and key(title) in sheet.by_key:
        return Column(title, unit, sheet.by_key[key(title)])
    for split in (match.start() for match in re.finditer(" in |, |[ _/]", header[:60])):
        title, unit = header[:split], re.sub("^( in |, |[ _/])", "", header[split:])
        if key(title) in sheet.by_key and unit and is_unit(unit):
            return Column(title, unit, sheet.by_key[key(title)])
    return Column(header)


def find_table(grid: Grid, sheet: Sheet, cases: Sequence[str], log: Log) -> Table | None:
    """None where the sheet holds no usable table; the log then says why."""
    tables = [
        Table(sheet, grid.name, number, _columns(grid, number, sheet, cases))
        for number in islice(grid.rows, _HEADER_SEARCH_ROWS)
    ]
    table = max(tables, key=lambda each: (len(_found(each) & sheet.required), len(_found(each))))
    if missing := sheet.required - _found(table):
        _explain_missing(table, missing, log)
        return None
    table.rows = {number: row for number, row in grid.rows.items() if number > table.header_row}
    _follow_merged_headers(table, grid)
    _take_unit_row(table, log)
    _take_units_above(table, grid, log)
    _drop_notes(table, grid, log)
    _check_line_widths(table, grid, log)
    return table


def _found(table: Table) -> set[str]:
    return {column.field.name for column in table.columns.values() if column.field}


def _columns(grid: Grid, number: int, sheet: Sheet, cases: Sequence[str]) -> dict[int, Column]:
    """A header of two rows has some of its names in the upper one, over an empty cell."""

    def read(row: Row) -> dict[int, Column]:
        texts = {at: name_of(cell) for at, cell in row.items() if not isinstance(cell, Unreadable)}
        return {at: column_for(text, sheet, cases) for at, text in texts.items()}

    own = read(grid.rows[number])
    if not any(column.field or column.title in cases for column in own.values()):
        return own
    above = grid.rows.get(number - 1, {})
    upper = {at: column for at, column in read(above).items() if column.field and at not in own}
    if len(above) < 2 or any(isinstance(cell, float) for cell in grid.rows[number].values()):
        upper = {}
    broken = {at: Column(cell.reason) for at, cell in grid.rows[number].items()
              if isinstance(cell, Unreadable)}  # fmt: skip
    return dict(sorted((upper | own | broken).items()))


def _explain_missing(table: Table, missing: set[str], log: Log) -> None:
    sheet = table.sheet
    names = ", ".join(f"'{each.name}'" for each in sheet.fields if each.name in missing)
    if sheet.shared_name and (missing == sheet.required or len(_found(table)) < 2):
        message = f"has no column {names}, so it is taken as your own sheet and left alone"
        log.warn(message, Place(table.name))
    elif _found(table):
        unknown = [column.title for column in table.columns.values() if not column.field]
        seen = f"; not understood: {', '.join(map(repr, unknown[:8]))}" if unknown else ""
        place = table.place(table.header_row, min(table.columns))
        log.fault(f"the header has no column {names}{seen}", place)
    else:
        log.fault(f"no header row was found; it needs the columns {names}", Place(table.name, "A1"))


def _follow_merged_headers(table: Table, grid: Grid) -> None:
    """A header merged across columns belongs to the one of them that holds the values."""
    for span in grid.spans:
        if span.top <= table.header_row <= span.bottom and span.left in table.columns:
            filled = {
                at for row in table.rows.values() for at in row if span.left <= at <= span.right
            }
            if len(filled) == 1 and not filled & table.columns.keys():
                table.columns[filled.pop()] = table.columns.pop(span.left)


def _unit_in(cell: Cell) -> str | None:
    if not isinstance(cell, str):
        return None
    title, unit = split_unit(cell)
    return unit if unit is not None and not title else cell if is_unit(cell) else None


def _take_unit_row(table: Table, log: Log) -> None:
    """The first row holds units if a numeric column has one there, and none has anything else."""
    number, row = next(iter(table.rows.items()), (0, {}))
    units = {
        at: _unit_in(cell)
        for at, cell in row.items()
        if (column := table.columns.get(at)) and not _repeats_header(cell, column)
    }
    numeric = [at for at in units if (known := table.columns[at].field) and known.is_numeric]
    blank = all(unit in ("", "-") for unit in units.values())
    if not blank and not (numeric and all(units[at] is not None for at in numeric)):
        return
    if not blank and all(units[at] in ("", "-") for at in numeric):
        return
    table.rows.pop(number, None)
    for at in numeric:
        column, unit = table.columns[at], units[at] or ""
        if column.unit is None:
            column.unit = unit if unit != "-" else None
        elif unit != "-" and column.field and _size(column.unit, column) != _size(unit, column):
            message = f"the unit '{unit}' contradicts the header '{column.header}'"
            log.fault(message, table.place(number, at))


def _size(unit: str, column: Column) -> float | None:
    return unit_size(unit, column.field.unit) if column.field else None


def _repeats_header(cell: Cell, column: Column) -> bool:
    return isinstance(cell, str) and key(column.title) in (key(cell), key(split_unit(cell)[0]))


def _take_units_above(table: Table, grid: Grid, log: Log) -> None:
    """`Coordinates [mm]` over x and y gives both their unit. A unit in a note is only queried."""
    above = grid.rows.get(table.header_row - 1, {})
    notes = [
        cell
        for number, row in islice(grid.rows.items(), _HEADER_SEARCH_ROWS)
        for cell in row.values()
        if number < table.header_row and isinstance(cell, str)
    ]
    for at, column in table.columns.items():
        if column.unit is not None or column.field is None or not column.field.unit:
            continue
        over = above.get(max((each for each in above if each <= at), default=-1))
        unit = (
            (split_unit(over)[1] or _unit_in(above.get(at, 0.0))) if isinstance(over, str) else None
        )
        if unit and _size(unit, column):
            column.unit = unit
            continue
        for unit in (unit for note in notes for unit in _UNITS_IN_NOTE.findall(note)):
            if _size(unit, column) not in (None, _size(column.field.unit, column)):
                log.warn(
                    f"'{column.title}' is read in {column.field.unit}, though a note above speaks "
                    f"of {unit}; head it '{column.title} [{unit}]' if that is meant",
                    table.place(table.header_row, at),
                )


def _drop_notes(table: Table, grid: Grid, log: Log) -> None:
    """Repeats of the header, remarks beside the table and lines of text are no rows."""
    header, first = grid.rows[table.header_row], min(table.columns)
    for number, row in list(table.rows.items()):
        if row == header:
            del table.rows[number]
        elif len(row) == 1 and (not table.sheet.by_name.get("setting") or first not in row):
            ((at, cell),) = row.items()
            if (
                isinstance(cell, str)
                and _NOTE.fullmatch(cell)
                and (at <= first or at not in table.columns)
            ):
                log.warn(f"'{cell[:60]}' is taken as a note and left out", table.place(number, at))
                del table.rows[number]


def _check_line_widths(table: Table, grid: Grid, log: Log) -> None:
    """In a CSV file, a decimal comma without quotes moves every value after it."""
    width = grid.widths.get(table.header_row)
    if width is None:
        return
    uneven = len({grid.widths[number] for number in table.rows}) > 1
    for number, row in table.rows.items():
        if grid.widths[number] > width and (uneven or max(row) >= width):
            log.fault(
                f"this line has {grid.widths[number]} fields and the header {width}; "
                "put quotes around a value that holds the separator, such as a decimal comma",
                table.place(number, width),
            )
