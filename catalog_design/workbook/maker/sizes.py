"""The section that one row of a maker's table stands for."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

from catalog_design.workbook.files.grid import Row
from sections.names import dimensions_in, process_in, shape_words, without_process, without_shape
from sections.size import Process, millimetres

_PLATE_OR_BOX = re.compile(r"^\s*(plate|pl|box)(?![a-z])-?")
# Stock lists often give the grade beside the size.
GRADE = re.compile(r"\bs ?(235|275|355|420|460)[a-z0-9]*\b")
_ROUNDING_MM = 0.051
_LONGEST = 200


@dataclass(frozen=True)
class Designation:
    """`numbers` are in mm, and may still lack the thickness."""

    shape: str | None
    numbers: tuple[float, ...]
    process: Process | None = None
    says_mm: bool = False

    def name(self, table_shape: str | None) -> str | None:
        """None where the shape is in doubt: two numbers are a tube as well as a square."""
        shape = self.shape or ("RHS" if len(self.numbers) == 3 else table_shape)
        if shape == "box":
            shape = "RHS" if len(self.numbers) == 3 else "SHS"
        if shape is None or (shape == "RHS" and self.shape is None and len(self.numbers) == 2):
            return None
        return f"{shape} {'x'.join(map(millimetres, self.numbers))} mm"


def designation_in(row: Row, skipped: set[int]) -> Designation | None:
    """Of the cells that read as a size, the first of those that say most."""
    texts = [
        cell
        for column, cell in row.items()
        if isinstance(cell, str) and column not in skipped and len(cell) <= _LONGEST
    ]
    found = []
    for text in texts:
        plain = GRADE.sub(" ", without_process(text))
        words = [word.upper() for word in _PLATE_OR_BOX.findall(plain)] or shape_words(plain)
        numbers = dimensions_in(without_shape(_PLATE_OR_BOX.sub(" ", plain)))
        # Without a shape, only an x tells a size from a date or a page number.
        if 0 < len(numbers) <= 3 and (words or "x" in plain):
            shape = words[0] if words else None
            if "msh" in plain and len(numbers) < 3:
                # That maker's word serves for round and square alike.
                shape = None
            found.append(Designation(shape, numbers, process_in(text), "mm" in plain))
    return max(found, key=_says, default=None)


def _says(size: Designation) -> tuple[bool, int, bool]:
    return bool(size.shape) and len(size.numbers) > 1, len(size.numbers), bool(size.shape)


def completed(
    named: Designation | None, dimensions: Mapping[str, float], before: Designation | None
) -> Designation | None:
    """The whole size, from the designation and the dimension columns (in mm).

    A row with a thickness alone has the outer size of the row `before`, as printed tables do.
    Raises ValueError where the two disagree.
    """
    sides = tuple(dimensions[role] for role in ("height", "width") if role in dimensions)
    thickness = dimensions.get("thickness")
    if named is None:
        if thickness is None or not (sides or before):
            return None
        if before is not None and not sides:
            return replace(before, numbers=(*before.numbers[:-1], thickness))
        return Designation(None, (*sides, thickness))
    numbers = named.numbers
    has_wall = (
        len(numbers) == 3
        or named.shape in ("PL", "PLATE")
        or (len(numbers) == 2 and thickness is not None and _same(numbers[1], thickness))
    )
    if thickness is not None and not has_wall and (len(numbers), named.shape) != (2, "CHS"):
        numbers = (*numbers, thickness)
    if thickness is not None and not _same(numbers[-1], thickness):
        raise ValueError(f"its thickness of {thickness:g} mm is not the one in its name")
    for side in sides if len(numbers) > 1 else ():
        if not any(_same(side, number) for number in numbers[:-1]):
            raise ValueError(f"its dimension of {side:g} mm is not in its name")
    return replace(named, numbers=numbers)


def _same(first: float, second: float) -> bool:
    return math.isclose(first, second, abs_tol=_ROUNDING_MM)
