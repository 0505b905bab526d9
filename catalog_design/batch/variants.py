"""A table of variants: a row for each, and a column for each thing that varies."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from catalog_design.model import CellValue, Fault, InputError, Model, Place
from catalog_design.workbook import Override, read_model
from catalog_design.workbook.files import open_book, read_grid
from catalog_design.workbook.files.grid import Cell, FileError, Grid, Row, Unreadable, address
from catalog_design.workbook.log import Log
from catalog_design.workbook.schema import GROUPS, LIMITS, SETTING_FIELDS, SETTINGS, SHEETS
from catalog_design.workbook.table import column_for
from catalog_design.workbook.text import (
    DASHES,
    decimal_marks,
    key,
    name_of,
    number_and_unit,
    suggestion,
)
from catalog_design.workbook.units import split_unit

MAX_VARIANTS = 10_000

_NAME, _LOAD_FACTOR = "variant", "load factor"
_NOTES = ("note", "notes", "comment", "comments")


@dataclass(frozen=True)
class Variant:
    """`cells` are the row's filled cells by header, for the summary to repeat."""

    name: str
    cells: tuple[tuple[str, CellValue], ...] = ()
    overrides: tuple[Override, ...] = ()
    load_factor: float = 1.0


def varied_model(path: Path, variant: Variant) -> Model:
    """The changes are made to the cells, so the report holds the variant as a model."""
    model = read_model(path, variant.overrides)
    if variant.load_factor != 1:
        factors = [
            Override("Combinations", row.name, case.name, factor * variant.load_factor)
            for row in model.combinations
            for case, factor in zip(model.cases, row.factors, strict=True)
            if factor
        ]
        model = read_model(path, (*variant.overrides, *factors))
    title = f"{model.settings.title or path.stem}: {variant.name}"
    return replace(model, settings=replace(model.settings, title=title))


def read_variants(path: Path) -> list[Variant]:
    """Raises InputError with every fault of the table itself."""
    table = _Table(_grid(path))
    variants = list(table.variants())
    table.log.raise_faults()
    return variants


def _grid(path: Path) -> Grid:
    try:
        book = open_book(path)
        names = [name for name in book.sheets if key(name) == "variants"] or list(book.sheets)
        grids = (read_grid(book, name) for name in names)
        grid = next((grid for grid in grids if grid.rows), None)
        if grid is None or len(grid.rows) < 2:
            raise FileError("has no variants; it needs a header, and a row for each variant")
        if len(grid.rows) - 1 > MAX_VARIANTS:
            raise FileError(f"has {len(grid.rows) - 1:,} variants; the most is {MAX_VARIANTS:,}")
        if not any(key(str(cell)) == _NAME for cell in grid.rows[min(grid.rows)].values()):
            raise FileError(f"has no column '{_NAME}' in the first row of the sheet '{grid.name}'")
    except FileError as error:
        raise InputError([Fault(f"'{path}' {error}")]) from error
    return grid


def _target(header: str) -> Override:
    """The cells that a header stands for. Raises ValueError."""
    if ":" in header:
        return _named_target(header)
    if key(header) == "grade":
        return Override(GROUPS.name, None, "material", None)
    if column_for(header, SETTING_FIELDS).field:
        return Override(SETTINGS.name, header, "", None)
    for sheet, names in ((LIMITS, ("limit",)), (GROUPS, list(GROUPS.by_name)[1:])):
        if (field := column_for(header, sheet).field) and field.name in names:
            return Override(sheet.name, None, header, None)
    known = ("grade", "limit", _LOAD_FACTOR, *SETTING_FIELDS.by_name, *GROUPS.by_name)
    hint = suggestion(split_unit(header)[0], known) or "; write any other as 'Sheet: row: column'"
    raise ValueError(f"unknown column '{header}'{hint}")


