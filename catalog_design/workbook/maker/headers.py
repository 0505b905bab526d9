"""What the columns of a maker's table hold, from headers that run over several rows."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from catalog_design.workbook.files.grid import Row
from catalog_design.workbook.maker.shapes import is_open_column
from catalog_design.workbook.text import key
from catalog_design.workbook.units import INCH_MARKS, unit_size

_LONGEST = 200
_BRACKETED = re.compile(r"[\[(]([^\[\]()]*)[\])]")

# For each role: a unit of its quantity, whether that unit is taken where none is given, and what
# one piece of its header must be. Of two columns that fit, the first is the major axis.
_ROLES = {
    "thickness": ("mm", True, r"[tse]|wt|(nominal)?(wall)?thick(ness)?t?|wall|thk"),
    "height": (
        "mm",
        True,
        r"[hdø]|amm|od|(depth|height)[hd]?|(outside|outer|external)?dia(meter)?d?",
    ),
    "width": ("mm", True, r"[bw]|(width|breadth|side|size)b?"),
    "mass": ("kg/m", False, r".*"),
    "area": ("cm2", False, r"a|(cross)?(section(al)?)?area(ofsection)?a?"),
    "iy": ("cm4", False, r"i(y|yy|x|xx)?|(secondmoment|momentofinertia).*"),
    "iz": ("cm4", False, r"i(y|yy|z|zz)"),
    "wel": ("cm3", False, r"wel[xy]{0,2}|elastic.*"),
    "wpl": ("cm3", False, r"wpl[xy]{0,2}|plastic.*"),
}
_PRICE = re.compile(
    r"price|cost|preis|\bpris\b|prijs|prix|prezzo|precio|[$€£]|\b(eur|usd|gbp)\b", re.IGNORECASE
)
_GAUGE = re.compile(r"ga\.?|gauge|[sb]wg|sch(edule)?", re.IGNORECASE)
_PER = re.compile(r"(?:/|\bper\b) ?(100 ?(?=[a-z]))?([^\s\])]+)", re.IGNORECASE)


@dataclass(frozen=True)
class Role:
    """A column, and the size in SI of its unit, which is `assumed` if the header gives none."""

    column: int
    size: float
    assumed: bool = False


def find_roles(headers: Sequence[Row]) -> dict[str, Role]:
    """A price's role is `price` if it is per length, and `price by mass` if per mass."""
    roles: dict[str, Role] = {}
    for column in sorted({column for row in headers for column in row}):
        cells = (row.get(column) for row in headers)
        texts = [cell for cell in cells if isinstance(cell, str) and len(cell) <= _LONGEST]
        titled = [
            cell for row in headers if len(row) > 1 and isinstance(cell := row.get(column), str)
        ]
        if any(_PRICE.search(text) for text in titled):
            roles = _price_role(column, " ".join(titled)) | roles
            continue
        pieces = set(_pieces(texts))
        for role, (like, assumed, pattern) in _ROLES.items():
            fits = role not in roles and any(re.fullmatch(pattern, each) for each in pieces)
            if fits and (size := _unit_size(texts, like, assumed)):
                roles[role] = Role(column, size, _unit_size(texts, like, False) is None)
                break
    return roles


def open_column(headers: Sequence[Row], is_hollow: bool) -> str | None:
    """The header of a column that only open sections have. `is_hollow`: the titles say so."""
    rows = [row for row in headers if len(row) > 1]
    cells = [cell for row in rows for cell in row.values() if isinstance(cell, str)]
    cells = [cell for cell in cells if len(cell) <= _LONGEST]
    if found := [cell for cell in cells if is_open_column(_pieces([cell]))]:
        return found[0]
    if {"web", "flange"} <= set(_pieces(cells)) and not is_hollow:
        return "flange"
    # British tables call the web t and the flange T.
    if {"t", "T"} <= {_BRACKETED.sub("", cell).strip() for cell in cells} and not is_hollow:
        return "T"
    # German tables call the web s and the flange t.
    return "s" if {"h", "b", "s", "t"} <= set(_pieces(cells)) and "S" not in cells else None


def _price_role(column: int, text: str) -> dict[str, Role]:
    per = _PER.search(text)
    if per is None:
        return {"price": Role(column, 1.0, True)}
    for role, like in (("price", "m"), ("price by mass", "kg")):
        if size := unit_size(per[2], like):
            return {role: Role(column, 1 / (size * (100 if per[1] else 1)))}
    return {"price by something else": Role(column, 1.0)}


def _unit_size(texts: list[str], like: str, assumed: bool) -> float | None:
    units = [
        unit for text in texts for unit in (*_BRACKETED.findall(text), re.split("[ _]", text)[-1])
    ]
    units = ["in" if unit in INCH_MARKS else unit for unit in units]
    sizes = [size for unit in units if unit and (size := unit_size(unit, like))]
    if sizes:
        return sizes[-1]
    other = any(
        len(unit) > 1 and unit_size(unit, each) for unit in units for each, *_ in _ROLES.values()
    )
    other = other or any(_GAUGE.fullmatch(unit) for unit in units)
    return unit_size(like, like) if assumed and not other else None


def _pieces(texts: list[str]) -> list[str]:
    """Each header cell as a key, with and without its unit."""
    plain = [_BRACKETED.sub("", text).strip() for text in texts]
    shorter = [re.sub(r"[ _](mm|cm|m|in|inch|inches)\.?\d?$", "", text) for text in plain]
    # A side called a is told from the area by its unit alone.
    with_unit = [re.sub(r"[\[\]()]", "", text) for text in texts]
    return [key(text) for text in (*plain, *shorter, *with_unit)]
