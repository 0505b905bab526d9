"""Cross-sections and materials."""

import math
from dataclasses import dataclass
from typing import Literal, TypeAlias

Shape: TypeAlias = Literal["CHS", "SHS", "RHS", "BOX", "PL", "custom"]
Process: TypeAlias = Literal["hot", "cold"]
Dimension: TypeAlias = Literal["height", "width", "thickness", "area"]


@dataclass(frozen=True, eq=False)
class Section:
    """One cross-section. A property that the user's catalog does not give is NaN.

    A beam bends about y, the major axis. `BOX` is a square box with sharp corners. A tube's
    height and width are its diameter. A plate's properties are per metre of width, so its area
    is t, its `iy` t^3/12 and its `wpl` t^2/4.
    """

    name: str
    shape: Shape
    area: float
    iy: float = math.nan
    iz: float = math.nan
    wel: float = math.nan
    wpl: float = math.nan
    torsion_constant: float = math.nan
    height: float = math.nan
    width: float = math.nan
    thickness: float = math.nan
    process: Process | None = None
    # Given by the user, these two replace what the geometry would say.
    curve: str | None = None
    section_class: int | None = None
    price_per_metre: float | None = None

    def dimension(self, name: Dimension) -> float:
        return float(getattr(self, name))

    def _key(self) -> tuple[object, ...]:
        """NaN equals nothing, but two sections that both lack a property are the same in it."""
        return tuple(None if value != value else value for value in vars(self).values())

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Section) and self._key() == other._key())

    def __hash__(self) -> int:
        return hash((self.name, self.area))


# One section for each group, in the order of the model's groups.
Design: TypeAlias = tuple[Section, ...]


@dataclass(frozen=True)
class Material:
    """`fy_steps` lists (thickness, fy) pairs in rising order: above that thickness, that fy."""

    name: str
    modulus: float
    fy: float
    density: float = 7850.0
    poisson: float = 0.3
    price_per_kg: float | None = None
    fy_steps: tuple[tuple[float, float], ...] = ()

    def yield_strength(self, thickness: float) -> float:
        passed = [fy for above, fy in self.fy_steps if thickness > above * (1 + 1e-9)]
        return passed[-1] if passed else self.fy
