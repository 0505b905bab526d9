"""Members under axial compression, of any shape."""

import math

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.model import Material, Section

# Table 6.1.
IMPERFECTION = {"a0": 0.13, "a": 0.21, "b": 0.34, "c": 0.49, "d": 0.76}
# Table 5.1: the bow e0 / L for an elastic analysis.
BOW = {"a0": 1 / 350, "a": 1 / 300, "b": 1 / 250, "c": 1 / 200, "d": 1 / 150}
# What a section that "carries no compression" may carry, so that round-off does not fail it.
NEGLIGIBLE_SHARE = 1e-7


def epsilon(fy: float) -> float:
    """Table 5.2."""
    return math.sqrt(235e6 / fy)


def class_from_limits(slenderness: float, limits: tuple[float, ...]) -> int:
    return 1 + sum(slenderness > limit * (1 + 1e-12) for limit in limits)


def hollow_curve(section: Section, material: Material) -> str:
    """Table 6.2. Curve c unless the section is known to be hot finished."""
    if section.process != "hot":
        return "c"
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
