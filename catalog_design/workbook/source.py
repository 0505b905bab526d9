"""All the tables of one workbook, as records."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from catalog_design.model import Fault, InputError, Place
from catalog_design.workbook.bounds import MAX_COLUMNS
from catalog_design.workbook.columns import known_columns, report_unknown, size_of
from catalog_design.workbook.fields import Sheet
from catalog_design.workbook.files import TEXT_ENDINGS, open_book, read_grid
from catalog_design.workbook.files.grid import Book, FileError, Unreadable
from catalog_design.workbook.header import find_table
from catalog_design.workbook.log import Log
from catalog_design.workbook.overrides import Override, apply_override
from catalog_design.workbook.records import Record, read_cell, read_records
from catalog_design.workbook.schema import CASES, FORMAT, SETTING_FIELDS, SETTINGS, SHEETS
from catalog_design.workbook.table import Table, column_for, new_table
from catalog_design.workbook.text import DASHES, decimal_marks, key, name_of, nearest, suggestion


@dataclass(frozen=True)
class Source:
    """`records` has every sheet: an empty list where it is absent, None where it is unusable."""

    folder: Path
    book: Book
    tables: dict[str, Table]
    records: dict[str, list[Record] | None]
    settings: Record
    log: Log

    def rows(self, sheet: Sheet) -> list[Record]:
        return self.records[sheet.name] or []

    def lacks(self, sheet: Sheet) -> bool:
        """Whether it is known for certain that the sheet has no rows."""
        return self.records[sheet.name] == []


def read_source(path: Path, overrides: Iterable[Override] = ()) -> Source:
    book, log = _open_model(path), Log()
    changes = list(overrides)
    found = {
        sheet.name: [name for name in book.sheets if key(name) == key(sheet.name)]
        for sheet in SHEETS
    }
    _check_sheet_names(path, book, found, changes, log)
    tables: dict[str, Table] = {}
    unusable = set()
    # Cases come first, as their names are headers elsewhere.
    for sheet in sorted(SHEETS, key=lambda sheet: sheet is not CASES):
        faults, cases = len(log.faults), _case_names(tables.get(CASES.name))
        table = _load_table(book, found[sheet.name], sheet, cases, log)
        if table is None and len(log.faults) > faults:
            unusable.add(sheet.name)
            continue
        for change in (change for change in changes if key(change.sheet) == key(sheet.name)):
            table = table or new_table(sheet)
            apply_override(table, change, cases, log)
        if table is not None:
            tables[sheet.name] = table
    _find_decimal_marks(list(tables.values()))
    settings = _read_settings(tables.get(SETTINGS.name) or new_table(SETTINGS), log)
    _require_known_format(settings)
    records: dict[str, list[Record] | None] = {
        sheet.name: None if sheet.name in unusable else [] for sheet in SHEETS
    }
    for name, table in tables.items():
        if table.sheet is not SETTINGS and table.rows:
            known_cases = [each.text("case") for each in records[CASES.name] or ()] or None
            records[name] = read_records(table, known_cases, log)
    return Source(path if path.is_dir() else path.parent, book, tables, records, settings, log)


def _open_model(path: Path) -> Book:
    try:
        if path.suffix.lower() in TEXT_ENDINGS and path.is_file():
            raise FileError("is only one sheet; give the folder that holds a CSV file per sheet")
        return open_book(path)
    except FileError as error:
        raise InputError([Fault(f"'{path}' {error}")]) from error


def _check_sheet_names(
    path: Path, book: Book, found: dict[str, list[str]], changes: list[Override], log: Log
) -> None:
    if not any(found.values()):
        message = f"'{path}' is not a model: it has none of the sheets {', '.join(found)}"
        raise InputError([Fault(message)])
    for name, (_, *others) in ((name, names) for name, names in found.items() if names):
        for other in others:
            log.fault(f"there is more than one sheet {name}", Place(other))
    absent = [name for name, names in found.items() if not names]
    for name in book.sheets:
        is_known = any(name in names for names in found.values())
        if not is_known and (close := nearest(name, absent, 0.85)):
            log.warn(f"this sheet is left alone; name it '{close}' to have it read", Place(name))
    for change in changes:
        if key(change.sheet) not in map(key, found):
            message = f"cannot be varied: unknown sheet{suggestion(change.sheet, found)}"
            log.fault(message, Place(change.sheet))


def _load_table(
    book: Book, names: list[str], sheet: Sheet, cases: Sequence[str], log: Log
) -> Table | None:
    if not names:
        return None
    place = Place(names[0])
    try:
        grid = read_grid(book, names[0])
    except FileError as error:
        log.fault(f"the sheet {error}", place)
        return None
    for warning in grid.warnings:
        log.warn(warning, place)
    table = find_table(grid, sheet, cases, log) if grid.rows else None
    if table is not None and len(table.columns) > MAX_COLUMNS:
        log.fault(f"has {len(table.columns):,} columns, and the most is {MAX_COLUMNS:,}", place)
        return None
    if table is not None and len(table.rows) > sheet.max_rows:
        log.fault(f"has {len(table.rows):,} rows, and the most is {sheet.max_rows:,}", place)
        return None
    return table


def _case_names(table: Table | None) -> list[str]:
    if table is None:
        return []
    cells = (row.get(table.position("case") or 0) for row in table.rows.values())
    return [name_of(cell) for cell in cells if isinstance(cell, str | float)]


def _find_decimal_marks(tables: list[Table]) -> None:
    """A sheet's own numbers tell its decimal mark; failing that, those of the others."""
    own = [decimal_marks(_numeric_texts(table)) for table in tables]
    common = frozenset[str]().union(*own)
    for table, marks in zip(tables, own, strict=True):
        # Semicolons come from a region where 1.500 may well be fifteen hundred.
        in_doubt = frozenset(".," if table.has_semicolons else "")
        table.marks = marks or (common if len(common) == 1 else in_doubt)


