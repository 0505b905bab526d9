"""Reads a maker's section table or a stock list as it was downloaded.

Only sizes and prices are taken. Properties come from the geometry, and the table's own are
compared with them.
"""

import math
import re
from dataclasses import dataclass, field, replace

from catalog_design.model import Material, Process, Section
from catalog_design.model.catalogs import named_section
from catalog_design.workbook.bounds import MAX_CATALOG_ROWS, MAX_NUMBER
from catalog_design.workbook.displays import size_shown
from catalog_design.workbook.files.grid import Cell, FileError, Grid, Row, Unreadable, address
from catalog_design.workbook.inches import doubt_of_inches
from catalog_design.workbook.maker.headers import Role
from catalog_design.workbook.maker.outline import DIMENSIONS, LIKE_A_SIZE, Outline, outline_of
from catalog_design.workbook.maker.printed import TITLES, Comparison, printed, require_agreement
from catalog_design.workbook.maker.shapes import (
    other_name_in,
    other_shape_in,
    says_hollow,
    shape_in,
)
from catalog_design.workbook.maker.sizes import Designation, completed, designation_in
from catalog_design.workbook.maker.unread import unread_in
from catalog_design.workbook.text import holds_numbers, number_and_unit
from catalog_design.workbook.units import unit_size, without_currency
from sections import standard_sizes
from sections.names import process_in, says_inches
from sections.size import like_inches

_LONGEST_NAME = 40
_SMALLEST_MM = 8
_UNITS = dict.fromkeys(DIMENSIONS, "mm") | {"price": "/m", "price by mass": "/kg", "mass": "kg/m"}
_UNITS |= {"area": "cm2", "iy": "cm4", "iz": "cm4", "wel": "cm3", "wpl": "cm3"}


@dataclass(frozen=True)
class SectionTable:
    """`unread` has phrases such as `column 'in stock'`, which the table's name completes."""

    sections: list[Section]
    warnings: list[str]
    unread: list[str]


@dataclass
class _Reading:
    """`other_shape` holds the words of a heading under which the sizes are not hollow sections."""

    outline: Outline
    process: Process | None
    shape: str | None
    other_shape: str | None
    before: Designation | None = None
    sections: dict[str, Section] = field(default_factory=dict)
    compared: dict[int, Comparison] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    rows_read: int = 0
    rows_in_inches: int = 0
    is_guessed: bool = False
    lacks_shape: bool = False


def read_section_table(
    grid: Grid, label: str, process: Process | None, shape: str | None
) -> SectionTable:
    """Raises FileError.

    `process` and `shape` are the user's word; without it the titles and `label` are searched.
    """
    outline = outline_of(grid)
    if len(outline.rows) > MAX_CATALOG_ROWS:
        raise FileError(f"has {len(outline.rows):,} rows, and the most is {MAX_CATALOG_ROWS:,}")
    titles = outline.titles
    is_hollow = bool(shape) or says_hollow(f"{titles}, {label}")
    reading = _Reading(
        outline,
        process or process_in(f"{titles}, {label}"),
        shape or shape_in(titles) or shape_in(label),
        outline.other_shape or (None if is_hollow else other_shape_in(label)),
    )
    if "price" in outline.roles and not outline.is_headed:
        reading.warnings.append("its second column has no header, and is read as price per metre")
    if "price by something else" in outline.roles:
        raise FileError("has prices that are neither per length nor per mass; give them per metre")
    if process and process_in(titles) not in (None, process):
        reading.warnings.append(f"its title does not say {process}, but it is read as {process}")
    left_out = []
    for number, row in outline.rows.items():
        try:
            _read_row(reading, number, row)
        except ValueError as error:
            left_out.append(f"row {number + 1} is left out: {error}")
            reading.warnings.append(left_out[-1])
    is_guessed = reading.is_guessed and not is_hollow
    _judge_whole(reading, left_out, is_guessed)
    if is_guessed and all(each.differences() for each in reading.compared.values()):
        _confirm_guess(reading)
    read = {role.column for role in outline.roles.values()}
    unread = list(unread_in(outline.headers, list(outline.rows.values()), read))
    unread += [f"{len(left_out):,} row{'s' * (len(left_out) > 1)}"] if left_out else []
    return SectionTable(list(reading.sections.values()), grid.warnings + reading.warnings, unread)


