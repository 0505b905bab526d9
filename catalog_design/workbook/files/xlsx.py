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
from catalog_design.workbook.files.number_formats import (
    BUILTIN_CODES,
    BUILTIN_DATES,
    Display,
    display_of,
    displayed,
    is_date,
)

_DIGITS = "0123456789"
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_OTHER_STYLE_PARTS = ("font", "fill", "border", "cellStyleXfs", "cellStyle", "dxf")


@dataclass(frozen=True)
class _Shared:
    """`recalculates`: its writer asks for the formulas to be calculated on opening."""

    strings: list[Cell | None]
    date_styles: frozenset[str]
    displays: dict[str, Display | None]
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
    dates, displays = _styles(archive, parts["styles"]) if "styles" in parts else (frozenset(), {})
    shared = _Shared([_string(item) for item in strings], dates, displays, recalculates)
    return Book({name: partial(_fill, archive, part, shared) for name, part in sheets.items()})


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


def _styles(archive: ZipFile, part: str) -> tuple[frozenset[str], dict[str, Display | None]]:
    """The styles that show a date, and what each style adds to a number."""
    codes = {str(number): "d" for number in BUILTIN_DATES}
    codes |= {str(number): code for number, code in BUILTIN_CODES.items()}
    formats: list[str] = []
    for element in elements(archive, part, {"numFmts", "cellXfs", *_OTHER_STYLE_PARTS}):
        if local(element.tag) == "cellXfs":
            formats = [style.get("numFmtId", "0") for style in element]
        elif local(element.tag) == "numFmts":
            codes |= {each.attrib["numFmtId"]: each.get("formatCode", "") for each in element}
    styled = {str(style): codes[number] for style, number in enumerate(formats) if number in codes}
    dates = frozenset(style for style, code in styled.items() if is_date(code))
    return dates, {style: display_of(code) for style, code in styled.items()}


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


def _fill(archive: ZipFile, part: str, shared: _Shared, grid: Grid) -> None:
    spans, number = [], -1
    formulas: list[tuple[int, int, Cell]] = []
    for element in elements(archive, part, {"row", "mergeCell"}, _without_blank_rows):
        if local(element.tag) == "row":
            number = int(element.get("r", number + 2)) - 1
            grid.add(number, _row(element, number, shared, formulas))
            if grid.is_full:
                break
        else:
            first, _, last = element.attrib["ref"].partition(":")
            spans.append(Span(*_position(first), *_position(last or first)))
    grid.rows = dict(sorted(grid.rows.items()))
    # Some writers calculate nothing and save a zero for every formula.
    if shared.recalculates and all(value in (0, UNSAVED) for *_, value in formulas):
        for formula in formulas:
            grid.rows[formula[0]][formula[1]] = UNSAVED
    grid.merge(spans)


def _row(
    element: Element, number: int, shared: _Shared, formulas: list[tuple[int, int, Cell]]
) -> Row:
    row, column = {}, -1
    for cell in element:
        reference = cell.get("r")
        column = _column(reference.rstrip(_DIGITS)) if reference else column + 1
        parts = {local(part.tag): part for part in cell}
        if parts and (value := _value(cell, parts, shared)) is not None:
            if column in row:
                raise ValueError(f"the cell {reference} is repeated")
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
        if (style := cell.get("s", "0")) in shared.date_styles:
            return DATE
        return displayed(float(saved), shared.displays.get(style))
    if kind == "s":
        if int(saved) < 0:
            raise ValueError(f"there is no text number {saved}")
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
