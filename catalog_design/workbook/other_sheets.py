"""The sheets that are not read: refused if they plainly hold input, or else named if numeric."""

import re
from collections.abc import Collection, Iterator
from itertools import islice

from catalog_design.model import Place
from catalog_design.workbook import schema
from catalog_design.workbook.bounds import MAX_HEADER_ROWS, MAX_OTHER_SHEETS
from catalog_design.workbook.fields import Sheet
from catalog_design.workbook.files import read_grid
from catalog_design.workbook.files.grid import FileError, Grid, address
from catalog_design.workbook.source import Source
from catalog_design.workbook.table import Table, column_for
from catalog_design.workbook.text import holds_numbers, key, name_of
from catalog_design.workbook.topics import words_of
from catalog_design.workbook.units import split_unit

_SAMPLE_ROWS = 1000
_WIDEST_HEADER = 60
_SET_ASIDE = re.compile(
    r"\b(old|backup|bak|copy|unused|archive|previous|superseded|results?|reactions?|output"
    r"|expected|example|(member|internal|axial) forces)\b"
)
_NAMED_LIKE_INPUT = re.compile(
    r"(loads?|loading|lasten|nodal forces|springs?|supports?|restraints?|releases?|hinges?"
    r"|temperatures?|thermal|settlements?|prestress|haunch(es)?|offsets?|eccentricit(y|ies)"
    r"|diaphragms?|imperfections?|(buckling|effective) (lengths?|factors?)|^areas?|mass(es)?"
    r"|limits?)( \d+)?$"
)
_TARGETS = {"node", "nodes", "member", "members", "element", "case", "loadcase", "corners"}
# Rows that these lack pass unnoticed. A missing node, group or case is a fault where it is named.
_LISTS = (schema.LOADS, schema.LIMITS, schema.MASSES, schema.RULES, schema.JOINTS, schema.SPECTRA)
_NAMED_ROWS = (schema.MEMBERS, schema.COMBINATIONS, schema.MATERIALS, schema.SETTINGS)
_KEYS = _TARGETS | {key(name) for sheet in (*_LISTS, *_NAMED_ROWS) for name in sheet.required}
_REPORT_LINE = re.compile(r"catalog-design \S+, report format \d")
_REPORT_SHEET = re.compile(
    r"(Summary|Notes|Figures|Worked checks|Checks|Bill of materials|Why not lighter|Convergence"
    r"|(Group|Member|Ring|History) results|Nearest catalog design|(Axial|Beam) forces|Modes"
    r"|Yielded bars|Displacements|Reactions|Load balance|Multipliers|Mechanisms|Reliability"
    r"|Residual (energy|range)|Limit curves|Bree diagrams|History steps|Not analysed"
    r"|Hinges|Sway|Plate (moments|deflections)|Plastic curvatures|Edge reactions)( \(?\d+\)?)?"
)


def check_other_sheets(source: Source, used: Collection[str]) -> None:
    """`used` are the sheets that Catalog takes its tables from."""
    known = {key(sheet.name) for sheet in schema.SHEETS if source.records[sheet.name] is None}
    known |= {key(name) for name in source.tables}
    is_report = _is_report(source)
    names = [
        name
        for name in source.book.sheets
        if key(name) not in known
        and name not in used
        and not (is_report and _REPORT_SHEET.fullmatch(name))
    ]
    for position, name in enumerate(names):
        grid = _sample(source, name) if position < MAX_OTHER_SHEETS else None
        if grid is not None and not _is_set_aside(name):
            _refuse_input(grid, source)
        if grid is None or grid.is_full or holds_numbers(_cells(grid)):
            file = source.book.files.get(name)
            source.log.unread.append(f"file '{file.name}'" if file else f"sheet '{name}'")


def _sample(source: Source, name: str) -> Grid | None:
    try:
        return read_grid(source.book, name, _SAMPLE_ROWS)
    except FileError:
        return None


def _cells(grid: Grid) -> Iterator[object]:
    return (cell for row in grid.rows.values() for cell in row.values())


def _is_report(source: Source) -> bool:
    """By a line in its Notes, which outlasts saving it as another kind of file."""
    notes = _sample(source, "Notes") if {"Notes", "Summary"} <= source.book.sheets.keys() else None
    return notes is not None and any(_REPORT_LINE.search(str(cell)) for cell in _cells(notes))


def _is_set_aside(name: str) -> bool:
    return name.startswith(("#", "_")) or bool(_SET_ASIDE.search(words_of(name)))


def _refuse_input(grid: Grid, source: Source) -> None:
    aside = "if it does not belong to the model, begin its name with #"
    last = max(grid.rows, default=0)
    keyed = None
    for number, row in islice(grid.rows.items(), MAX_HEADER_ROWS):
        texts = dict(
            islice(((at, c) for at, c in row.items() if isinstance(c, str)), _WIDEST_HEADER)
        )
        keys = {key(split_unit(text)[0]) for text in texts.values()}
        if len(texts) < 2 or number == last or not keys & _KEYS:
            continue
        place = Place(grid.name, address(number, min(texts)))
        for sheet in (*_LISTS, *_NAMED_ROWS):
            columns = {at: column_for(text, sheet) for at, text in texts.items()}
            if _adds_input(Table(sheet, grid.name, number, columns), grid, source):
                message = (
                    f"this sheet has the header of {sheet.name}, but only {sheet.name} is read"
                )
                source.log.fault(f"{message}; move its rows there or, {aside}", place)
                return
        if keys & _TARGETS:
            keyed = keyed or place
    if keyed and _NAMED_LIKE_INPUT.search(words_of(grid.name)):
        message = "this sheet looks like input, but no sheet of this name is read"
        source.log.fault(f"{message}; use the sheets of the template or, {aside}", keyed)


def _adds_input(table: Table, grid: Grid, source: Source) -> bool:
    """A schedule that only repeats the model's members, say, adds nothing."""
    sheet = table.sheet
    found = table.fields_found()
    if sheet is schema.LOADS:
        has_load = any(sheet.by_name[name].unit for name in found)
        return "case" in found and has_load and bool(found & {"node", "member", "ring", "edge"})
    if sheet is schema.LIMITS and not found & {"limit", "min", "max"}:
        return False
    if not sheet.required <= found or sheet in _LISTS:
        return sheet.required <= found
    at = table.position(sheet.fields[0].name) or 0
    cells = (row.get(at) for n, row in grid.rows.items() if n > table.header_row and len(row) > 1)
    return _has_new_rows(sheet, {name_of(c) for c in cells if isinstance(c, str | float)}, source)


def _has_new_rows(sheet: Sheet, names: set[str], source: Source) -> bool:
    if sheet is schema.SETTINGS:
        settings = (column_for(name, schema.SETTING_FIELDS).field for name in names)
        return any(each and each.name != "title" for each in settings)
    noun = sheet.fields[0].name
    new = set(map(key, names)) - {key(record.text(noun)) for record in source.rows(sheet)}
    if sheet is schema.MATERIALS:
        new &= {key(record.text(noun)) for record in source.rows(schema.GROUPS)}
    return bool(new - {"total", "sum", noun})
