"""Excel 97-2003 files. Calamine reads the values; errors and number formats are sought here."""

import struct
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from io import BytesIO

from python_calamine import CalamineError, CalamineWorkbook

from catalog_design.workbook.files.grid import (
    DATE,
    Book,
    Cell,
    FileError,
    Grid,
    Row,
    Span,
    error_cell,
    text_cell,
)
from catalog_design.workbook.files.number_formats import (
    BUILTIN_CODES,
    Display,
    display_of,
    displayed,
)

SIGNATURE = bytes.fromhex("d0cf11e0a1b11ae1")

# Record types and error codes of [MS-XLS].
_BOF, _EOF, _SHEET, _FORMULA, _BOOL_OR_ERROR, _DIMENSIONS = 0x809, 0xA, 0x85, 0x6, 0x205, 0x200
_FORMAT, _STYLE, _SEVERAL_NUMBERS, _MERGED = 0x41E, 0xE0, 0xBD, 0xE5
_CELL_RECORDS = {_FORMULA, _BOOL_OR_ERROR, _SEVERAL_NUMBERS, 0x203, 0x204, 0x27E, 0xD6, 0xFD}
_EXCEL_97 = b"\x00\x06"
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_LAST_SECTOR = 0xFFFFFFFA
_MAX_AREA = 4_000_000


@dataclass
class _Extras:
    """What calamine does not tell of one sheet's cells."""

    errors: dict[int, Row] = field(default_factory=dict)
    displays: dict[tuple[int, int], Display] = field(default_factory=dict)


def open_xls(content: bytes) -> Book:
    stream = _workbook_stream(content)
    starts = [
        int.from_bytes(body[:4], "little") for kind, body in _records(stream, 0) if kind == _SHEET
    ]
    styles = _styles(stream)
    extras = [_extras(stream, start, styles) for start in starts]
    try:
        book = CalamineWorkbook.from_filelike(BytesIO(content))
    except BaseException as error:
        # Calamine meets some damage with a Rust panic, which is no Exception.
        if isinstance(error, CalamineError) or type(error).__name__ == "PanicException":
            raise FileError(f"is damaged or has a password ({error})") from error
        raise
    sheets = zip(book.sheet_names, extras, strict=True)
    return Book({name: partial(_fill, book, found) for name, found in sheets})


def _fill(book: CalamineWorkbook, extras: _Extras, grid: Grid) -> None:
    sheet, errors = book.get_sheet_by_name(grid.name), extras.errors
    rows = dict(enumerate(sheet.to_python(skip_empty_area=False)))
    for number in sorted(rows.keys() | errors.keys()):
        cells = {
            column: _cell(value, extras.displays.get((number, column)))
            for column, value in enumerate(rows.get(number, ()))
            if value != ""
        }
        filled = {column: cell for column, cell in cells.items() if cell is not None}
        grid.add(number, filled | errors.get(number, {}))
        if grid.is_full:
            return
    grid.merge(Span(*first, *last) for first, last in sheet.merged_cell_ranges or ())


def _cell(value: object, display: Display | None) -> Cell | None:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return displayed(float(value), display)
    return text_cell(value) if isinstance(value, str) else DATE


def _styles(stream: bytes) -> dict[int, Display]:
    """What each style adds to a number, if anything."""
    codes, formats = dict(BUILTIN_CODES), []
    for kind, body in _records(stream, 0):
        if kind == _STYLE:
            formats.append(int.from_bytes(body[2:4], "little"))
        elif kind == _FORMAT:
            text, is_wide = (body[5:], body[4] & 1) if stream[4:6] == _EXCEL_97 else (body[3:], 0)
            number = int.from_bytes(body[:2], "little")
            codes[number] = text.decode("utf-16-le" if is_wide else "latin-1", "replace")
    shown = (display_of(codes.get(number, "")) for number in formats)
    return {style: display for style, display in enumerate(shown) if display}


