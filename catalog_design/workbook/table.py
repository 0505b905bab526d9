"""A sheet's table: columns with their meaning and unit, and rows of cells."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from catalog_design.model import Place
from catalog_design.workbook.fields import Field, Sheet
from catalog_design.workbook.files.grid import Row, address
from catalog_design.workbook.text import key
from catalog_design.workbook.units import is_unit, split_unit

_BEFORE_BARE_UNIT = re.compile(" in |, |[ _/]")
_LONGEST_HEADER = 60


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
    """Rows and columns keep their numbers on the sheet. `name` is as the user wrote it.

    `marks` are the decimal marks that its numbers may use, as far as can be seen.
    """

    sheet: Sheet
    name: str
    header_row: int = 0
    columns: dict[int, Column] = field(default_factory=dict)
    rows: dict[int, Row] = field(default_factory=dict)
    has_semicolons: bool = False
    marks: frozenset[str] = frozenset()

    def place(self, row: int, column: int) -> Place:
        return Place(self.name, address(row, column))

    def position(self, name: str) -> int | None:
        """Where the column of this field stands."""
        for position, column in self.columns.items():
            if column.field is not None and column.field.name == name:
                return position
        return None

    def fields_found(self) -> set[str]:
        return {column.field.name for column in self.columns.values() if column.field}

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
    if known or len(header) > _LONGEST_HEADER:
        return Column(header, None, known)
    title, unit = split_unit(header)
    if unit is not None and key(title) in sheet.by_key:
        return Column(title, unit, sheet.by_key[key(title)])
    for gap in _BEFORE_BARE_UNIT.finditer(header):
        title, unit = header[: gap.start()], header[gap.end() :]
        known = sheet.by_key.get(key(title))
        if known and known.is_numeric and is_unit(unit):
            return Column(title, unit, known)
    return Column(header)
