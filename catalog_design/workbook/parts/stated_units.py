"""A column of the user's own that gives each row's unit must agree with the units that are read."""

import math
import re
from itertools import permutations

from catalog_design.workbook.records import Record
from catalog_design.workbook.schema import LOADS, MASSES
from catalog_design.workbook.units import is_unit, unit_size

UNIT_HEADER = re.compile(r"\b(units?|uom|u m|einheit\w*|unit[éeà]s?|unidad\w*|eenheid|enhet)$")
_SPELT = {"millimet(re|er)s?": "mm", "centimet(re|er)s?": "cm", "met(re|er)s?": "m"}
_SPELT |= {"kilonewtons?": "kn", "newtons?": "n", "kilograms?": "kg", "ton(ne)?s?": "t"}
_SPELT |= {"pounds?": "lb", "foot": "ft", "kp": "kgf", "ml|lm|lfm": "m"}
_FOREIGN = re.compile(r"imperial|customary|english|^us$|^(k?n|kg|t|lb|kip)f? ?(/|per )|^[\"']$")
# Single letters and the like of M1 or N2 are more often marks than units.
_UNMISTAKABLE = re.compile(
    r"([mc]m[234]?|ft|inch(es)?|(k|da)n ?m?|kgf?|kips?|lb[sf]?|[kp]lf)"
    r"|.+/ ?([mc]?m|ft|in)[23²³]?"
)


def _units_in(text: str) -> list[str]:
    plain = text.casefold()
    for word, symbol in _SPELT.items():
        plain = re.sub(rf"\b({word})\b", symbol, plain)
    parts = (part.strip(" []()") for part in re.split(r"[,;&]| and ", plain))
    return [part for part in parts if part and (is_unit(part) or _FOREIGN.search(part))]


def is_surely_unit(text: str) -> bool:
    return any(is_unit(unit) and _UNMISTAKABLE.fullmatch(unit) for unit in _units_in(text))


def unit_conflict(record: Record, text: str) -> str | None:
    """How the row's numbers are read, if that is not in the unit that `text` gives."""
    units = _units_in(text)[:4]
    # Two units stand for their system, as in `kN, m`.
    pairs = [f"{a}{sign}{b}" for a, b in permutations(units, 2) for sign in "/ "]
    unmatched, is_matched = None, False
    for column in record.table.columns.values() if units else ():
        known = column.field
        if not (known and known.unit and isinstance(record.values.get(known.name), float)):
            continue
        own = column.unit if column.unit not in (None, "", "-") else None
        stated = [*units, *pairs, *(f"/{unit}" for unit in units if known.unit[0] == "/")]
        stated += [f"{unit}{power}" for unit in units for power in "234" if own is None]
        sizes = [size for unit in stated if (size := unit_size(unit, known.unit))]
        used = unit_size(own or known.unit, known.unit) or math.nan
        conflict = (
            f"{known.name} is read in {own or known.unit}; give the unit in the header or beside "
            "the number, and delete this column"
        )
        is_foreign = not all(map(is_unit, units))
        if is_foreign or (sizes and not any(math.isclose(size, used) for size in sizes)):
            return conflict
        if known.name != "at":
            is_matched |= bool(sizes)
            unmatched = unmatched or conflict
    # There a unit of another quantity, such as t/m or kN/m2 for qy, is still meant for the row.
    return unmatched if record.sheet in (LOADS, MASSES) and not is_matched else None
