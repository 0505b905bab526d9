"""A section that a catalog gives by its properties alone.

Its shear and twisting cannot be checked, and `verify/unchecked.py` tells the user so.
"""

import math

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.codes.en1993_1_1.compression import hollow_curve
from catalog_design.codes.en1993_1_1.shape import Formula, ShapeRules
from catalog_design.model import Material


class UnknownShape(ShapeRules):
    is_known = False

    def _wall_class(self, fy: float) -> int:
        return 3

    def walls(self, fy: float) -> list[tuple[Formula, tuple[float, ...]]]:
        return []

    def _tabled_curve(self, material: Material) -> str:
        return hollow_curve(self.section, material)

    def shear_area(self) -> Formula:
        return Formula("Shear area", "", "", (), math.nan)

    def shear_buckling_factor(self, fy: float) -> float:
        return 1.0

    def lateral_reduction(self, material: Material, moment: Floats, length: Floats) -> Floats:
        return np.ones_like(moment * length)
