"""Finds the file and the sheet that a row of Catalog points to."""

import os
from pathlib import Path
from typing import cast

from catalog_design.model import Process, Section
from catalog_design.workbook.files import open_book, read_grid
from catalog_design.workbook.files.grid import Book, FileError, Grid
from catalog_design.workbook.maker import read_section_table
from catalog_design.workbook.maker.outline import LIKE_A_SIZE
from catalog_design.workbook.records import Record
from catalog_design.workbook.schema import CATALOG
from catalog_design.workbook.source import Source
from catalog_design.workbook.text import holds_numbers, key


def is_table_row(record: Record) -> bool:
    return record.has("file") or record.has("sheet")


def table_file(record: Record, source: Source) -> Path | None:
    """None for a sheet of the model's own workbook."""
    if written := record.text("file"):
        return source.folder / written.strip('"').replace("\\", "/")
    sheets = _sheets_named(source.book, record.text("sheet"))
    return source.book.files.get(sheets[0]) if sheets else None


def sheets_with_tables(source: Source) -> set[str]:
    """The model's own sheets, or the files in its folder, that rows of Catalog point to."""
    rows = [record for record in source.rows(CATALOG) if is_table_row(record)]
    names = {key(record.text("sheet")) for record in rows}
    files = {os.path.normpath(table_file(record, source) or "").casefold() for record in rows}
    return {name for name in source.book.sheets if key(name) in names} | {
        name
        for name, file in source.book.files.items()
        if os.path.normpath(file).casefold() in files
    }


def read_outside_table(record: Record, source: Source) -> list[Section]:
    """Nothing after a fault."""
    if None in record.values.values():
        return []
    column = "file" if record.has("file") else "sheet"
    label = f"'{record.text(column)}'"
    try:
        path = table_file(record, source) if record.has("file") else None
        grid = _grid(open_book(path) if path else source.book, record.text("sheet"))
        table = read_section_table(
            grid,
            f"{path.stem if path else ''}, {grid.name}, {record.text('catalog')}",
            cast(Process | None, record.text("process") or None),
            record.text("shape") or None,
        )
    except FileError as error:
        record.fault(column, f"{label} {error}")
        return []
    for warning in table.warnings:
        record.warn(column, f"{label}, {warning}")
    source.log.unread += [f"{phrase} of {label}" for phrase in table.unread]
    return table.sections


def _sheets_named(book: Book, name: str) -> list[str]:
    return [sheet for sheet in book.sheets if key(sheet) == key(name)]


def _holds_sizes(grid: Grid) -> bool:
    cells = [cell for row in grid.rows.values() for cell in row.values()]
    return holds_numbers(cells) or any(LIKE_A_SIZE.search(str(cell)) for cell in cells)


def _grid(book: Book, name: str) -> Grid:
    names = ", ".join(f"'{sheet}'" for sheet in book.sheets)
    if name:
        if not (sheets := _sheets_named(book, name)):
            raise FileError(f"was not found: there is no sheet '{name}' among {names}")
        return read_grid(book, sheets[0])
    filled = []
    for sheet in book.sheets:
        if (grid := read_grid(book, sheet)).rows:
            filled.append(grid)
        if len(filled) > 1:
            # A cover or a sheet of notes cannot be the table.
            filled = [each for each in filled if _holds_sizes(each)] or filled[:1]
        if len(filled) > 1:
            raise FileError(f"has several sheets; name one of {names} in the column 'sheet'")
    if not filled:
        raise FileError("is empty")
    return filled[0]
