"""OpenDocument spreadsheets, read directly so that errors are seen and repeats stay unexpanded."""

from functools import partial
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from catalog_design.workbook.bounds import MAX_CELLS
from catalog_design.workbook.files.archive import elements, local
from catalog_design.workbook.files.grid import (
    DATE,
    UNSAVED,
    Book,
    Cell,
    FileError,
    Grid,
    Row,
    Span,
    error_cell,
    text_cell,
)
from catalog_design.workbook.files.number_formats import PERCENT, display_in, displayed

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_MAX_COLUMNS = 16_384


def open_ods(archive: ZipFile) -> Book:
    """All sheets stand in one part, so all are read at once."""
    sheets = {}
    rows: list[tuple[int, int, Row]] = []
    spans: list[Span] = []
    number = cells = 0
    for element in elements(archive, "content.xml", {"table", "table-row"}):
        if local(element.tag) == "table":
            name = element.get(f"{_TABLE}name", "")
            sheets[name] = partial(_fill, rows, spans)
            rows, spans, number = [], [], 0
            continue
        repeats = _count(element, "rows-repeated")
        if row := _row(element, number, spans):
            rows.append((number, repeats, row))
        number += repeats
        cells += len(row)
        if cells > 2 * MAX_CELLS:
            raise FileError(f"has more than {2 * MAX_CELLS:,} filled cells, the most that is read")
    return Book(sheets)


def _fill(rows: list[tuple[int, int, Row]], spans: list[Span], grid: Grid) -> None:
    for first, repeats, row in rows:
        for number in range(first, first + repeats):
            grid.add(number, dict(row))
            if grid.is_full:
                return
    grid.merge(spans)


def _row(element: Element, number: int, spans: list[Span]) -> Row:
    row: Row = {}
    column = 0
    for cell in element:
        repeats = _count(cell, "columns-repeated")
        if local(cell.tag) == "table-cell" and (value := _value(cell)) is not None:
            row.update(dict.fromkeys(range(column, min(column + repeats, _MAX_COLUMNS)), value))
            down = _count(cell, "rows-spanned") - 1
            across = _count(cell, "columns-spanned") - 1
            if down or across:
                spans.append(Span(number, column, number + down, column + across))
        column += repeats
    return row


def _count(element: Element, what: str) -> int:
    if (count := int(element.get(f"{_TABLE}number-{what}", 1))) < 1:
        raise ValueError(f"its number of {what} is {count}")
    return count


def _value(cell: Element) -> Cell | None:
    kind = cell.get(f"{_OFFICE}value-type")
    paragraphs = [part for part in cell if local(part.tag) == "p"]
    text = " ".join(_text(paragraph) for paragraph in paragraphs)
    if cell.get(_CALC_TYPE) == "error":
        return error_cell(text)
    if kind in ("float", "percentage", "currency"):
        value = float(cell.attrib[f"{_OFFICE}value"])
        return displayed(value, PERCENT if kind == "percentage" else display_in(text, value))
    if kind in ("date", "time"):
        return DATE
    if kind == "boolean":
        return cell.get(f"{_OFFICE}boolean-value", "").upper()
    if kind is None and not paragraphs and cell.get(f"{_TABLE}formula"):
        return UNSAVED
    return text_cell(text or cell.get(f"{_OFFICE}string-value", ""))


def _text(element: Element) -> str:
    if local(element.tag) in ("s", "tab", "line-break"):
        return " "
    return (element.text or "") + "".join(_text(part) + (part.tail or "") for part in element)
