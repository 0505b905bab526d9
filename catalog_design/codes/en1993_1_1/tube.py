"""Circular hollow sections. Class 4 would need EN 1993-1-6, so it has no effective section."""

import math

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.codes.en1993_1_1.compression import class_from_limits, epsilon, hollow_curve
from catalog_design.codes.en1993_1_1.shape import Formula, ShapeRules
from catalog_design.model import Material

# Table 5.2: the most slender wall of classes 1, 2 and 3.
_LIMITS = (50.0, 70.0, 90.0)
# Chords between these values of n lose less than 1 % of the moment at any axial force.
_CORNERS = np.array([0.0, 0.17, 0.37, 0.56, 0.72, 0.84, 0.92, 0.975, 1.0])


class Tube(ShapeRules):
    def _slenderness(self, fy: float) -> float:
        return self.section.height / self.section.thickness / epsilon(fy) ** 2

    def _wall_class(self, fy: float) -> int:
        return class_from_limits(self._slenderness(fy), _LIMITS)

    def walls(self, fy: float) -> list[tuple[Formula, tuple[float, ...]]]:
        values = self.section.height * 1e3, self.section.thickness * 1e3, epsilon(fy)
        text = "Wall slenderness", "d / (t * epsilon^2)", "{} / ({} * {}^2)"
        return [(Formula(*text, values, self._slenderness(fy)), _LIMITS)]

    def _tabled_curve(self, material: Material) -> str:
        return hollow_curve(self.section, material)

    def interaction_corners(self) -> tuple[Floats, Floats]:
        return _CORNERS, 1 - _CORNERS**1.7

    def shear_area(self) -> Formula:
        area = self.section.area
        text = "Shear area", "A_v = 2 * A / pi", "2 * {} / pi"
        return Formula(*text, (area * 1e6,), 2 * area / math.pi)

    def shear_buckling_factor(self, fy: float) -> float:
        return 1.0

    def lateral_reduction(self, material: Material, moment: Floats, length: Floats) -> Floats:
        """None, by 6.3.2.1(2)."""
        return np.ones_like(moment * length)
