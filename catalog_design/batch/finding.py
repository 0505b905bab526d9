"""The models among the files and folders that the user names."""

import glob
import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain
from pathlib import Path

from catalog_design.report.saving import REPORT_ENDING, is_report
from catalog_design.workbook.files import open_book
from catalog_design.workbook.files.grid import FileError
from catalog_design.workbook.schema import SHEETS
from catalog_design.workbook.text import key

_WORKBOOK_ENDINGS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_SHEET_KEYS = frozenset(key(sheet.name) for sheet in SHEETS)


def find_models(paths: Iterable[Path]) -> tuple[list[Path], list[Path]]:
    """The models, each once, and the lock files and earlier reports that were passed over.

    A path that is missing or unreadable counts as a model, so that it gets a row with its fault.
    """
    found: dict[str, Path] = {}
    for path in chain.from_iterable(map(_matches, paths)):
        for each in _within(path) if _is_folder(path) else [path]:
            found.setdefault(os.path.realpath(each), each)
    models: list[Path] = []
    passed_over: list[Path] = []
    for path in found.values():
        (passed_over if _is_by_product(path) else models).append(path)
    return models, passed_over


def _matches(path: Path) -> list[Path]:
    """The shells of Windows leave wildcards and ~ to the program."""
    if os.path.lexists(path):
        return [path]
    return sorted(map(Path, glob.glob(os.path.expanduser(path)))) or [path]  # noqa: PTH111, PTH207


def _within(folder: Path) -> Iterator[Path]:
    try:
        entries = sorted(each for each in folder.iterdir() if not each.name.startswith("."))
    except OSError:
        yield folder
        return
    if _holds_sheets(folder):
        yield folder
    for entry in entries:
        if _is_folder(entry):
            yield from () if entry.is_symlink() else _within(entry)
        elif entry.suffix.casefold() in _WORKBOOK_ENDINGS:
            yield entry


def _is_folder(path: Path) -> bool:
    # Path.is_dir raises for a name that is too long, or that may not be looked at.
    return os.path.isdir(path)  # noqa: PTH112


def _holds_sheets(folder: Path) -> bool:
    """One file alone, such as Catalog.csv, is more likely a table that models point to."""
    with suppress(FileError):
        return len(_SHEET_KEYS & set(map(key, open_book(folder).sheets))) > 1
    return False


def _is_by_product(path: Path) -> bool:
    if not os.path.isfile(path):  # noqa: PTH113
        return False
    name = path.name.casefold()
    return name.startswith("~$") or name.endswith(REPORT_ENDING) or is_report(path)
