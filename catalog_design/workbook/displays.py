"""Whether a number means what its cell shows."""

import math
import re

from catalog_design.workbook.files.number_formats import PERCENT, Displayed
from catalog_design.workbook.units import INCH_MARKS, NO_UNIT, is_unit, unit_size, without_currency

_MARKS = dict.fromkeys(INCH_MARKS, "in") | {"'": "ft", "\N{PRIME}": "ft"}
_RATIO = re.compile(r"(l|h|span|1) ?[/:]", re.IGNORECASE)


def size_shown(cell: float, like: str, size: float) -> float:
    """The size in SI of one unit of the cell's value, in a column whose unit has this `size`.

    A cell that shows 50 % holds 0.5, whatever the column's unit. Any other format that disagrees
    with the column raises ValueError, as either of them may be what is meant.
    """
    if not isinstance(cell, Displayed) or not cell:
        return size
    display = cell.display
    if display == PERCENT and not like:
        return 1.0
    words = without_currency(display.words).strip("[]")
    unit = _MARKS.get(words, words)
    figure = f"{cell * display.scale:.6g}"
    if _RATIO.fullmatch(unit):
        raise ValueError(f"shows {unit}{figure}, but holds {cell:g}; type it as text")
    if unit not in NO_UNIT and is_unit(unit):
        if not math.isclose((unit_size(unit, like) or 0.0) * display.scale, size):
            raise ValueError(
                f"is formatted to show '{display.words}', which is not its column's unit; "
                "change the number format, or the unit in the header"
            )
    elif display.scale != 1:
        raise ValueError(f"shows {figure}, but holds {cell:g}; change the number format")
    return size
