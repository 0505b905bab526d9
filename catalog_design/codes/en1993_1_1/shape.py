"""What EN 1993-1-1 needs to know of every shape."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.model import Material, Section


class Formula(NamedTuple):
    """For a worked check. `numbers` is `symbols` with {} for each of `values`, in mm."""

    quantity: str
    symbols: str
    numbers: str
    values: tuple[float, ...]
    result: float


class ShapeRules(ABC):
    """The rules for one section. A rule has a default only where that is safe for any shape."""

    # Shear, twisting and the slenderness of walls can be checked.
    is_known = True

    def __init__(self, section: Section) -> None:
        self.section = section

    def compression_class(self, fy: float) -> int:
        return self.section.section_class or self._wall_class(fy)

    @abstractmethod
    def _wall_class(self, fy: float) -> int:
        """Table 5.2, in pure compression."""

    @abstractmethod
    def walls(self, fy: float) -> list[tuple[Formula, tuple[float, ...]]]:
        """Each wall's slenderness, with its limits for classes 1, 2 and 3 in compression."""

    def class_limits(self, fy: float) -> Floats:
        """The largest compression at which a bent section is still class 1, 2 and 3 (table 5.2).

        Minus infinity where it never is.
        """
        return np.where(np.arange(1, 4) >= self.compression_class(fy), np.inf, -np.inf)

    def effective_area(self, fy: float) -> float:
        """The area that carries compression (6.2.2.5). By default, class 4 has none."""
        return self.section.area if self.compression_class(fy) < 4 else 0.0

    def effective_modulus(self, fy: float) -> float:
        """Weff in class 4 (6.2.2.5)."""
        return 0.0

    def buckling_curve(self, material: Material) -> str:
        return self.section.curve or self._tabled_curve(material)

    @abstractmethod
    def _tabled_curve(self, material: Material) -> str:
        """Table 6.2."""

    def interaction_corners(self) -> tuple[Floats, Floats]:
        """N/Npl and M/Mpl at the corners of a polygon on or inside the curve of 6.2.9.1.

        By default, the straight line of 6.2.1(7).
        """
        return np.array([0.0, 1.0]), np.array([1.0, 0.0])

    @abstractmethod
    def shear_area(self) -> Formula:
        """6.2.6(3). The result is in m2."""

    @abstractmethod
    def shear_buckling_factor(self, fy: float) -> float:
        """The share of the plastic shear resistance that slender webs keep (6.2.6(6))."""

    def shear_area_shares(self) -> tuple[float, float]:
        """The shear area's share of the resistance to axial force and, at most, to bending.

        By default, shear weakens the whole section (6.2.8(3)).
        """
        return 1.0, 1.0

    @abstractmethod
    def lateral_reduction(self, material: Material, moment: Floats, length: Floats) -> Floats:
        """chi_LT (6.3.2.2) over these lengths, for a section that resists `moment`."""
