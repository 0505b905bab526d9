"""CSV files in any usual encoding, with commas, semicolons, tabs or bars."""

import codecs
import csv
import re
from collections import Counter
from io import StringIO
from itertools import islice

from catalog_design.workbook.files.grid import FileError, Grid, text_cell

_DELIMITERS = "\t;|,"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_DECLARED = re.compile(r'"?sep=(.)"?[^\w\r\n]*(?=[\r\n])', re.IGNORECASE)
_STRAY_DELIMITER = re.compile(r"[\t;|]|(?<!\d),|,(?!\d)")
# A list of names such as CHS 114,3x4 has commas, but only one column.
_OTHER_THAN_DECIMAL_COMMA = re.compile(r"(?<!\d),|,(?!\d(?![\d.,]))")
_KEPT_AS_TEXT = re.compile(r'^="(.*)"$')
_SAMPLE_LINES = 200
_MAX_COLUMNS = 16_384


def read_delimited(content: bytes, grid: Grid) -> None:
    text = _decode(content, grid).rstrip("\x1a\0")
    if "\0" in text:
        raise FileError("is not a text file")
    if declared := _DECLARED.match(text):
        text = text[declared.end() :]
    delimiter = declared[1] if declared else max(_DELIMITERS, key=lambda each: _fit(text, each))
    grid.delimiter = delimiter
    if any(len(line) > 2 * _MAX_COLUMNS for line in StringIO(text, newline="")):
        raise FileError("has a line that is too long for a table")
    lines = csv.reader(StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    for number, line in enumerate(lines):
        if any(part.count("\n") and delimiter in part.split("\n", 1)[1] for part in line):
            _require_closed_quotes(text, number)
        cells = (text_cell(_KEPT_AS_TEXT.sub(r"\1", part)) if part else None for part in line)
        if row := {column: cell for column, cell in enumerate(cells) if cell is not None}:
            grid.add(number, row)
            grid.widths[number] = len(line)
        if grid.is_full:
            return


def _require_closed_quotes(text: str, number: int) -> None:
    """An open quote would swallow the rows below it."""
    if text.count('"') % 2:
        raise FileError(f"has a quotation mark in row {number + 1} that is never closed")


def _decode(content: bytes, grid: Grid) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return content.decode(encoding)
    start = content[:400]
    if start.count(0) > len(start) / 4:
        return content.decode(
            "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
        )
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        grid.warnings.append(
            "the file is not UTF-8 and was read as Windows-1252; "
            "if letters in names look wrong, save it as CSV UTF-8"
        )
    # The few bytes that Windows-1252 lacks are letters elsewhere: keep them apart from each other.
    return content.decode("cp1252", "backslashreplace")


def _fit(text: str, delimiter: str) -> int:
    """How well a delimiter cuts the first lines: into cells, equally many, and free of others."""
    if delimiter == "," and not _OTHER_THAN_DECIMAL_COMMA.search(text):
        return 0
    reader = csv.reader(StringIO(text[:100_000], newline=""), delimiter=delimiter)
    lines = [line for line in islice(reader, _SAMPLE_LINES) if len(line) > 1]
    alike = max(Counter(map(len, lines)).values(), default=0)
    clean = sum(not any(_STRAY_DELIMITER.search(part) for part in line) for line in lines)
    return len(lines) + alike + clean
