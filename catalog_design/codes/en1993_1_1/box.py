"""Square and rectangular hollow sections, and boxes with sharp corners."""

import math

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.codes.en1993_1_1.compression import (
    class_from_limits,
    epsilon,
    hollow_curve,
    reduction_factor,
)
from catalog_design.codes.en1993_1_1.shape import Formula, ShapeRules
from catalog_design.model import Material

# Table 5.2: the most slender wall of classes 1, 2 and 3.
_LIMITS = (33.0, 38.0, 42.0)
# 6.3.2.2(4)
_LATERAL_PLATEAU = 0.4


def flat_width(side: float, thickness: float) -> float:
    """The width c of table 5.2. The standard leaves it open; h - 3t is the makers' convention."""
    return side - 3 * thickness


class Box(ShapeRules):
    def _slenderness(self, side: float, fy: float) -> float:
        """c/t in units of epsilon."""
        return flat_width(side, self.section.thickness) / self.section.thickness / epsilon(fy)

    def _wall_class(self, fy: float) -> int:
        widest = max(self.section.height, self.section.width)
        return class_from_limits(self._slenderness(widest, fy), _LIMITS)

    def walls(self, fy: float) -> list[tuple[Formula, tuple[float, ...]]]:
        section, t, walls = self.section, self.section.thickness * 1e3, []
        for wall, symbol, side in (("Flange", "b", section.width), ("Web", "h", section.height)):
            text = f"({symbol} - 3 * t) / (t * epsilon)", "({} - 3 * {}) / ({} * {})"
            values, ratio = (side * 1e3, t, t, epsilon(fy)), self._slenderness(side, fy)
            walls.append(Formula(f"{wall} slenderness", *text, values, ratio))
        return [(wall, _LIMITS) for wall in walls]

    def class_limits(self, fy: float) -> Floats:
        """Both webs carry the axial force in the plastic state; in the elastic one, the
        compressed edge is at fy.
        """
        section = self.section
        if section.section_class is not None:
            return super().class_limits(fy)
        web, flange = self._slenderness(section.height, fy), self._slenderness(section.width, fy)
        classes, limits = np.arange(1, 4), np.full(3, np.inf)
        if web > _LIMITS[0]:
            depth = flat_width(section.height, section.thickness)
            alpha = (np.array([396.0, 456.0]) / web + 1) / 13
            psi = (42 / web - 0.67) / 0.33
            limits[:2] = (2 * alpha - 1) * 2 * depth * section.thickness * fy
            limits[2] = (1 + psi) / 2 * section.area * fy
            limits[limits < 0] = -np.inf
            limits[classes >= class_from_limits(web, _LIMITS)] = np.inf
        limits[classes < class_from_limits(flange, _LIMITS)] = -np.inf
        return np.maximum.accumulate(limits)

    def effective_area(self, fy: float) -> float:
        """EN 1993-1-5 4.4 with k = 4."""
        section, lost = self.section, 0.0
        for side in (section.height, section.width) if self.compression_class(fy) == 4 else ():
            width = flat_width(side, section.thickness)
            slenderness = width / section.thickness / (28.4 * epsilon(fy) * 2)
            if slenderness > 0.673:
                reduction = min(1.0, (slenderness - 0.22) / slenderness**2)
                lost += 2 * (1 - reduction) * width * section.thickness
        return section.area - lost

    def effective_modulus(self, fy: float) -> float:
        """EN 1993-1-5 4.4. The compressed flange loses its middle. A slender web reduces the
        whole modulus by its own factor, which is on the safe side.
        """
        section = self.section
        wall, height = section.thickness, section.height
        width, arm = flat_width(section.width, wall), (height - wall) / 2
        lost = (1 - _plate_reduction(self._slenderness(section.width, fy), 1.0, 4.0)) * width * wall
        shift = lost * arm / (section.area - lost)
        inertia = section.iy - lost * (arm**2 + wall**2 / 12) - (section.area - lost) * shift**2
        depth = flat_width(height, wall)
        psi = min(0.0, (shift - depth / 2) / (shift + depth / 2))
        buckling_factor = 7.81 - 6.29 * psi + 9.78 * psi**2
        web = _plate_reduction(self._slenderness(height, fy), psi, buckling_factor)
        return min(section.wel, web * inertia / (height / 2 + shift))

    def _tabled_curve(self, material: Material) -> str:
        """A box with sharp corners is welded, unless it is cold formed."""
        is_welded = self.section.shape == "BOX" and self.section.process == "hot"
        return "b" if is_welded else hollow_curve(self.section, material)

    def web_share(self) -> float:
        """aw of 6.39."""
        return min(0.5, 1 - 2 * self.section.width * self.section.thickness / self.section.area)

    def interaction_corners(self) -> tuple[Floats, Floats]:
        if (share := self.web_share()) > 1e-9:
            return np.array([0.0, share / 2, 1.0]), np.array([1.0, 1.0, 0.0])
        return super().interaction_corners()

    def shear_area(self) -> Formula:
        area, h, b = self.section.area, self.section.height, self.section.width
        text = "Shear area", "A_v = A * h / (b + h)", "{} * {} / ({} + {})"
        return Formula(*text, (area * 1e6, h * 1e3, b * 1e3, h * 1e3), area * h / (b + h))

    def shear_buckling_factor(self, fy: float) -> float:
        """For webs beyond 6.22, with eta = 1 and no end posts (EN 1993-1-5 5.3, table 5.1)."""
        wall = self.section.thickness
        depth = self.section.height - 2 * wall
        slenderness = depth / wall / (86.4 * epsilon(fy))
        if slenderness <= 72 / 86.4:
            return 1.0
        return min(1.0, 2 * depth * wall / self.shear_area().result) * 0.83 / slenderness

    def shear_area_shares(self) -> tuple[float, float]:
        """That of bending is Av h/4 in Wpl, as in 6.30."""
        section, area = self.section, self.shear_area().result
        return area / section.area, min(1.0, area * section.height / 4 / section.wpl)

    def critical_moment(self, material: Material, length: Floats) -> Floats:
        """Mcr under uniform moment between fork supports, without warping stiffness."""
        section, shear_modulus = self.section, material.modulus / (2 * (1 + material.poisson))
        stiffness = material.modulus * section.iz * shear_modulus * section.torsion_constant
        return math.pi * math.sqrt(stiffness) / length

    def lateral_reduction(self, material: Material, moment: Floats, length: Floats) -> Floats:
        """6.56 with curve d. A square section has none, by 6.3.2.1(2)."""
        if self.section.shape in ("SHS", "BOX"):
            return np.ones_like(moment * length)
        slenderness = np.sqrt(moment / self.critical_moment(material, length))
        return np.where(slenderness <= _LATERAL_PLATEAU, 1.0, reduction_factor(slenderness, "d"))


def _plate_reduction(width_ratio: float, psi: float, buckling_factor: float) -> float:
    """EN 1993-1-5 equation 4.2, for c/t in units of epsilon."""
    slenderness = width_ratio / (28.4 * math.sqrt(buckling_factor))
    if slenderness <= 0.5 + math.sqrt(0.085 - 0.055 * psi):
        return 1.0
    return min(1.0, (slenderness - 0.055 * (3 + psi)) / slenderness**2)
