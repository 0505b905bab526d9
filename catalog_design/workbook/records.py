"""Turns a table's cells into values in SI units, by the kind of each field."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from catalog_design.model import Place
from catalog_design.workbook.bounds import MAX_NUMBER
from catalog_design.workbook.columns import known_columns, size_of
from catalog_design.workbook.displays import size_shown
from catalog_design.workbook.fields import Field, Sheet
from catalog_design.workbook.files.grid import Cell, Unreadable
from catalog_design.workbook.log import Log
from catalog_design.workbook.table import Table
from catalog_design.workbook.text import DASHES, key, name_of, number_and_unit, suggestion
from catalog_design.workbook.units import unit_size, without_currency

_FACTOR = Field("factor", "number", "")
_DIVISOR = Field("divisor", "number", "", sign="positive")
_SPAN_RATIO = re.compile(r"(?:l|span) ?/ ?(.+)", re.IGNORECASE)
_SIGNS = {"positive": "above zero", "negative": "below zero", "not negative": "zero or more"}


@dataclass(frozen=True)
class SpanRatio:
    """A limit written as `L/250`."""

    divisor: float


Value = str | float | SpanRatio


@dataclass
class Record:
    """One row. A cell that could not be read has been logged, and stands in `values` as None.

    It then gives NaN or an empty text, so that the rest of the row can still be judged.
    The one record of all settings has a row for each value; `cells` says where they stand.
    """

    table: Table
    sheet: Sheet
    cells: dict[str, tuple[int, int]] | None
    row: int
    log: Log
    values: dict[str, Value | None] = field(default_factory=dict)
    factors: dict[int, float] = field(default_factory=dict)

    def has(self, name: str) -> bool:
        return name in self.values

    def text(self, name: str) -> str:
        value = self.values.get(name, self.sheet.by_name[name].default)
        return value if isinstance(value, str) else ""

    def number(self, name: str, otherwise: float = math.nan) -> float:
        """`otherwise` serves for an empty cell without a default, and for a word such as `none`."""
        value = self.values.get(name, self.sheet.by_name[name].default)
        if isinstance(value, int | float):
            return float(value)
        return math.nan if value is None and self.has(name) else otherwise

    def optional(self, name: str) -> float | None:
        value = self.number(name)
        return None if math.isnan(value) else value

    def place(self, name: str = "") -> Place:
        """The field's cell; if it has no column, the row's first."""
        if self.cells is not None:
            at = self.cells.get(name)
            return self.table.place(*at) if at else Place(self.table.name)
        column = self.table.position(name or self.sheet.fields[0].name)
        return self.table.place(self.row, min(self.table.columns) if column is None else column)

    def fault(self, name: str, message: str) -> None:
        self.log.fault(message, self.place(name))

    def warn(self, name: str, message: str) -> None:
        self.log.warn(message, self.place(name))


def read_records(table: Table, cases: Sequence[str] | None, log: Log) -> list[Record]:
    """Numbers that stood as text are put back into the table as numbers, in their column's unit."""
    sheet = table.sheet
    meanings = known_columns(table, cases, log)
    records = [
        Record(table, sheet, None, number, log)
        for number, row in table.rows.items()
        if any(row[at] not in DASHES for at in meanings.keys() & row.keys())
    ]
    for at, meaning in meanings.items():
        column = table.columns[at]
        known = column.field or _FACTOR
        header = table.place(table.header_row, at)
        size = size_of(column.unit, known, header, log) if known.is_numeric else 1.0
        for record in records:
            read_cell(record, (record.row, at), known, size)
            if isinstance(meaning, int):
                factor = record.values.pop(known.name, 0.0)
                record.factors[meaning] = factor if isinstance(factor, float) else math.nan
    return records


def read_cell(record: Record, at: tuple[int, int], known: Field, size: float | None) -> None:
    """Puts one cell's value into the record, or logs why it has none."""
    row = record.table.rows[at[0]]
    cell = row.get(at[1])
    try:
        if cell is None or cell in DASHES:
            if known.required and not known.may_be_empty:
                raise ValueError("is empty")
            return
        own = size or 1.0
        if size and known.is_numeric and isinstance(cell, float):
            own = size_shown(cell, known.unit, size)
        value = record.values[known.name] = _value(cell, known, own, record.table.marks)
    except ValueError as error:
        record.values[known.name] = None
        record.log.fault(f"{_subject(record, at[1], known)} {error}", record.table.place(*at))
        return
    if size is None:
        record.values[known.name] = None
    elif (isinstance(cell, str) or own != size) and isinstance(value, float):
        row[at[1]] = float(f"{value / size:.15g}")


def _subject(record: Record, column: int, known: Field) -> str:
    """Such as `x of node 'A'`."""
    first = record.sheet.fields[0]
    title = (
        known.name
        if known is not _FACTOR
        else f"the factor on '{record.table.columns[column].title}'"
    )
    position = record.table.position(first.name) if record.cells is None else None
    owner = record.table.rows[record.row].get(position) if position is not None else None
    if known is first or not isinstance(owner, str | float):
        return title
    return f"{title} of {first.name} '{name_of(owner)}'"


def _value(cell: Cell, known: Field, size: float, marks: frozenset[str]) -> Value:
    if isinstance(cell, Unreadable):
        raise ValueError(cell.reason)
    if known.kind == "name":
        return name_of(cell)
    if known.kind == "choice" or (known.choices and isinstance(cell, str)):
        word = name_of(cell)
        if choice := known.keywords.get(key(word)):
            return choice
        if known.kind == "choice":
            raise ValueError(_not_a_choice(word, known.choices))
    if known.span_ratio and isinstance(cell, str) and (ratio := _SPAN_RATIO.fullmatch(cell)):
        return SpanRatio(_number(ratio[1], _DIVISOR, 1.0, marks))
    return _number(cell, known, size, marks)


def _not_a_choice(word: str, choices: Iterable[str]) -> str:
    return f"is '{word}', but must be one of {', '.join(choices)}{suggestion(word, choices)}"


def _number(cell: str | float, known: Field, size: float, marks: frozenset[str]) -> float:
    number, is_price = cell, known.unit.startswith("/")
    if isinstance(number, str):
        try:
            number, unit = number_and_unit(without_currency(number) if is_price else number, marks)
        except ValueError as error:
            raise ValueError(f"cannot be read: {error}") from None
        own_size = size if unit is None else unit_size(unit, known.unit)
        if own_size is None:
            raise ValueError(f"is '{cell}', whose unit does not suit it")
        size = own_size
    if not abs(number) <= MAX_NUMBER:
        raise ValueError(f"is {cell}, but must be a finite number, up to {MAX_NUMBER:g} in size")
    fits = {"positive": number > 0, "negative": number < 0, "not negative": number >= 0}
    if not fits.get(known.sign, True):
        raise ValueError(f"is {number:g}, but must be {_SIGNS[known.sign]}")
    if known.sign in ("positive", "negative") and abs(number) < 1 / MAX_NUMBER:
        raise ValueError(f"is {number:g}, which is too close to zero")
    if known.kind == "integer" and not (number * size).is_integer():
        raise ValueError(f"is {number:g}, but must be a whole number")
    # Dividing by 1000 gives the nearest float to the decimal; multiplying by 0.001 may not.
    return number * size if size >= 1 else number / float(f"{1 / size:.15g}")