def _named_target(header: str) -> Override:
    name, _, rest = (part.strip() for part in header.partition(":"))
    row, _, column = (part.strip() for part in rest.rpartition(":"))
    sheet = next((sheet for sheet in SHEETS if key(sheet.name) == key(name)), None)
    if sheet is None:
        raise ValueError(f"unknown sheet '{name}'{suggestion(name, (s.name for s in SHEETS))}")
    fields = SETTING_FIELDS if sheet is SETTINGS else sheet
    if not (sheet.per_case or column_for(column, fields).field):
        raise ValueError(f"{sheet.name} has no '{column}'{suggestion(column, fields.by_name)}")
    if sheet is SETTINGS:
        return Override(sheet.name, column, "", None)
    return Override(sheet.name, None if row in ("", "*") else row, column, None)


class _Table:
    def __init__(self, grid: Grid) -> None:
        self.log = Log()
        self._name = grid.name
        (top, headers), *self._rows = sorted(grid.rows.items())
        self._headers = {at: str(cell) for at, cell in headers.items()}
        self._targets: dict[int, Override] = {}
        texts = (cell for _, row in self._rows for cell in row.values() if isinstance(cell, str))
        # Semicolons come from a region where 1.500 may well be fifteen hundred.
        self._marks = decimal_marks(texts) or frozenset(".," if grid.delimiter == ";" else "")
        seen: set[object] = set()
        for at, header in self._headers.items():
            try:
                if key(header) not in (_NAME, key(_LOAD_FACTOR), *_NOTES):
                    self._targets[at] = _target(header)
                if (meaning := self._targets.get(at, key(header))) in seen:
                    raise ValueError(f"the column '{header}' is repeated")
                seen.add(meaning)
            except ValueError as error:
                self._fault(str(error), top, at)

    def variants(self) -> Iterator[Variant]:
        names: set[str] = set()
        at = next(at for at, header in self._headers.items() if key(header) == _NAME)
        for number, row in self._rows:
            cell = row.get(at)
            if cell is None or isinstance(cell, Unreadable):
                self._fault(f"the variant's name {cell.reason if cell else 'is empty'}", number, at)
            elif (name := name_of(cell)) in names:
                self._fault(f"the variant '{name}' is repeated", number, at)
            else:
                names.add(name)
                yield self._variant(name, number, {k: v for k, v in row.items() if k != at})

    def _variant(self, name: str, number: int, row: Row) -> Variant:
        cells, overrides, factor = [], [], 1.0
        for at, cell in sorted(row.items()):
            try:
                if at not in self._headers:
                    raise ValueError("this value has no header above it")
                header = self._headers[at]
                value = self._value(cell)
                if key(header) == key(_LOAD_FACTOR):
                    factor = _load_factor(value)
                elif at in self._targets:
                    overrides.append(replace(self._targets[at], value=value))
                cells.append((header, "-" if value is None else value))
            except ValueError as error:
                self._fault(str(error), number, at)
        # A change to one row stands above a change to all, whatever the order of the columns.
        overrides.sort(key=lambda override: override.row_name is not None)
        return Variant(name, tuple(cells), tuple(overrides), factor)

    def _value(self, cell: Cell) -> CellValue:
        """Numbers are settled here, as the model may use another decimal mark than this table."""
        if isinstance(cell, Unreadable):
            raise ValueError(f"the cell {cell.reason}")
        if not isinstance(cell, str) or cell in DASHES:
            return None if cell in DASHES else cell
        try:
            number_and_unit(cell, frozenset("," if "," in cell else "."))
        except ValueError:
            return cell
        number, unit = number_and_unit(cell, self._marks)
        return cell if unit else number

    def _fault(self, message: str, row: int, column: int) -> None:
        self.log.fault(message, Place(self._name, address(row, column)))


def _load_factor(value: CellValue) -> float:
    if not (isinstance(value, float) and 0 < value < math.inf):
        raise ValueError(f"the load factor is a number above zero, not '{value or 0}'")
    return value