def _judge_whole(reading: _Reading, left_out: list[str], is_guessed: bool) -> None:
    if reading.rows_in_inches > reading.rows_read:
        raise FileError(
            "seems to be in inches; give its sizes in mm, or in columns headed like 'h [in]', "
            "'b [in]' and 't [in]'"
        )
    require_agreement(reading.compared, is_guessed)
    if reading.lacks_shape and len(left_out) > reading.rows_read and reading.shape is None:
        raise FileError(
            "does not say which shape it lists; put CHS, SHS or RHS in the column 'shape'"
        )
    if not reading.sections:
        reason = f" ({left_out[0]})" if left_out else ""
        raise FileError(f"has no hollow section or plate that can be recognised{reason}")


def _confirm_guess(reading: _Reading) -> None:
    """Sizes alone pass for boxes only if most are standard ones, and angles share even those."""
    standard = {(size.height, size.width, size.thickness) for size in standard_sizes()}
    sizes = [
        tuple(round(1000 * each, 3) for each in (section.height, section.width, section.thickness))
        for section in reading.sections.values()
    ]
    advice = "if they are SHS or RHS, put RHS in the column 'shape'"
    if 2 * sum(size in standard for size in sizes) < len(sizes):
        raise FileError(f"names no shape, and most of its sizes are not standard; {advice}")
    reading.warnings.append(
        f"nothing in it names a shape, so its sizes are read as boxes; {advice}"
    )


def _read_row(reading: _Reading, number: int, row: Row) -> None:
    roles = reading.outline.roles
    named = designation_in(row, {roles[name].column for name in roles.keys() - set(DIMENSIONS)})
    texts = [cell for cell in row.values() if isinstance(cell, str)]
    text = ", ".join(texts)
    if named is None and len(row) == 1 and re.search("[a-z]{2}", text, re.IGNORECASE):
        _read_title(reading, number, text)
        return
    before, reading.before = reading.before, None
    if named is None or named.shape is None:
        named = _with_shape_beside(named, texts)
    if LIKE_A_SIZE.search(text):
        before = None
    values = {role: _value(reading, role, number, row, needed=True) for role in DIMENSIONS}
    sizes = {role: value * 1000 for role, value in values.items() if value}
    size = completed(named, sizes, before)
    if size is None:
        reading.rows_in_inches += says_inches(text)
        if LIKE_A_SIZE.search(text) or len(texts) < len(row) or holds_numbers(texts):
            raise ValueError("no size was recognised in it")
        return
    if size.shape is None:
        _require_hollow(reading, size, texts, is_named=named is not None)
    if named is None and reading.outline.has_names and sizes.keys() - {"thickness"}:
        raise ValueError("it has no designation, as the other rows do")
    has_unit = size.says_mm or ("thickness" in sizes and not roles["thickness"].assumed)
    if not has_unit and (reading.outline.says_inches or _is_like_inches(size)):
        reading.rows_in_inches += 1
        raise ValueError("its size looks like inches; give it in mm, or add the unit")
    reading.before = size
    section = _section(reading, size, size.process or process_in(text))
    _compare(reading, section, number, row)
    if not has_unit and (doubt := doubt_of_inches(section, "")):
        reading.warnings.append(f"in row {number + 1}, {doubt}")
    section = replace(section, price_per_metre=_price(reading, section, number, row))
    reading.sections[section.name] = cheaper(reading.sections.get(section.name, section), section)
    reading.rows_read += 1


def _with_shape_beside(named: Designation | None, texts: list[str]) -> Designation | None:
    """A list may give the shape in a column of its own."""
    shapes = {shape_in(text, True) for text in texts if text.isalpha()} - {None}
    return replace(named, shape=shapes.pop()) if named and len(shapes) == 1 else named


def _is_like_inches(size: Designation) -> bool:
    outer, wall = max(size.numbers), size.numbers[-1]
    is_box = len(size.numbers) == 3 or size.shape in ("SHS", "box")
    width = min(size.numbers[:-1], default=math.inf) if is_box else math.inf
    return len(size.numbers) > 1 and (outer < _SMALLEST_MM or like_inches(outer, wall, width))


