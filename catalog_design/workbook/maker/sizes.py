"""The section that one row of a maker's table stands for."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass

from catalog_design.workbook.files.grid import Row
from sections.names import dimensions_in, process_in, without_process
from sections.size import Process, millimetres

_SHAPE_WORD = re.compile(r"(chs|shs|rhs|ø|⌀|^\s*(?:plate|pl|box)(?![a-z]))-?")
_TITLES = {
    "CHS": r"chs|circular|round|diameter|\bpipes?\b",
    "SHS": r"shs|square",
    "RHS": r"rhs|rectangular",
}
# Stock lists often give the grade beside the size.
_GRADE = re.compile(r"\bs ?(235|275|355|420|460)[a-z0-9]*\b")
_ROUNDING_MM = 0.051


@dataclass(frozen=True)
class Designation:
    """`numbers` are in mm, and may still lack the thickness."""

    shape: str | None
    numbers: tuple[float, ...]
    process: Process | None = None

    def name(self, table_shape: str | None) -> str | None:
        """None where the shape is in doubt: two numbers are a tube as well as a square."""
        shape = self.shape or ("RHS" if len(self.numbers) == 3 else table_shape)
        if shape is None or (shape == "RHS" and self.shape is None and len(self.numbers) == 2):
            return None
        return f"{shape} {'x'.join(map(millimetres, self.numbers))}"


def shape_in(text: str) -> str | None:
    """The shape that a title names, if it names only one."""
    found = [shape for shape, words in _TITLES.items() if re.search(words, text.casefold())]
    return found[0] if len(found) == 1 else None


def designation_in(row: Row, skipped: set[int]) -> Designation | None:
    """Of the cells that read as a size, the first of those that say most."""
    texts = [
        cell for column, cell in row.items() if isinstance(cell, str) and column not in skipped
    ]
    found = []
    for text in texts:
        plain = _GRADE.sub(" ", without_process(text))
        word = _SHAPE_WORD.search(plain)
        numbers = dimensions_in(_SHAPE_WORD.sub(" ", plain))
        # Without a shape, only an x tells a size from a date or a page number.
        if 0 < len(numbers) <= 3 and (word or "x" in plain):
            shape = (
                word[1].strip().upper().replace("Ø", "CHS").replace("⌀", "CHS") if word else None
            )
            found.append(Designation(shape, numbers, process_in(text)))
    return max(found, key=lambda each: (each.shape is not None, len(each.numbers)), default=None)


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
            return Designation(before.shape, (*before.numbers[:-1], thickness), before.process)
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
    return Designation(named.shape, numbers, named.process)


def _same(first: float, second: float) -> bool:
    return math.isclose(first, second, abs_tol=_ROUNDING_MM)
