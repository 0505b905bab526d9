"""Tells the titles and headers of a maker's table from its rows, and reads what they say."""

import re
from dataclasses import dataclass
from itertools import islice

from catalog_design.workbook.bounds import MAX_COLUMNS
from catalog_design.workbook.files.grid import Cell, FileError, Grid, Row, Unreadable
from catalog_design.workbook.maker.headers import Role, find_roles, open_column
from catalog_design.workbook.maker.shapes import other_name_in, other_shape_in, says_hollow
from catalog_design.workbook.maker.sizes import designation_in
from catalog_design.workbook.text import decimal_marks, holds_numbers, is_number, key

DIMENSIONS = ("height", "width", "thickness")
LIKE_A_SIZE = re.compile(r"""\d["']* ?[xX*\N{MULTIPLICATION SIGN}] ?\.?\d""")
_HEADER_ROWS = 60
_LIKE_AN_ENTRY = re.compile(
    r"(\D{0,10}\d\S* ?[xX*\N{MULTIPLICATION SIGN}] ?\S*\d)(?!.* to ).{0,30}"
)
_INCHES = re.compile(r"\b(inch(es)?|zoll|imperial)\b|[\[(]in\.?[\])]", re.IGNORECASE)


@dataclass(frozen=True)
class Outline:
    """`titles` is all the text of `headers`. `other_shape` quotes what says that it is not hollow.

    `has_names`: most rows have a designation with its shape. `has_flanges`: it has a column that
    only open sections have. `says_inches`: sizes without a unit cannot be taken for mm.
    """

    headers: list[Row]
    rows: dict[int, Row]
    titles: str
    roles: dict[str, Role]
    marks: frozenset[str]
    other_shape: str | None
    is_headed: bool
    has_names: bool
    has_flanges: bool
    says_inches: bool


def outline_of(grid: Grid) -> Outline:
    """Raises FileError."""
    if len({at for row in grid.rows.values() for at in row}) > MAX_COLUMNS:
        raise FileError(f"has more than {MAX_COLUMNS:,} columns, and so is no table of sections")
    above = _header_rows(dict(islice(grid.rows.items(), _HEADER_ROWS)))
    headers = list(above.values())
    rows = {number: row for number, row in grid.rows.items() if number not in above}
    is_headed = any(len(row) > 1 for row in headers)
    roles = find_roles(headers) if is_headed else _unheaded_prices(list(rows.values()))
    # Alone in a header, cf is a flange's width and hf its height, and neither is a process.
    titles = ", ".join(text for text in _texts(headers) if key(text) not in ("cf", "hf"))
    lines = ", ".join(_texts([row for row in headers if len(row) == 1]))
    designations = [designation_in(row, set()) for row in rows.values() if len(row) > 1]
    flange = open_column(headers, says_hollow(titles))
    given = [roles[role] for role in DIMENSIONS if role in roles and not roles[role].assumed]
    if any(each.size != 1e-3 for each in given):
        for role in (role for role in DIMENSIONS if role in roles and roles[role].assumed):
            raise FileError(f"gives no unit for its {role}, though not all its sizes are in mm")
    return Outline(
        headers,
        rows,
        titles,
        roles,
        decimal_marks(_texts(list(rows.values()))),
        flange or other_shape_in(lines),
        is_headed,
        has_names=2 * sum(bool(each and each.shape) for each in designations) > len(designations),
        has_flanges=flange is not None,
        says_inches=bool(_INCHES.search(lines)) and not re.search(r"\bmm\b|metric", titles),
    )


def _texts(rows: list[Row]) -> list[str]:
    return [cell for row in rows for cell in row.values() if isinstance(cell, str)]


def _header_rows(rows: dict[int, Row]) -> dict[int, Row]:
    """The rows above the first with a designation, or with a number under a thickness.

    An entry that cannot be read may stand among them, and is no header.
    """
    above: dict[int, Row] = {}
    walls: set[int] = set()
    for number, row in rows.items():
        if designation_in(row, set()) or any(
            _starts_with_figure(row.get(at)) and _is_wall(above, at) for at in walls
        ):
            return {at: each for at, each in above.items() if not _is_shaped_like(each, row)}
        if not _is_entry(row):
            above[number] = row
            walls |= {at for at in row if _is_wall({number: row}, at)}
    return above


def _is_wall(headers: dict[int, Row], at: int) -> bool:
    return "thickness" in find_roles([{at: row[at]} for row in headers.values() if at in row])


def _starts_with_figure(cell: Cell | None) -> bool:
    return isinstance(cell, float) or (isinstance(cell, str) and cell[0] in "0123456789.")


def _is_entry(row: Row) -> bool:
    texts = [text for text in _texts([row]) if re.search(r"\d", text)]
    return (
        isinstance(next(iter(row.values())), Unreadable)
        or any(map(_LIKE_AN_ENTRY.fullmatch, texts[:2]))
        or (len(row) > 1 and holds_numbers(row.values()) and bool(other_name_in(texts[:1])))
    )


def _is_shaped_like(row: Row, entry: Row) -> bool:
    """With numbers and texts in the same columns."""
    kinds, wanted = ({at: is_number(cell) for at, cell in each.items()} for each in (row, entry))
    return kinds == wanted and len(set(kinds.values())) == 2


def _unheaded_prices(rows: list[Row]) -> dict[str, Role]:
    """In a list without a header, a second column holds the price per metre."""
    columns = sorted({column for row in rows for column in row})
    seconds = [row[columns[1]] for row in rows if len(columns) == 2 and columns[1] in row]
    return {"price": Role(columns[1], 1.0, True)} if holds_numbers(seconds) else {}
