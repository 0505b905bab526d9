"""The dimensions of a hollow section, in mm."""

import math
from dataclasses import dataclass
from typing import Literal, TypeAlias

Shape: TypeAlias = Literal["CHS", "SHS", "RHS"]
Process: TypeAlias = Literal["hot", "cold"]


def millimetres(value: float) -> str:
    """A dimension as it stands in a name: at most six decimals, no trailing zeros."""
    return f"{value:.6f}".rstrip("0").rstrip(".")


def like_inches(outer: float, wall: float, box_width: float = math.inf) -> bool:
    """Whether these figures suit a structural tube in inches, and hardly one in mm."""
    return may_be_inches(outer, wall) and (wall <= 0.75 or wall == 0.875 or box_width < 10)


def may_be_inches(outer: float, wall: float) -> bool:
    """Also true of small tubes that are made in mm, such as 20x20x1."""
    return 0 < wall < 1.5 and outer <= 48


def corner_radii(thickness: float, process: Process) -> tuple[float, float]:
    """The outer and inner radii for calculation: EN 10210-2 if hot, EN 10219-2 if cold."""
    if process == "hot":
        return 1.5 * thickness, thickness
    outer = 2.0 if thickness <= 6 else 2.5 if thickness <= 10 else 3.0
    return outer * thickness, (outer - 1) * thickness


@dataclass(frozen=True)
class Size:
    """A tube's height and width are both its diameter. A box's height is its longer side."""

    shape: Shape
    height: float
    width: float
    thickness: float
    process: Process

    def __post_init__(self) -> None:
        if not all(0 < value < math.inf for value in (self.height, self.width, self.thickness)):
            raise ValueError(f"{self.name} needs dimensions above zero")
        if self.width > self.height or (self.shape == "RHS") == (self.height == self.width):
            raise ValueError(f"the sides of {self.name} do not suit its shape")
        if 2 * self.thickness > self.width:
            raise ValueError(f"the wall of {self.name} is thicker than half its width")
        if self.shape != "CHS" and self._corners_overlap():
            raise ValueError(f"the wall of {self.name} is too thick for its rounded corners")

    def _corners_overlap(self) -> bool:
        outer, inner = corner_radii(self.thickness, self.process)
        return 2 * max(outer, inner + self.thickness) > self.width

    @property
    def is_like_inches(self) -> bool:
        box_width = math.inf if self.shape == "CHS" else self.width
        return like_inches(self.height, self.thickness, box_width)

    @property
    def name(self) -> str:
        sides = (self.height,) if self.shape == "CHS" else (self.height, self.width)
        dimensions = "x".join(millimetres(value) for value in (*sides, self.thickness))
        unit = " mm" if self.is_like_inches else ""
        return f"{self.shape} {dimensions}{unit} {self.process}"
