"""Where results may go, and writing them so that nothing is lost."""

import os
import secrets
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from os import PathLike
from pathlib import Path

from catalog_design.model import Fault, InputError
from catalog_design.workbook import input_files

REPORT_MARK = "catalog-design report"
_LONGEST_PROPERTIES = 2**16


def report_path(source: Path, wanted: str | PathLike[str] | None) -> Path:
    """The report's place: `wanted`, or beside the model. Never the model itself."""
    if wanted is None:
        if source.is_dir():
            source = source.resolve() if source.name in ("", "..") else source
            return source.parent / f"{source.name}.report.xlsx"
        return source.parent / f"{source.stem}.report.xlsx"
    path = Path(wanted).expanduser()
    require_other_than(source, path)
    if path.suffix.casefold() != ".xlsx":
        raise _refusal(path, "a report is an Excel workbook, so its name must end in .xlsx")
    return path


def require_other_than(source: Path, path: Path) -> None:
    """The input includes the section tables that the model points to."""
    with suppress(OSError, ValueError):
        if path.samefile(source) or (not is_report(path) and _is_read_with(source, path)):
            raise _refusal(path, "it is the input, which is never overwritten")


def _is_read_with(source: Path, path: Path) -> bool:
    return any(path.samefile(file) for file in input_files(source))


def is_report(path: Path) -> bool:
    """By the mark in the file's properties, whatever its name."""
    try:
        with zipfile.ZipFile(path) as book, book.open("docProps/core.xml") as properties:
            return REPORT_MARK.encode() in properties.read(_LONGEST_PROPERTIES)
    except (OSError, KeyError, RuntimeError, zipfile.BadZipFile, zlib.error):
        return False


def require_writable(path: Path) -> None:
    """Find out before a long search what would stop its result from being written."""
    try:
        if not path.parent.is_dir():
            raise _refusal(path, f"there is no folder '{path.parent}'")
        if path.is_dir():
            raise _refusal(path, "it is a folder")
        _require_closed(path)
        probe = _draft_beside(path)
        probe.touch(exist_ok=False)
        probe.unlink()
    except OSError as error:
        raise _refusal(path, error.strerror or str(error)) from None


def _require_closed(path: Path) -> None:
    if not path.exists():
        return
    # Excel and LibreOffice mark an open file with these, where the system does not lock it.
    for lock in (f"~${path.name}", f".~lock.{path.name}#"):
        if path.with_name(lock).exists():
            raise OSError(f"it is open in Excel or LibreOffice; close it (or delete '{lock}')")
    try:
        path.open("r+b").close()
    except PermissionError:
        raise OSError("it is read-only or open in Excel; close it or choose another name") from None


def save_somewhere(content: bytes, path: Path) -> Path:
    """Save at `path` or, failing that, under a free name beside it or in the temporary folder."""
    failures = []
    for place in _places(path):
        try:
            _require_closed(place)
            _save(content, place)
        except OSError as error:
            failures.append(error)
        else:
            return place
    raise failures[0]


def _places(path: Path) -> Iterator[Path]:
    yield path
    for folder in (path.parent, Path(tempfile.gettempdir())):
        names = (folder / f"{path.stem[:100]}-{number}.xlsx" for number in count(2))
        yield next(name for name in names if not os.path.lexists(name))


def _save(content: bytes, path: Path) -> None:
    """An earlier file stays whole until the new one is."""
    path = path.resolve()
    draft = _draft_beside(path)
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        with suppress(OSError):
            draft.unlink()


def _draft_beside(path: Path) -> Path:
    return path.with_name(f".catalog-design-{secrets.token_hex(6)}.tmp")


def _refusal(path: Path, reason: str) -> InputError:
    return InputError([Fault(f"cannot write '{path}': {reason}")])