def _require_hollow(reading: _Reading, size: Designation, texts: list[str], is_named: bool) -> None:
    """Three bare figures fit an I-section or an angle as well as a box."""
    if other := other_name_in(texts):
        raise ValueError(f"'{other}' is not a hollow section; give its properties in Catalog")
    if reading.other_shape:
        raise ValueError(
            f"'{reading.other_shape}' says that it is no CHS, SHS or RHS; give its properties in "
            "Catalog"
        )
    if len(size.numbers) == 3 and reading.shape == "CHS" and is_named:
        raise ValueError("it has three dimensions, and a CHS has two")
    reading.is_guessed |= reading.shape is None


def _read_title(reading: _Reading, number: int, text: str) -> None:
    """A line of text among the rows: a footnote, or the heading of another shape or process."""
    is_heading = bool(shape_in(text) or process_in(text)) and not LIKE_A_SIZE.search(text)
    if len(text) < _LONGEST_NAME and (other := other_shape_in(text)) and not re.search(r"\d", text):
        reading.other_shape, reading.before = other, None
        return
    is_entry = text[-1].isdigit() and not is_heading
    if LIKE_A_SIZE.search(text[:_LONGEST_NAME]) or (is_entry and len(text) < _LONGEST_NAME):
        reading.rows_in_inches += says_inches(text)
        raise ValueError(f"'{text[:60]}' is not a hollow section or a plate")
    reading.shape = shape_in(text) or reading.shape
    if says_hollow(text) and len(text) < 2 * _LONGEST_NAME and not reading.outline.has_flanges:
        reading.other_shape = None
    if (process := process_in(text)) and process != reading.process:
        reading.process = process
        reading.warnings.append(f"any sections below row {number + 1} are read as {process}")


def cheaper(first: Section, second: Section) -> Section:
    """Of two offers of one section. One with a price goes before one without."""
    return min(first, second, key=lambda each: each.price_per_metre or math.inf)


def _section(reading: _Reading, size: Designation, process: Process | None) -> Section:
    name = size.name(reading.shape)
    if name is None:
        reading.lacks_shape = True
        raise ValueError("its size lacks a dimension or a shape")
    section = named_section(name, process or reading.process or "hot")
    if section.shape != "PL" and not (process or reading.process):
        raise FileError(
            "does not say whether its sections are hot finished or cold formed; "
            "put hot or cold in the column 'process' of Catalog"
        )
    return section


def _value(
    reading: _Reading, role: str, number: int, row: Row, needed: bool = False
) -> float | None:
    """In SI. A cell that is `needed` and has digits, but is no clear number, raises ValueError."""
    if (column := reading.outline.roles.get(role)) is None or column.column not in row:
        return None
    try:
        return _in_si(row[column.column], role, column, reading.outline.marks)
    except ValueError as error:
        if needed:
            raise ValueError(f"the {role} in {address(number, column.column)} {error}") from None
        return None


def _in_si(cell: Cell, role: str, column: Role, marks: frozenset[str]) -> float | None:
    if isinstance(cell, Unreadable):
        raise ValueError(cell.reason)
    if isinstance(cell, float):
        size = size_shown(cell, _UNITS[role], column.size)
    elif not re.search(r"\d", cell) or (role in DIMENSIONS and designation_in({0: cell}, set())):
        return None
    else:
        cell, unit = number_and_unit(without_currency(cell).strip(" *#"), marks)
        size = column.size if unit is None else unit_size(unit, _UNITS[role]) or 0.0
        if not math.isclose(size, column.size) and not (size and role.startswith("price")):
            raise ValueError(f"has the unit '{unit}', which belongs in the header")
    if not 1 / MAX_NUMBER < cell < MAX_NUMBER:
        raise ValueError(f"is {cell:g}")
    return cell * size


def _price(reading: _Reading, section: Section, number: int, row: Row) -> float | None:
    by_mass = _value(reading, "price by mass", number, row, True)
    price = _value(reading, "price", number, row, True)
    return price or (by_mass and by_mass * section.area * Material.density)


def _compare(reading: _Reading, section: Section, number: int, row: Row) -> None:
    given = {
        role: printed(value, reading.outline.roles[role].size)
        for role in TITLES
        if (value := _value(reading, role, number, row)) is not None
    }
    if not given:
        return
    comparison = reading.compared[number] = Comparison(section, given)
    if objection := comparison.objection():
        raise ValueError(objection)
    if differences := comparison.differences():
        reading.warnings.append(
            f"row {number + 1}: the table differs from the geometry of {section.name} in "
            f"{differences}; the geometry is used"
        )
