"""EN 1993-1-1:2005 for cross-sections under axial force, bending about y, and shear."""

import math

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.codes.compression import (
    FLAT_WALL_LIMITS,
    class_from_limits,
    compression_class,
    epsilon,
    flat_width,
)
from catalog_design.model import Section

BOXES = ("SHS", "RHS", "BOX")
# Chords between these values of n lose less than 1 % of a tube's moment at any axial force.
_TUBE_CORNERS = np.array([0.0, 0.17, 0.37, 0.56, 0.72, 0.84, 0.92, 0.975, 1.0])


def web_share(section: Section) -> float:
    """aw of 6.39."""
    return min(0.5, 1 - 2 * section.width * section.thickness / section.area)


def interaction_corners(section: Section) -> tuple[Floats, Floats]:
    """N/Npl and M/Mpl at the corners of a polygon on or inside the curve of 6.2.9.1.

    An unknown shape takes the straight line of 6.2.1(7).
    """
    if section.shape == "CHS":
        return _TUBE_CORNERS, 1 - _TUBE_CORNERS**1.7
    if section.shape in BOXES and web_share(section) > 1e-9:
        return np.array([0.0, web_share(section) / 2, 1.0]), np.array([1.0, 1.0, 0.0])
    return np.array([0.0, 1.0]), np.array([1.0, 0.0])


def class_limits(section: Section, fy: float) -> Floats:
    """The largest compression at which a bent section is still class 1, 2 and 3 (table 5.2).

    Minus infinity where it never is. Both webs carry the axial force in the plastic state; in
    the elastic one, the compressed edge is at fy.
    """
    classes = np.arange(1, 4)
    if section.section_class is not None or section.shape not in BOXES:
        return np.where(classes >= compression_class(section, fy), np.inf, -np.inf)
    depth = flat_width(section.height, section.thickness)
    web, flange = (
        width / section.thickness / epsilon(fy)
        for width in (depth, flat_width(section.width, section.thickness))
    )
    limits = np.full(3, np.inf)
    if web > FLAT_WALL_LIMITS[0]:
        alpha = (np.array([396.0, 456.0]) / web + 1) / 13
        psi = (42 / web - 0.67) / 0.33
        limits[:2] = (2 * alpha - 1) * 2 * depth * section.thickness * fy
        limits[2] = (1 + psi) / 2 * section.area * fy
        limits[limits < 0] = -np.inf
        limits[classes >= class_from_limits(web, FLAT_WALL_LIMITS)] = np.inf
    limits[classes < class_from_limits(flange, FLAT_WALL_LIMITS)] = -np.inf
    return np.maximum.accumulate(limits)


def effective_modulus(section: Section, fy: float) -> float:
    """Weff of a class 4 box (EN 1993-1-5 4.4). Other shapes are given none.

    The compressed flange loses its middle. A slender web reduces the whole modulus by its own
    factor, which is on the safe side.
    """
    if section.shape not in BOXES:
        return 0.0
    wall, height = section.thickness, section.height
    width, arm = flat_width(section.width, wall), (height - wall) / 2
    lost = (1 - _plate_reduction(width / wall / epsilon(fy), 1.0, 4.0)) * width * wall
    shift = lost * arm / (section.area - lost)
    inertia = section.iy - lost * (arm**2 + wall**2 / 12) - (section.area - lost) * shift**2
    depth = flat_width(height, wall)
    psi = min(0.0, (shift - depth / 2) / (shift + depth / 2))
    web = _plate_reduction(depth / wall / epsilon(fy), psi, 7.81 - 6.29 * psi + 9.78 * psi**2)
    return min(section.wel, web * inertia / (height / 2 + shift))


def _plate_reduction(width_ratio: float, psi: float, buckling_factor: float) -> float:
    """EN 1993-1-5 equation 4.2, for c/t in units of epsilon."""
    slenderness = width_ratio / (28.4 * math.sqrt(buckling_factor))
    if slenderness <= 0.5 + math.sqrt(0.085 - 0.055 * psi):
        return 1.0
    return min(1.0, (slenderness - 0.055 * (3 + psi)) / slenderness**2)


def shear_area(section: Section) -> float:
    """6.2.6(3). NaN for an unknown shape."""
    if section.shape == "CHS":
        return 2 * section.area / math.pi
    if section.shape in BOXES:
        return section.area * section.height / (section.width + section.height)
    return math.nan


def shear_buckling_factor(section: Section, fy: float) -> float:
    """For webs beyond 6.22, with eta = 1 and no end posts (EN 1993-1-5 5.3, table 5.1)."""
    if section.shape not in BOXES:
        return 1.0
    depth = section.height - 2 * section.thickness
    slenderness = depth / section.thickness / (86.4 * epsilon(fy))
    if slenderness <= 72 / 86.4:
        return 1.0
    return min(1.0, 2 * depth * section.thickness / shear_area(section)) * 0.83 / slenderness


def shear_loss(shear_ratio: Floats) -> Floats:
    """rho of 6.29: the share of the shear area's strength that high shear uses up."""
    return (2 * np.clip(shear_ratio, 0.5, 1.0) - 1) ** 2


def shear_area_shares(section: Section) -> tuple[float, float]:
    """The shear area's share of the resistance to axial force and, at most, to bending.

    A box's is Av h/4 in Wpl, as in 6.30. A tube is weakened as a whole.
    """
    if section.shape not in BOXES:
        return 1.0, 1.0
    area = shear_area(section)
    return area / section.area, min(1.0, area * section.height / 4 / section.wpl)
