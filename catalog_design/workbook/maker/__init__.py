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
from catalog_design.workbook.files.grid import FileError, Grid, Row, Unreadable, address
from catalog_design.workbook.maker.headers import Role, find_roles
from catalog_design.workbook.maker.sizes import Designation, completed, designation_in, shape_in
from catalog_design.workbook.text import DASHES, decimal_marks, number_and_unit
from sections.names import process_in

_DIMENSIONS = ("height", "width", "thickness")
_COMPARED = {"mass": "mass", "area": "A", "iy": "Iy", "wel": "Wel", "wpl": "Wpl"}
_AGREEMENT = 0.015
_ANOTHER_SHAPE = 0.12
_HEADER_ROWS = 60
_LONGEST_NAME = 40
_LIKE_A_SIZE = re.compile(r"\d ?[xX*\N{MULTIPLICATION SIGN}] ?\d")
_CURRENCY = re.compile(r"[$€£]|\b(eur|usd|gbp)\b|/ ?m$", re.IGNORECASE)


@dataclass
class _Reading:
    roles: dict[str, Role]
    marks: frozenset[str]
    process: Process | None
    shape: str | None
    has_names: bool
    before: Designation | None = None
    sections: dict[str, Section] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def read_section_table(
    grid: Grid, label: str, process: Process | None, shape: str | None
) -> tuple[list[Section], list[str]]:
    """The sections and the warnings. Raises FileError.

    `process` and `shape` are the user's word; without it the titles and `label` are searched.
    """
    if len(grid.rows) > MAX_CATALOG_ROWS:
        raise FileError(f"has {len(grid.rows):,} rows, and the most is {MAX_CATALOG_ROWS:,}")
    rows = list(grid.rows.items())
    first = _first_data_row([row for _, row in rows[:_HEADER_ROWS]])
    headers = [row for _, row in rows[:first]]
    is_headed = any(len(row) > 1 for row in headers)
    titles = ", ".join(cell for row in headers for cell in row.values() if isinstance(cell, str))
    texts = (cell for _, row in rows[first:] for cell in row.values() if isinstance(cell, str))
    designations = [designation_in(row, set()) for _, row in rows[first:] if len(row) > 1]
    reading = _Reading(
        find_roles(headers) if is_headed else _unheaded_prices([row for _, row in rows[first:]]),
        decimal_marks(texts),
        process or process_in(f"{titles}, {label}"),
        shape or shape_in(titles) or shape_in(label),
        2 * sum(bool(named and named.shape) for named in designations) > len(designations),
    )
    if "price" in reading.roles and not is_headed:
        reading.warnings.append("its second column has no header, and is read as price per metre")
    if "price by something else" in reading.roles:
        raise FileError("has prices that are neither per length nor per mass; give them per metre")
    if process and process_in(titles) not in (None, process):
        reading.warnings.append(f"its title does not say {process}, but it is read as {process}")
    for number, row in rows[first:]:
        try:
            _read_row(reading, number, row)
        except ValueError as error:
            reading.warnings.append(f"row {number + 1} is left out: {error}")
    if not reading.sections:
        reason = f" ({reading.warnings[0]})" if reading.warnings else ""
        raise FileError(f"has no hollow section or plate that can be recognised{reason}")
    return list(reading.sections.values()), grid.warnings + reading.warnings


def _first_data_row(rows: list[Row]) -> int:
    """The first row with a designation, or with numbers under a header for the thickness."""
    for position, row in enumerate(rows):
        thickness = find_roles(rows[:position]).get("thickness")
        cell = row.get(thickness.column) if thickness else None
        if (
            designation_in(row, set())
            or isinstance(cell, float)
            or (cell and str(cell)[0].isdigit())
        ):
            return position
    return len(rows)


def _unheaded_prices(rows: list[Row]) -> dict[str, Role]:
    """In a list without a header, a second column holds the price per metre."""
    columns = sorted({column for row in rows for column in row})
    seconds = [row[columns[1]] for row in rows if len(columns) == 2 and columns[1] in row]
    priced = any(
        isinstance(cell, float) or re.fullmatch(r"[\d.,\s$€£]+", str(cell)) for cell in seconds
    )
    return {"price": Role(columns[1], 1.0)} if priced else {}


