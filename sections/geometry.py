"""Section properties from the geometry, in powers of mm."""

import math
from dataclasses import dataclass

from sections.size import Size, corner_radii


@dataclass(frozen=True)
class Properties:
    """y is the major axis."""

    area: float
    iy: float
    iz: float
    wel_y: float
    wel_z: float
    wpl_y: float
    wpl_z: float
    torsion_constant: float


def properties(size: Size) -> Properties:
    if size.shape == "CHS":
        return tube_properties(size.height, size.thickness)
    radii = corner_radii(size.thickness, size.process)
    return box_properties(size.height, size.width, size.thickness, *radii)


def tube_properties(diameter: float, thickness: float) -> Properties:
    bore = diameter - 2 * thickness
    inertia = math.pi * (diameter**4 - bore**4) / 64
    elastic = 2 * inertia / diameter
    plastic = (diameter**3 - bore**3) / 6
    area = math.pi * (diameter - thickness) * thickness
    return Properties(area, inertia, inertia, elastic, elastic, plastic, plastic, 2 * inertia)


def box_properties(
    height: float,
    width: float,
    thickness: float,
    outer_radius: float = 0.0,
    inner_radius: float = 0.0,
) -> Properties:
    """A box is a rounded rectangle less a smaller one. Without radii its corners are sharp."""

    def about_axis(depth: float, breadth: float) -> list[float]:
        solid = _rounded_rectangle(depth, breadth, outer_radius)
        hole = _rounded_rectangle(depth - 2 * thickness, breadth - 2 * thickness, inner_radius)
        return [whole - removed for whole, removed in zip(solid, hole, strict=True)]

    area, iy, wpl_y = about_axis(height, width)
    _, iz, wpl_z = about_axis(width, height)
    mid_radius = (outer_radius + inner_radius) / 2
    torsion = _torsion_constant(height - thickness, width - thickness, thickness, mid_radius)
    return Properties(area, iy, iz, 2 * iy / height, 2 * iz / width, wpl_y, wpl_z, torsion)


def _rounded_rectangle(depth: float, breadth: float, radius: float) -> tuple[float, float, float]:
    """Area, second moment and plastic modulus: the rectangle's, less four corner spandrels'."""
    spandrel = (1 - math.pi / 4) * radius**2
    arm = depth / 2 - radius * (10 - 3 * math.pi) / (12 - 3 * math.pi)
    own_inertia = (1 / 3 - math.pi / 16 - 1 / (3 * (12 - 3 * math.pi))) * radius**4
    return (
        breadth * depth - 4 * spandrel,
        breadth * depth**3 / 12 - 4 * (own_inertia + spandrel * arm**2),
        breadth * depth**2 / 4 - 4 * spandrel * arm,
    )


def _torsion_constant(height: float, width: float, thickness: float, radius: float) -> float:
    """Bredt's term plus the open wall's own, on the wall's centre line."""
    perimeter = 2 * (height + width) - 2 * radius * (4 - math.pi)
    enclosed = height * width - radius**2 * (4 - math.pi)
    return 4 * enclosed**2 * thickness / perimeter + thickness**3 * perimeter / 3
