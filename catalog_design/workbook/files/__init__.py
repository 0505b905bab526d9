"""Opens a workbook of any supported kind. The content decides the kind, not the file's ending."""

import csv
import lzma
import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from io import BytesIO
from pathlib import Path
from xml.etree.ElementTree import ParseError
from zipfile import BadZipFile, ZipFile

from catalog_design.workbook.bounds import MAX_FILE_MB, MB
from catalog_design.workbook.files.archive import check_unpacked_size
from catalog_design.workbook.files.delimited import read_delimited
from catalog_design.workbook.files.grid import Book, FileError, Grid
from catalog_design.workbook.files.ods import open_ods
from catalog_design.workbook.files.xls import SIGNATURE, open_xls
from catalog_design.workbook.files.xlsx import open_xlsx

TEXT_ENDINGS = (".csv", ".tsv", ".txt")

_DAMAGE = (
    BadZipFile,
    ParseError,
    EOFError,
    LookupError,
    RuntimeError,
    StopIteration,
    ValueError,
    csv.Error,
    lzma.LZMAError,
    struct.error,
    zlib.error,
)


def open_book(path: Path) -> Book:
    """A workbook, a folder of CSV files, or one CSV file. Raises FileError."""
    with _explained():
        if path.is_dir():
            return _text_book([file for file in path.iterdir() if _is_text(file)])
        if _is_text(path):
            return _text_book([path])
        content = _content(path)
        if content.startswith(SIGNATURE):
            return open_xls(content)
        if not content.startswith(b"PK"):
            raise FileError("is not a workbook; save it as .xlsx, .xlsm, .xls or .ods")
        archive = ZipFile(BytesIO(content))
        check_unpacked_size(archive)
        if "xl/workbook.bin" in archive.namelist():
            raise FileError("is a binary workbook (.xlsb); save it as .xlsx")
        return open_ods(archive) if "content.xml" in archive.namelist() else open_xlsx(archive)


def read_grid(book: Book, name: str, sample: int | None = None) -> Grid:
    """The whole sheet, or only its first `sample` filled rows. Raises FileError."""
    grid = Grid(name, sample)
    with _explained():
        book.sheets[name](grid)
    return grid


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except FileNotFoundError as error:
        raise FileError("does not exist") from error
    except OSError as error:
        raise FileError(f"cannot be read ({error.strerror or error})") from error
    except _DAMAGE as error:
        raise FileError(f"is damaged and cannot be read ({error})") from error


def _is_text(path: Path) -> bool:
    return path.suffix.lower() in TEXT_ENDINGS and path.is_file()


def _content(path: Path) -> bytes:
    if path.stat().st_size > MAX_FILE_MB * MB:
        raise FileError(f"is larger than {MAX_FILE_MB} MB, the most that is read")
    if not path.is_file():
        raise FileError("is not a file")
    return path.read_bytes()


def _text_book(paths: list[Path]) -> Book:
    """Of Nodes.csv and Nodes.txt, the .csv is the sheet.

    An export of all sheets names each file after the workbook too, as in `roof - Nodes.csv`.
    """
    ordered = sorted(paths, key=lambda path: (-TEXT_ENDINGS.index(path.suffix.lower()), path))
    prefixes = {path.stem.rpartition("-")[0] for path in paths}
    prefix = f"{prefixes.pop()}-" if len(prefixes) == 1 < len(paths) else ""
    files = {path.stem.removeprefix(prefix).strip(): path for path in ordered}
    return Book({name: partial(_fill_from_text, path) for name, path in files.items()}, files)


def _fill_from_text(path: Path, grid: Grid) -> None:
    read_delimited(_content(path), grid)