def _read_row(reading: _Reading, number: int, row: Row) -> None:
    others = {role.column for name, role in reading.roles.items() if name not in _DIMENSIONS}
    named = designation_in(row, others)
    text = ", ".join(cell for cell in row.values() if isinstance(cell, str))
    if named is None and len(row) == 1 and re.search("[a-z]{2}", text, re.IGNORECASE):
        _read_title(reading, number, text)
        return
    before, reading.before = reading.before, None
    if _LIKE_A_SIZE.search(text):
        before = None
    values = {role: _value(reading, role, number, row, needed=True) for role in _DIMENSIONS}
    sizes = {role: value * 1000 for role, value in values.items() if value}
    if named is None and reading.has_names and sizes.keys() - {"thickness"}:
        raise ValueError("it has no designation, as the other rows do")
    size = reading.before = completed(named, sizes, before)
    if size is None:
        if _LIKE_A_SIZE.search(text) or not all(isinstance(cell, str) for cell in row.values()):
            raise ValueError("no size was recognised in it")
        return
    section = _section(reading, size, size.process or process_in(text))
    _compare(reading, section, number, row)
    section = replace(section, price_per_metre=_price(reading, section, number, row))
    reading.sections[section.name] = cheaper(reading.sections.get(section.name, section), section)


def _read_title(reading: _Reading, number: int, text: str) -> None:
    """A line of text among the rows: a footnote, or the heading of another shape or process."""
    if len(text) < _LONGEST_NAME and (_LIKE_A_SIZE.search(text) or text[-1].isdigit()):
        raise ValueError(f"'{text}' is not a hollow section or a plate")
    reading.shape = shape_in(text) or reading.shape
    if (process := process_in(text)) and process != reading.process:
        reading.process = process
        reading.warnings.append(f"any sections below row {number + 1} are read as {process}")


def cheaper(first: Section, second: Section) -> Section:
    """Of two offers of one section. One with a price goes before one without."""
    return min(first, second, key=lambda each: each.price_per_metre or math.inf)


def _section(reading: _Reading, size: Designation, process: Process | None) -> Section:
    name = size.name(reading.shape)
    if name is None and reading.sections:
        raise ValueError("its size lacks a dimension or a shape")
    if name is None:
        raise FileError(
            "does not say which shape it lists; put CHS, SHS or RHS in the column 'shape'"
        )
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
    if role not in reading.roles:
        return None
    column = reading.roles[role].column
    cell = row.get(column)
    try:
        if isinstance(cell, Unreadable):
            raise ValueError(cell.reason)
        if cell is None or cell in DASHES or (isinstance(cell, str) and not re.search(r"\d", cell)):
            return None
        if isinstance(cell, str):
            if role in _DIMENSIONS and designation_in({0: cell}, set()):
                return None
            cell, unit = number_and_unit(_CURRENCY.sub("", cell).strip(" *#"), reading.marks)
            if unit is not None and (unit != "mm" or reading.roles[role].size != 1e-3):
                raise ValueError(f"has the unit '{unit}', which belongs in the header")
        if not 0 < cell < MAX_NUMBER:
            raise ValueError(f"is {cell:g}")
    except ValueError as error:
        if needed:
            raise ValueError(f"the {role} in {address(number, column)} {error}") from None
        return None
    return cell * reading.roles[role].size


def _price(reading: _Reading, section: Section, number: int, row: Row) -> float | None:
    by_mass = _value(reading, "price by mass", number, row, True)
    price = _value(reading, "price", number, row, True)
    return price or (by_mass and by_mass * section.area * Material.density)


def _compare(reading: _Reading, section: Section, number: int, row: Row) -> None:
    differences = []
    for role, title in _COMPARED.items():
        if (given := _value(reading, role, number, row)) is None:
            continue
        own = section.area * Material.density if role == "mass" else getattr(section, role)
        if role in ("mass", "area") and abs(given / own - 1) > _ANOTHER_SHAPE + _rounding(
            reading, role, given
        ):
            raise ValueError(f"its {title} is {given / own:.2f} times that of {section.name}")
        if abs(given / own - 1) > _AGREEMENT + _rounding(reading, role, given):
            differences.append(f"{title} by {given / own - 1:+.1%}")
    if differences:
        reading.warnings.append(
            f"row {number + 1}: the table differs from the geometry of {section.name} in "
            f"{', '.join(differences)}; the geometry is used"
        )


def _rounding(reading: _Reading, role: str, value: float) -> float:
    """Half the last decimal that the table prints, as a share of the value."""
    printed = value / reading.roles[role].size
    decimals = len(f"{printed:.9f}".rstrip("0").partition(".")[2])
    return min(0.5 / 10.0**decimals / printed, 0.05)
