"""What a file is that stands where a report is to go."""

import io
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

REPORT_MARK = "catalog-design report"
SUMMARY_MARK = f"{REPORT_MARK}, batch summary"
# A spreadsheet program keeps a workbook's keywords when it saves it, but not the archive's comment.
SEAL = "as written by catalog-design"

_DESIGN_SHEET = b'name="Group results"'
_LONGEST_PART = 2**20
# Of a whole zip archive, and of an .xls file or an encrypted workbook.
_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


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
