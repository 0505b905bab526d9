"""The range of the one dimension that continuous sizing varies."""

import math

from catalog_design.model import Material, Process, Section, SizeRange
from catalog_design.workbook.records import Record

# EN 1993-1-1 table 3.1 gives the built-in grades no fy above this thickness.
THICKEST_GRADED = 0.080
_THINNEST = 0.001
_THICKEST_PLATE = 0.5
_WIDEST_TUBE = 3.0
_TOLERANCE = 1e-9


def size_range(
    record: Record, candidates: tuple[Section, ...], material: Material, is_plate: bool
) -> SizeRange | None:
    """None after a fault."""
    name = record.text("group")
    process: Process = "cold" if any(each.process == "cold" for each in candidates) else "hot"
    thickest = THICKEST_GRADED if material.fy_steps else _THICKEST_PLATE
    try:
        if is_plate:
            return SizeRange("PL", *_within(record, ("thickness",), 0.0, (_THINNEST, thickest)))
        if record.has("thickness") == record.has("width"):
            raise ValueError("needs either a thickness (a tube's wall) or a width (a box's side)")
        shapes = {each.shape for each in candidates} - {"custom"}
        if record.has("thickness"):
            if shapes and "CHS" not in shapes:
                raise ValueError(
                    "makes it a circular tube, as it has a thickness, but its catalog has none"
                )
            return _tube(record, process)
        if shapes == {"CHS"}:
            raise ValueError(
                "makes it a square box, as it has a width, but its catalog has only tubes"
            )
        return _box(record, process, thickest)
    except ValueError as error:
        column = "width" if record.has("width") else "thickness"
        record.fault(column, f"continuous sizing of group '{name}' {error}")
        return None


def _tube(record: Record, process: Process) -> SizeRange:
    wall = _kept(record, "thickness", ("thickness",))
    for_area = record.number("min area", 0.0) / (math.pi * wall) + wall
    least = max(for_area, 2.001 * wall)
    diameters = _within(
        record, ("height", "width"), least, (3 * wall, max(_WIDEST_TUBE, 20 * wall))
    )
    return SizeRange("CHS", *diameters, wall, process)


def _box(record: Record, process: Process, thickest: float) -> SizeRange:
    side = _kept(record, "width", ("height", "width"))
    hole = side**2 - record.number("min area", 0.0)
    for_area = (side - math.sqrt(hole)) / 2 if hole >= 0 else side
    defaults = (min(_THINNEST, side / 100), min(thickest, side / 4))
    walls = _within(record, ("thickness",), for_area, defaults, most=0.499 * side)
    return SizeRange("BOX", *walls, side, process)


def _kept(record: Record, column: str, filters: tuple[str, ...]) -> float:
    value = record.number(column)
    for dimension in filters:
        if value < record.number(f"min {dimension}") * (1 - _TOLERANCE) or value > record.number(
            f"max {dimension}"
        ) * (1 + _TOLERANCE):
            raise ValueError(f"keeps a {column} outside its min and max {dimension}")
    return value


def _within(
    record: Record,
    filters: tuple[str, ...],
    least: float,
    defaults: tuple[float, float],
    most: float = math.inf,
) -> tuple[float, float]:
    """The filters' bounds; the defaults serve where there is none, and give way to the other."""
    lower = max(record.number(f"min {dimension}", 0.0) for dimension in filters)
    upper = min(record.number(f"max {dimension}", math.inf) for dimension in filters)
    lower = max(least, lower or min(defaults[0], upper / 2))
    if upper == math.inf:
        upper = defaults[1] if defaults[1] > lower else 2 * lower
    upper = min(upper, most)
    if lower > upper or upper <= 0:
        raise ValueError("has no size that meets all its filters")
    return lower, upper
