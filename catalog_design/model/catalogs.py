"""The built-in sections and steel grades, in SI units."""

import re
from collections.abc import Mapping
from functools import cache
from types import MappingProxyType

from catalog_design.model.parts import SizeRange
from catalog_design.model.section import Material, Process, Section, Shape
from sections import Properties, Size, parse_name, properties, standard_sizes
from sections.geometry import box_properties
from sections.names import dimensions_in, process_in, without_process
from sections.size import millimetres

_MM_PER_M = 1000
_LARGEST_MM = 1e5
_PLATES_MM = (3, 4, 5, 6, 8, 10, 12, 15, 18, 20, 22, 25, 28, 30, 32, 35, 40, 45, 50, 55, 60, 70, 80)
_PLATE_OR_BOX = re.compile(r"\s*(plate|pl|box)\.?(.*)")

BUILTIN_CATALOGS = ("CHS hot", "SHS hot", "RHS hot", "CHS cold", "SHS cold", "RHS cold", "plate")

# EN 1993-1-1 table 3.1: fy up to a thickness of 40 mm, and above it.
GRADES: Mapping[str, Material] = MappingProxyType(
    {
        f"S{fy}": Material(f"S{fy}", 210e9, fy * 1e6, fy_steps=((0.040, thick_fy * 1e6),))
        for fy, thick_fy in ((235, 215), (275, 255), (355, 335), (420, 390), (460, 430))
    }
)


def named_section(name: str, process: Process | None = None) -> Section:
    """A CHS, SHS or RHS of any size, `PL 20`, or `BOX 300x12.5` (side by wall, sharp corners).

    `process` serves where the name gives none. Raises ValueError for any other name.
    """
    match = _PLATE_OR_BOX.fullmatch(without_process(name))
    if match is None:
        size = parse_name(name, process)
        _require_real(name, (size.height, size.thickness))
        return _hollow(size)
    numbers = dimensions_in(match[2])
    _require_real(name, numbers)
    if match[1] != "box" and len(numbers) == 1:
        return _plate(numbers[0])
    if match[1] == "box" and len(numbers) in (2, 3) and numbers[0] == numbers[-2]:
        return _box(numbers[0], numbers[-1], process_in(name) or process or "hot")
    raise ValueError(f"'{name}' is not a section name; write it like PL 20 or BOX 300x12.5")


@cache
def builtin_catalog(name: str) -> tuple[Section, ...]:
    """One of BUILTIN_CATALOGS, by rising area. Raises ValueError for any other name."""
    wanted = " ".join(name.casefold().split())
    if wanted == "plate":
        return tuple(_plate(thickness) for thickness in _PLATES_MM)
    for shape in ("CHS", "SHS", "RHS"):
        for process in ("hot", "cold"):
            if wanted == f"{shape.casefold()} {process}":
                return tuple(_hollow(size) for size in standard_sizes(shape, process))
    raise ValueError(f"'{name}' is not a built-in catalog; they are {', '.join(BUILTIN_CATALOGS)}")


def sized_section(size_range: SizeRange, value: float) -> Section:
    """The section whose varying dimension is exactly `value` metres."""
    varied, kept = value * _MM_PER_M, size_range.kept * _MM_PER_M
    if size_range.shape == "CHS":
        return _hollow(Size("CHS", varied, varied, kept, size_range.process))
    if size_range.shape == "BOX":
        return _box(kept, varied, size_range.process)
    return _plate(varied)


def _require_real(name: str, dimensions: tuple[float, ...]) -> None:
    if not all(1 / _LARGEST_MM < value <= _LARGEST_MM for value in dimensions):
        raise ValueError(f"'{name}' needs dimensions in mm, above zero and up to {_LARGEST_MM:g}")


def _hollow(size: Size) -> Section:
    dimensions = (size.height, size.width, size.thickness)
    return _section(size.name, size.shape, dimensions, size.process, properties(size))


def _box(side: float, wall: float, process: Process) -> Section:
    name = f"BOX {millimetres(side)}x{millimetres(wall)}{' cold' if process == 'cold' else ''}"
    if 2 * wall > side:
        raise ValueError(f"the wall of {name} is thicker than half its width")
    return _section(name, "BOX", (side, side, wall), process, box_properties(side, side, wall))


def _section(
    name: str,
    shape: Shape,
    dimensions: tuple[float, float, float],
    process: Process,
    found: Properties,
) -> Section:
    height, width, thickness = (value / _MM_PER_M for value in dimensions)
    return Section(
        name,
        shape,
        area=found.area / _MM_PER_M**2,
        iy=found.iy / _MM_PER_M**4,
        iz=found.iz / _MM_PER_M**4,
        wel=found.wel_y / _MM_PER_M**3,
        wpl=found.wpl_y / _MM_PER_M**3,
        torsion_constant=found.torsion_constant / _MM_PER_M**4,
        height=height,
        width=width,
        thickness=thickness,
        process=process,
    )


def _plate(thickness_mm: float) -> Section:
    t = thickness_mm / _MM_PER_M
    name = f"PL {millimetres(thickness_mm)}"
    return Section(name, "PL", area=t, iy=t**3 / 12, wel=t**2 / 6, wpl=t**2 / 4, thickness=t)
