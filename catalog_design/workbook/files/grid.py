"""The cells of one sheet, whatever file they came from."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeAlias

from catalog_design.workbook.bounds import MAX_CELLS, MAX_HEADER_ROWS, MAX_ROWS, MAX_TEXT


class FileError(Exception):
    """A file or a sheet cannot be read. The message says why."""


@dataclass(frozen=True)
class Unreadable:
    """A cell that is filled, but not with a number or a text."""

    reason: str


Cell: TypeAlias = str | float | Unreadable
Row: TypeAlias = dict[int, Cell]

DATE = Unreadable(
    "holds a date or a time, which Excel makes of entries such as 3.5 or 1-2; "
    "format the cell as General or Text and type the value again"
)
UNSAVED = Unreadable(
    "holds a formula with no saved value; recalculate the workbook in Excel or LibreOffice "
    "and save it"
)
_ERROR = re.compile(r"#(N/A|NV|[A-ZÄÖÜ¡¿][A-ZÄÖÜ/0]+[!?]|#+)|Err:\d+")
_INVISIBLE = re.compile(
    "[\x00-\x08\x0e-\x1b\x7f\xad\u200b-\u200f\u202a-\u202e\u2060\ud800-\udfff\ufeff\ufffe\uffff]"
)


def error_cell(code: str) -> Unreadable:
    return Unreadable(f"holds the error {code}; repair its formula")


def text_cell(text: str) -> Cell | None:
    """Text without invisible characters, and with every kind of space as one plain space."""
    if len(text) > MAX_TEXT:
        return Unreadable(f"has more than {MAX_TEXT:,} characters, the most that Excel takes")
    plain = " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).split())
    return error_cell(plain) if _ERROR.fullmatch(plain) else plain or None


def address(row: int, column: int) -> str:
    """`B7` for row 6 and column 1, both counted from zero."""
    letters = ""
    while column >= 0:
        column, letter = divmod(column, 26)
        letters = chr(ord("A") + letter) + letters
        column -= 1
    return f"{letters}{row + 1}"


@dataclass(frozen=True)
class Span:
    """A merged range, with both ends included."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Grid:
    """The filled cells by row and column. `widths` counts the fields of each line of a CSV file.

    With `sample`, reading stops after that many filled rows.
    """

    name: str
    sample: int | None = None
    rows: dict[int, Row] = field(default_factory=dict)
    spans: list[Span] = field(default_factory=list)
    widths: dict[int, int] = field(default_factory=dict)
    delimiter: str = ""
    warnings: list[str] = field(default_factory=list)
    _cells: int = 0

    @property
    def is_full(self) -> bool:
        return self.sample is not None and len(self.rows) >= self.sample

    def add(self, number: int, row: Row) -> None:
        if row:
            if number < 0 or number in self.rows:
                raise FileError(f"is damaged: it has an impossible or repeated row {number + 1}")
            self.rows[number] = row
            self._count(len(row))

    def merge(self, spans: Iterable[Span]) -> None:
        """A cell merged downwards gives its value to each filled row that it covers."""
        for span in spans:
            value = self.rows.get(span.top, {}).get(span.left)
            if value is None:
                continue
            self.spans.append(span)
            self._count(span.bottom - span.top)
            for number in range(span.top + 1, span.bottom + 1):
                if number in self.rows:
                    self.rows[number][span.left] = value

    def _count(self, cells: int) -> None:
        self._cells += max(cells, 0)
        if len(self.rows) > MAX_ROWS + MAX_HEADER_ROWS:
            raise FileError(f"has more than {MAX_ROWS:,} filled rows, the most that is read")
        if self._cells > MAX_CELLS:
            raise FileError(f"has more than {MAX_CELLS:,} filled cells, the most that is read")


@dataclass(frozen=True)
class Book:
    """Each sheet is read only when it is asked for, by a function that fills an empty grid."""

    sheets: Mapping[str, Callable[[Grid], None]]
    files: Mapping[str, Path] = field(default_factory=dict)
