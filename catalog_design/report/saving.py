"""Where results may go, and writing them so that nothing is lost."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from os import PathLike
from pathlib import Path

from catalog_design.drafts import draft_beside, replacing
from catalog_design.model import Fault, InputError
from catalog_design.report.earlier import Earlier, is_report
from catalog_design.workbook import input_files

REPORT_ENDING = ".report.xlsx"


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