def _extras(stream: bytes, start: int, styles: dict[int, Display]) -> _Extras:
    """The sheet's area is bounded too, as calamine fills all of it."""
    extras = _Extras()
    errors = extras.errors
    height = width = 0
    for kind, body in _records(stream, start):
        if kind == _DIMENSIONS and len(body) == 14:
            top, bottom, left, right = struct.unpack_from("<IIHH", body)
            if not (top <= bottom <= 0x10000 and left <= right <= 0x100):
                raise ValueError("a sheet has an impossible size")
        if kind == _MERGED and len(body) < 2 + 8 * int.from_bytes(body[:2], "little"):
            raise ValueError("a list of merged cells is cut short")
        if kind not in _CELL_RECORDS:
            continue
        row, column = struct.unpack_from("<HH", body)
        count = (len(body) - 6) // 6 if kind == _SEVERAL_NUMBERS else 1
        height, width = max(height, row + 1), max(width, column + count)
        for step in range(count if styles else 0):
            if display := styles.get(struct.unpack_from("<H", body, 4 + 6 * step)[0]):
                extras.displays[row, column + step] = display
        if kind == _BOOL_OR_ERROR and body[7]:
            errors.setdefault(row, {})[column] = error_cell(_ERRORS.get(body[6], "#N/A"))
        elif kind == _FORMULA and body[6] == 2 and body[12:14] == b"\xff\xff":
            errors.setdefault(row, {})[column] = error_cell(_ERRORS.get(body[8], "#N/A"))
    if height * width > _MAX_AREA:
        raise FileError("has cells too far apart for the .xls format; save it as .xlsx")
    return extras


def _records(stream: bytes, position: int) -> Iterator[tuple[int, bytes]]:
    """The records from a BOF to its EOF, less those of embedded charts."""
    depth = 0
    while True:
        kind, size = struct.unpack_from("<HH", stream, position)
        depth += (kind == _BOF) - (kind == _EOF)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, stream[position + 4 : position + 4 + size]
        position += 4 + size


def _workbook_stream(content: bytes) -> bytes:
    """The workbook's records, out of the compound file ([MS-CFB]) that holds them."""
    shift, directory, small_limit, small_table, more = struct.unpack_from(
        "<30xH16xI4xII4xI", content
    )
    if shift not in (9, 12):
        raise ValueError("its sector size is impossible")
    size = 1 << shift
    sectors = [content[start : start + size] for start in range(size, len(content), size)]
    table_sectors = _numbers(content[76:512])
    while more < _LAST_SECTOR and len(table_sectors) <= len(sectors):
        *numbers, more = _numbers(sectors[more])
        table_sectors += numbers
    table = _numbers(b"".join(sectors[number] for number in table_sectors if number < _LAST_SECTOR))
    listing = _chain(sectors, table, directory)
    entries = [listing[start : start + 128] for start in range(0, len(listing), 128)]
    for entry in entries:
        if entry[:64].decode("utf-16-le", "replace").split("\0")[0].lower() in ("workbook", "book"):
            first, length = struct.unpack_from("<II", entry, 116)
            if length >= small_limit:
                return _chain(sectors, table, first)
            pool = _chain(sectors, table, struct.unpack_from("<I", entries[0], 116)[0])
            pieces = [pool[start : start + 64] for start in range(0, len(pool), 64)]
            return _chain(pieces, _numbers(_chain(sectors, table, small_table)), first)
    raise FileError("has a password, or is not a workbook; save a copy without a password")


def _numbers(data: bytes) -> list[int]:
    return list(struct.unpack_from(f"<{len(data) // 4}I", data))


def _chain(sectors: list[bytes], table: list[int], number: int) -> bytes:
    pieces: list[bytes] = []
    while number < _LAST_SECTOR and len(pieces) < len(sectors):
        pieces.append(sectors[number])
        number = table[number]
    return b"".join(pieces)
