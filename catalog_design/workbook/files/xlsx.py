"""Excel's .xlsx and .xlsm files.

The XML is read directly. The usual libraries give an error or an unsaved formula as an empty
cell, trust the stored dimension, or fill memory with the area up to the farthest cell.
"""

import posixpath
import re
from dataclasses import dataclass
from functools import cache, lru_cache, partial
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from catalog_design.workbook.files.archive import elements, local
from catalog_design.workbook.files.grid import (
    DATE,
    UNSAVED,
    Book,
    Cell,
    Grid,
    Row,
    Span,
    error_cell,
    text_cell,
)

_DIGITS = "0123456789"
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_BUILTIN_DATE_FORMATS = {*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)}
_FORMAT_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general', re.IGNORECASE)
_OTHER_STYLE_PARTS = ("font", "fill", "border", "cellStyleXfs", "cellStyle", "dxf")
_DATE_FORMAT = re.compile("[^0#?]*[dmyhs]", re.IGNORECASE)


@dataclass(frozen=True)
class _Shared:
    """`recalculates`: its writer asks for the formulas to be calculated on opening."""

    strings: list[Cell | None]
    date_styles: frozenset[str]
    recalculates: bool


def open_xlsx(archive: ZipFile) -> Book:
    main = next(part for kind, part in _links(archive, "").values() if kind == "officeDocument")
    links = _links(archive, main)
    parts = dict(links.values())
    sheets, recalculates = {}, False
    for element in elements(archive, main, {"sheet", "calcPr"}):
        facts = {local(name): value for name, value in element.items()}
        if local(element.tag) == "calcPr":
            recalculates = facts.get("fullCalcOnLoad") in ("1", "true")
        elif links.get(facts["id"], ("", ""))[0] == "worksheet":
            sheets[facts["name"]] = links[facts["id"]][1]
    strings = elements(archive, parts["sharedStrings"], {"si"}) if "sharedStrings" in parts else ()
    shared = _Shared(
        [_string(item) for item in strings],
        _date_styles(archive, parts["styles"]) if "styles" in parts else frozenset(),
        recalculates,
    )
    return Book({name: partial(_grid, archive, name, sheets[name], shared) for name in sheets})


def _links(archive: ZipFile, part: str) -> dict[str, tuple[str, str]]:
    """The kind and the path of each part that `part` refers to, by identifier."""
    folder, name = posixpath.split(part)
    paths = {path.casefold(): path for path in archive.namelist()}
    links = {}
    for link in elements(archive, posixpath.join(folder, f"_rels/{name}.rels"), {"Relationship"}):
        path = posixpath.normpath(posixpath.join("/", folder, link.attrib["Target"])).lstrip("/")
        kind = posixpath.basename(link.attrib["Type"])
        if path.casefold() in paths or kind == "worksheet":
            links[link.attrib["Id"]] = (kind, paths.get(path.casefold(), path))
    return links


def _date_styles(archive: ZipFile, part: str) -> frozenset[str]:
    is_date = {str(number): True for number in _BUILTIN_DATE_FORMATS}
    formats: list[str] = []
    for element in elements(archive, part, {"numFmts", "cellXfs", *_OTHER_STYLE_PARTS}):
        if local(element.tag) == "cellXfs":
            formats = [style.get("numFmtId", "0") for style in element]
        elif local(element.tag) == "numFmts":
            for custom in element:
                code = _FORMAT_LITERALS.sub("", custom.get("formatCode", ""))
                is_date[custom.attrib["numFmtId"]] = bool(_DATE_FORMAT.match(code))
    return frozenset(str(style) for style, number in enumerate(formats) if is_date.get(number))


def _string(item: Element) -> Cell | None:
    runs = [item] if len(item) == 1 else [part for part in item if local(part.tag) != "rPh"]
    text = "".join(
        [piece.text or "" for run in runs for piece in run.iter() if local(piece.tag) == "t"]
    )
    return _unescaped(text)


@lru_cache(maxsize=1 << 14)
def _unescaped(text: str) -> Cell | None:
    return text_cell(_ESCAPE.sub(lambda match: chr(int(match[1], 16)), text))


def _without_blank_rows(block: bytes) -> bytes:
    """Rows that are only formatted are dropped unparsed: there may be a million of them."""
    first, last = block.find(b'<row r="'), block.rfind(b'<row r="')
    if first < last and not any(tag in block[first:last] for tag in (b"<v", b"<i", b"<f")):
        return block[:first] + block[last:]
    return block


def _grid(archive: ZipFile, name: str, part: str, shared: _Shared) -> Grid:
    grid, spans, number = Grid(name), [], -1
    formulas: list[tuple[int, int, Cell]] = []
    for element in elements(archive, part, {"row", "mergeCell"}, _without_blank_rows):
        if local(element.tag) == "row":
            number = int(element.get("r", number + 2)) - 1
            grid.add(number, _row(element, number, shared, formulas))
        else:
            first, _, last = element.attrib["ref"].partition(":")
            spans.append(Span(*_position(first), *_position(last or first)))
    # Some writers calculate nothing and save a zero for every formula.
    if shared.recalculates and all(value in (0, UNSAVED) for *_, value in formulas):
        for formula in formulas:
            grid.rows[formula[0]][formula[1]] = UNSAVED
    grid.merge(spans)
    return grid


def _row(
    element: Element, number: int, shared: _Shared, formulas: list[tuple[int, int, Cell]]
) -> Row:
    row, column = {}, -1
    for cell in element:
        reference = cell.get("r")
        column = _column(reference.rstrip(_DIGITS)) if reference else column + 1
        parts = {local(part.tag): part for part in cell}
        if parts and (value := _value(cell, parts, shared)) is not None:
            row[column] = value
            if "f" in parts:
                formulas.append((number, column, value))
    return row


def _value(cell: Element, parts: dict[str, Element], shared: _Shared) -> Cell | None:
    if "is" in parts:
        return _string(parts["is"])
    kind, saved = cell.get("t", "n"), parts["v"].text if "v" in parts else None
    if "f" in parts and not saved and not (kind == "str" and "v" in parts):
        return UNSAVED
    if not saved:
        return None
    if kind == "n":
        return DATE if cell.get("s", "0") in shared.date_styles else float(saved)
    if kind == "s":
        return shared.strings[int(saved)]
    if kind == "b":
        return "TRUE" if saved in ("1", "true") else "FALSE"
    return {"e": error_cell(saved), "d": DATE}.get(kind) or text_cell(saved)


@cache
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(f"'{letters}' is not a column")
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(letters[::-1])) - 1


def _position(reference: str) -> tuple[int, int]:
    letters = reference.rstrip(_DIGITS)
    return int(reference[len(letters) :]) - 1, _column(letters)
