"""Where results may go, and writing them so that nothing is lost."""

import io
import os
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from os import PathLike
from pathlib import Path
from typing import Literal

from catalog_design.drafts import draft_beside, replacing
from catalog_design.model import Fault, InputError
from catalog_design.workbook import input_files

REPORT_ENDING = ".report.xlsx"
REPORT_MARK = "catalog-design report"
SUMMARY_MARK = f"{REPORT_MARK}, batch summary"
# A spreadsheet program keeps a workbook's keywords when it saves it, but not the archive's comment.
SEAL = "as written by catalog-design"

_DESIGN_SHEET = b'name="Group results"'
_LONGEST_PART = 2**20
# Of a whole zip archive, and of an .xls file or an encrypted workbook.
_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Saved:
    """`warning` says why, if `path` is not the one that was asked for. It `spares` an earlier
    report if that is the only reason.
    """

    path: Path
    warning: str = ""
    spares: bool = False


def report_path(source: Path, wanted: str | PathLike[str] | None) -> Path:
    """The report's place: `wanted`, or beside the model. Never the model itself."""
    if wanted is not None:
        path = Path(wanted).expanduser()
    elif os.path.isdir(source):  # noqa: PTH112
        folder = source.resolve() if source.name in ("", "..") else source
        path = folder.parent / f"{folder.name}{REPORT_ENDING}"
    else:
        path = source.parent / f"{source.stem}{REPORT_ENDING}"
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


def require_writable(path: Path) -> None:
    """Find out before a long search what would stop its result from being written."""
    try:
        if not path.parent.is_dir():
            raise _refusal(path, f"there is no folder '{path.parent}'")
        _require_closed(path)
        probe = draft_beside(Path(os.path.realpath(path)))
        probe.touch(exist_ok=False)
        probe.unlink()
    except OSError as error:
        raise _refusal(path, error.strerror or str(error)) from None


def _require_closed(path: Path) -> None:
    if not path.exists():
        return
    if not path.is_file():
        raise OSError("it is a folder" if path.is_dir() else "it is not an ordinary file")
    # Excel and LibreOffice mark an open file with these, where the system does not lock it.
    for lock in (f"~${path.name}", f".~lock.{path.name}#"):
        if path.with_name(lock).exists():
            raise OSError(f"it is open in Excel or LibreOffice; close it (or delete '{lock}')")
    try:
        path.open("r+b").close()
    except PermissionError:
        raise OSError("it is read-only or open in Excel; close it or choose another name") from None


def require_replaceable(path: Path, remedy: str = "--force") -> None:
    if reason := _why_kept(path):
        raise _refusal(path, f"{reason}; choose another name, or replace it with {remedy}")


def _why_kept(path: Path) -> str:
    """Under a report's usual name, an edited report or a damaged file is only an old result."""
    earlier = Earlier.at(path)
    is_usual = Path(os.path.realpath(path)).name.casefold().endswith(REPORT_ENDING)
    if earlier.kind == "workbook" or (earlier.kind == "other" and not is_usual):
        return "a file of that name exists, and it is not a report"
    if earlier.edited and not is_usual:
        return "a report of that name has been edited since it was written, and may be a model now"
    return ""


def save_report(
    content: bytes, path: Path, has_design: bool = True, force: bool = False, edits: bool = False
) -> Saved:
    """Save at `path` or, failing that, under a free name beside it or in the temporary folder.

    Unless forced, a report without a design leaves one that has a design where it is. With
    `edits`, one that has been edited is left too.
    """
    earlier, kept = Earlier.at(path), ""
    if not force and earlier.has_design and not has_design:
        kept = "holds the design of an EARLIER run and is kept (--force replaces it)"
    elif not force and edits and earlier.edited:
        kept = "has been edited and is kept (--force replaces it)"
    spares, failures = bool(kept), []
    for place in _places(path, spares):
        try:
            _require_closed(place)
            # It may have come into being during the search.
            if not force and (reason := _why_kept(place)):
                raise OSError(reason)
            _save(content, place)
        except OSError as error:
            failures.append(error)
            continue
        if place == path:
            return Saved(place)
        why = kept or "could not be written"
        return Saved(place, f"'{path}' {why}, so the report is '{place}'.", spares and not failures)
    raise failures[0]


def _places(path: Path, spares: bool) -> Iterator[Path]:
    def names(folder: Path) -> Iterator[Path]:
        return (folder / f"{path.stem[:100]}-{number}.xlsx" for number in count(2))

    if spares:
        # One run after another without a design leaves one such report, not a heap.
        spent = Earlier("report", has_design=False)
        yield next(
            n for n in names(path.parent) if not os.path.lexists(n) or Earlier.at(n) == spent
        )
    else:
        yield path
    for folder in (path.parent, Path(tempfile.gettempdir())):
        yield next(name for name in names(folder) if not os.path.lexists(name))


def _save(content: bytes, path: Path) -> None:
    with replacing(path) as draft:
        draft.write_bytes(content)


def _refusal(path: Path, reason: str) -> InputError:
    return InputError([Fault(f"cannot write '{path}': {reason}")])


@dataclass(frozen=True)
class Earlier:
    """A report or a summary is `edited` once another program has saved it."""

    kind: Literal["nothing", "report", "summary", "workbook", "other"]
    has_design: bool = False
    edited: bool = False

    @classmethod
    def at(cls, path: Path) -> "Earlier":
        try:
            if not path.exists() or (path.is_file() and not path.stat().st_size):
                return cls("nothing")
            if not path.is_file():
                return cls("other")
            with path.open("rb") as file:
                is_workbook = file.read(len(_ZIP)) in (_ZIP, _OLE)
                return cls._marked(file) or cls("workbook" if is_workbook else "other")
        except (OSError, ValueError):
            # What cannot be read may well be somebody's work.
            return cls("workbook")

    @classmethod
    def _marked(cls, file: io.BufferedReader) -> "Earlier | None":
        try:
            with zipfile.ZipFile(file) as book:
                properties, sheets = (
                    _part(book, "docProps/core.xml"),
                    _part(book, "xl/workbook.xml"),
                )
                unsealed = SEAL.encode() in properties and book.comment != SEAL.encode()
        except (KeyError, RuntimeError, EOFError, zipfile.BadZipFile, zlib.error):
            return None
        if REPORT_MARK.encode() not in properties:
            return None
        # The first release set no seal, and no editor's name either.
        edited = unsealed or b"lastModifiedBy" in properties
        is_summary = SUMMARY_MARK.encode() in properties
        return cls("summary" if is_summary else "report", _DESIGN_SHEET in sheets, edited)


def _part(book: zipfile.ZipFile, name: str) -> bytes:
    with book.open(name) as part:
        return part.read(_LONGEST_PART)


def is_report(path: Path) -> bool:
    """Or a batch's summary. By the mark in the file's properties, whatever its name."""
    return Earlier.at(path).kind in ("report", "summary")