def _numeric_texts(table: Table) -> Iterator[str]:
    """The texts that stand where numbers belong."""
    for at, column in table.columns.items():
        known = column.field
        if (known.is_numeric or known.name == "value") if known else table.sheet.per_case:
            cells = (row.get(at) for row in table.rows.values())
            yield from (cell for cell in cells if isinstance(cell, str))


def _read_settings(table: Table, log: Log) -> Record:
    """The rows of Settings as one record, whose fields are the settings."""
    names, values, units = (table.position(each.name) for each in SETTINGS.fields)
    cells: dict[str, tuple[int, int]] = {}
    settings = Record(table, SETTING_FIELDS, cells, table.header_row, log)
    known_columns(table, (), log)
    for number, row in table.rows.items():
        name, place = row.get(names or 0), table.place(number, names or 0)
        at = (number, values or 0)
        filled = row.get(at[1], "-") not in DASHES
        if name is None or isinstance(name, Unreadable):
            if filled:
                log.fault(f"the setting's name {name.reason if name else 'is empty'}", place)
            continue
        column = column_for(name_of(name), SETTING_FIELDS)
        if column.field is None:
            given = [row[at[1]]] if filled else []
            report_unknown(column.title, SETTING_FIELDS, given, set(), place, log)
        elif column.field.name in cells:
            log.fault(f"the setting '{column.title}' is repeated", place)
        else:
            cells[column.field.name] = at
            unit = column.unit or (
                None if units is None or units not in row else str(row[units]).strip("[]")
            )
            size = size_of(unit, column.field, place, log) if column.field.is_numeric else 1.0
            read_cell(settings, at, column.field, size)
    return settings


def _require_known_format(settings: Record) -> None:
    """Nothing else is said of a newer workbook, as it may all be right."""
    if (version := settings.number("format")) > FORMAT:
        message = (
            f"the workbook has format {version:g}, and this version reads format {FORMAT}; "
            "upgrade catalog-design"
        )
        raise InputError([Fault(message, settings.place("format"))])
