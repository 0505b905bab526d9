"""EN 1993-1-1:2005 for members under axial compression."""

import math

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.model import Material, Section

# Table 6.1.
IMPERFECTION = {"a0": 0.13, "a": 0.21, "b": 0.34, "c": 0.49, "d": 0.76}
# Table 5.1: the bow e0 / L for an elastic analysis.
BOW = {"a0": 1 / 350, "a": 1 / 300, "b": 1 / 250, "c": 1 / 200, "d": 1 / 150}
# Table 5.2: the most slender wall of classes 1, 2 and 3.
TUBE_LIMITS = (50.0, 70.0, 90.0)
FLAT_WALL_LIMITS = (33.0, 38.0, 42.0)
# What a section that "carries no compression" may carry, so that round-off does not fail it.
NEGLIGIBLE_SHARE = 1e-7


def epsilon(fy: float) -> float:
    """Table 5.2."""
    return math.sqrt(235e6 / fy)


def flat_width(side: float, thickness: float) -> float:
    """The width c of table 5.2. The standard leaves it open; h - 3t is the makers' convention."""
    return side - 3 * thickness


def class_from_limits(slenderness: float, limits: tuple[float, ...]) -> int:
    return 1 + sum(slenderness > limit * (1 + 1e-12) for limit in limits)


def compression_class(section: Section, fy: float) -> int:
    """Table 5.2. A section without a shape is class 3 unless its catalog says otherwise."""
    if section.section_class is not None:
        return section.section_class
    if section.shape == "custom":
        return 3
    if section.shape == "CHS":
        return class_from_limits(section.height / section.thickness / epsilon(fy) ** 2, TUBE_LIMITS)
    widest = flat_width(max(section.height, section.width), section.thickness)
    return class_from_limits(widest / section.thickness / epsilon(fy), FLAT_WALL_LIMITS)


def effective_area(section: Section, fy: float) -> float:
    """The area that carries compression (6.2.2.5, and EN 1993-1-5 4.4 with k = 4).

    A class 4 tube would need EN 1993-1-6, so it is given none; nor is an unknown shape.
    """
    if compression_class(section, fy) < 4:
        return section.area
    if section.shape in ("CHS", "custom"):
        return 0.0
    lost = 0.0
    for side in (section.height, section.width):
        width = flat_width(side, section.thickness)
        slenderness = width / section.thickness / (28.4 * epsilon(fy) * 2)
        if slenderness > 0.673:
            reduction = min(1.0, (slenderness - 0.22) / slenderness**2)
            lost += 2 * (1 - reduction) * width * section.thickness
    return section.area - lost


def buckling_curve(section: Section, material: Material) -> str:
    """Table 6.2. Curve c unless it is known to be hot; a sharp-cornered box is then welded."""
    if section.curve is not None:
        return section.curve
    if section.process != "hot":
        return "c"
    if section.shape == "BOX":
        return "b"
    return "a0" if material.fy >= 460e6 else "a"


def inertias(section: Section) -> tuple[float, float]:
    """A catalog that gives one second moment means it for both axes."""
    return section.iy, section.iy if math.isnan(section.iz) else section.iz


def relative_slenderness(squash_load: float, bending_stiffness: float, length: Floats) -> Floats:
    """6.50 and 6.51, with the Euler load of the buckling length."""
    return length / math.pi * math.sqrt(squash_load / bending_stiffness)


def reduction_factor(slenderness: Floats, curve: str) -> Floats:
    """6.49."""
    return perry_reduction(slenderness, IMPERFECTION[curve])


def perry_reduction(slenderness: Floats, imperfection: Floats | float) -> Floats:
    """6.49, for any imperfection factor alpha."""
    phi = 0.5 * (1 + imperfection * (slenderness - 0.2) + slenderness**2)
    chi = 1 / (phi + np.sqrt(np.maximum(phi**2 - slenderness**2, 0)))
    return np.where(slenderness <= 0.2, 1.0, np.minimum(chi, 1.0))
