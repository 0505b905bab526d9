"""Judges a table's headers: repeated, unknown, misspelt, or with a wrong unit."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence

from catalog_design.model import Place
from catalog_design.workbook.fields import Field, Sheet
from catalog_design.workbook.files.grid import Cell, Unreadable, address
from catalog_design.workbook.log import Log
from catalog_design.workbook.schema import MEMBERS, SETTING_FIELDS
from catalog_design.workbook.table import Column, Table
from catalog_design.workbook.text import DASHES, holds_numbers, key, name_of, nearest, suggestion
from catalog_design.workbook.topics import is_remark, topic_of, words_of
from catalog_design.workbook.units import split_unit, unit_size

_CLOSE = 0.75
_MISSPELT = 0.82
_FILLERS = ("coord", "coordinate", "coordinates", "pos", "position", "global", "value", "ratio")
_OF_A_GROUP = ("section", "profile", "size", "catalog", "catalogue")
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
    present, unknown = table.fields_found(), _cells_of_no_field(table)
    for at, column in table.columns.items():
        place = table.place(table.header_row, at)
        case = case_of(column, cases or ()) if table.sheet.per_case else None
        meaning = column.field.name if column.field else case
        if meaning in meanings.values():
            log.fault(f"the column '{column.title}' is repeated", place)
        elif meaning is not None:
            meanings[at] = meaning
        elif not table.sheet.per_case:
            report_unknown(column.title, table.sheet, unknown[at].values(), present, place, log)
        elif cases is not None:
            _report_unknown_case(table, at, unknown[at].values(), cases, log)
    for at in sorted(unknown.keys() - table.columns.keys()):
        log.warn("this column has no header, so it is left out", table.place(min(unknown[at]), at))
        if holds_numbers(unknown[at].values()):
            log.unread.append(f"column {address(0, at)[:-1]} of {table.name}, which has no header")
    return meanings


def _cells_of_no_field(table: Table) -> defaultdict[int, dict[int, Cell]]:
    """By column and row."""
    fields = {at for at, column in table.columns.items() if column.field}
    cells: defaultdict[int, dict[int, Cell]] = defaultdict(dict)
    for number, row in table.rows.items():
        for at in row.keys() - fields:
            cells[at][number] = row[at]
    return cells


def report_unknown(
    header: str, sheet: Sheet, cells: Collection[Cell], present: set[str], place: Place, log: Log
) -> None:
    """An unknown column or setting is a fault if it is filled and may change the answer.

    `present` are the fields that the sheet has under their right names.
    """
    noun, title = "setting" if sheet is SETTING_FIELDS else "column", split_unit(header)[0]
    texts = {name_of(cell) if not isinstance(cell, Unreadable) else "?" for cell in cells} - DASHES
    hint = f"; the nearest known name is '{nearest(title, sheet.by_name, 0)}'"
    if texts and (reason := _why_it_matters(header, sheet, texts, present, hint)):
        log.fault(f"unknown {noun} '{header}' {reason}", place)
        return
    log.warn(f"unknown {noun} '{header}' is left out{hint}", place)
    if holds_numbers(cells) or (texts and sheet is MEMBERS and key(title) in _OF_A_GROUP):
        log.unread.append(f"{noun} '{header}' of {place.sheet}")


def _why_it_matters(
    header: str, sheet: Sheet, texts: set[str], present: set[str], hint: str
) -> str | None:
    if is_remark(header):
        return None
    title = split_unit(header)[0]
    close = nearest(title, sheet.by_name, _CLOSE)
    if close and sheet.by_name[close].critical:
        return f"looks like a load, limit or factor{hint}"
    if topic := topic_of(header, sheet.name, texts, present):
        advice = topic.advice or f"this version cannot take it{hint}"
        return f"looks like {topic.what}, and leaving it out could change the answer; {advice}"
    if _LIKE_A_LIMIT.fullmatch(key(title)):
        return f"looks like a load, limit or factor{hint}"
    absent = sheet.by_name.keys() - present - {"title", "unit", "rule"}
    # A property about z is another one, not a misspelling.
    absent = {name for name in absent if key(title) != key(f"{name} z")}
    if (meant := nearest(title, absent, _MISSPELT) or _with_more_words(title, absent)) is not None:
        return f"looks like '{meant}'; name it so to have it read"
    return None


def _with_more_words(title: str, names: set[str]) -> str | None:
    """`z` for `z coordinate`, or `damping` for `damping ratio`."""
    rest = key(" ".join(word for word in words_of(title).split() if word not in _FILLERS))
    return next((name for name in names if key(name) == rest), None)


def _report_unknown_case(
    table: Table, at: int, cells: Collection[Cell], cases: Sequence[str], log: Log
) -> None:
    title, place = table.columns[at].title, table.place(table.header_row, at)
    numeric = any(not isinstance(cell, str) or not re.search(r"[^\W\d]", cell) for cell in cells)
    if numeric and key(title) not in _ROW_LABELS and key(title) != "rule":
        hint = suggestion(split_unit(title)[0], (*cases, *table.sheet.by_name))
        log.fault(f"the column '{title}' holds factors, but is not a case in Cases{hint}", place)
    else:
        report_unknown(title, table.sheet, cells, set(table.sheet.by_name), place, log)


def size_of(unit: str | None, field: Field, place: Place, log: Log) -> float | None:
    """The size in SI of the unit given for a field, or of its default unit."""
    size = unit_size(field.unit if unit in (None, "", "-") else unit or "", field.unit)
    if size is None:
        wanted = f"use one like {field.unit}" if field.unit else "it is a plain number"
        log.fault(f"'{unit}' is not a unit for '{field.name}'; {wanted}", place)
    return size
