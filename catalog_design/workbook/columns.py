"""Judges a table's headers: repeated, unknown, misspelt, or with a wrong unit."""

import re
from collections.abc import Sequence

from catalog_design.model import Place
from catalog_design.workbook.fields import Field, Sheet
from catalog_design.workbook.log import Log
from catalog_design.workbook.schema import LOADS
from catalog_design.workbook.table import Column, Table
from catalog_design.workbook.text import key, nearest, suggestion
from catalog_design.workbook.units import split_unit, unit_size

_CLOSE = 0.75
_LIKE_A_LOAD = re.compile(r"[fmpqrw][xyz]?\d?|[xyz]|.*(load|force|moment|pressure).*")
_LIKE_A_LIMIT = re.compile(r".*(limit|factor).*|(min|max).+")
_ROW_LABELS = ("", "#", "no", "nr", "id", "index", "row", "note", "notes", "comment", "comments")


def case_of(column: Column, cases: Sequence[str]) -> int | None:
    """The case that heads a column: by its exact name, or else regardless of letter case."""
    if column.field is not None:
        return None
    title, unit = split_unit(column.title)
    for wanted in (column.title, title) if unit in ("", "-") else (column.title,):
        exact = [number for number, name in enumerate(cases) if name == wanted]
        alike = [
            number for number, name in enumerate(cases) if name.casefold() == wanted.casefold()
        ]
        if exact or len(alike) == 1:
            return (exact or alike)[0]
    return None


def known_columns(table: Table, cases: Sequence[str] | None, log: Log) -> dict[int, str | int]:
    """The field's name or the case's number for each column that is read. The rest are logged.

    `cases` is None where the Cases sheet could not be read.
    """
    meanings: dict[int, str | int] = {}
    for at, column in table.columns.items():
        place = table.place(table.header_row, at)
        case = case_of(column, cases or ()) if table.sheet.per_case else None
        meaning = column.field.name if column.field else case
        if meaning in meanings.values():
            log.fault(f"the column '{column.title}' is repeated", place)
        elif meaning is not None:
            meanings[at] = meaning
        elif not table.sheet.per_case:
            filled = any(at in row for row in table.rows.values())
            report_unknown("column", column.title, table.sheet, filled, place, log)
        elif cases is not None:
            _report_unknown_case(table, at, cases, log)
    stray = {at: number for number, row in reversed(table.rows.items()) for at in row}
    for at in sorted(stray.keys() - table.columns.keys()):
        log.warn("this column has no header, so it is left out", table.place(stray[at], at))
    return meanings


def report_unknown(
    noun: str, header: str, sheet: Sheet, filled: bool, place: Place, log: Log
) -> None:
    title, unit = split_unit(header)
    close = nearest(title, sheet.by_name, _CLOSE)
    is_load = sheet is LOADS and (
        _LIKE_A_LOAD.fullmatch(key(title))
        or any(unit_size(unit or "", each.unit) for each in sheet.fields if each.unit)
    )
    critical = is_load or _LIKE_A_LIMIT.fullmatch(key(title)) or _is_critical(close, sheet)
    hint = f"; the nearest known name is '{close or nearest(title, sheet.by_name, 0)}'"
    if filled and critical:
        log.fault(f"unknown {noun} '{header}' looks like a load, limit or factor{hint}", place)
    else:
        log.warn(f"unknown {noun} '{header}' is left out{hint}", place)


def _is_critical(name: str | None, sheet: Sheet) -> bool:
    return name is not None and sheet.by_name[name].critical


def _report_unknown_case(table: Table, at: int, cases: Sequence[str], log: Log) -> None:
    title, place = table.columns[at].title, table.place(table.header_row, at)
    cells = [row[at] for row in table.rows.values() if at in row]
    numeric = any(not isinstance(cell, str) or not re.search(r"[^\W\d]", cell) for cell in cells)
    hint = suggestion(split_unit(title)[0], (*cases, *table.sheet.by_name))
    if numeric and key(title) not in _ROW_LABELS:
        log.fault(f"the column '{title}' holds factors, but is not a case in Cases{hint}", place)
    else:
        log.warn(f"unknown column '{title}' is left out{hint}", place)


def size_of(unit: str | None, field: Field, place: Place, log: Log) -> float | None:
    """The size in SI of the unit given for a field, or of its default unit."""
    size = unit_size(field.unit if unit in (None, "", "-") else unit or "", field.unit)
    if size is None:
        wanted = f"use one like {field.unit}" if field.unit else "it is a plain number"
        log.fault(f"'{unit}' is not a unit for '{field.name}'; {wanted}", place)
    return size
