"""What a structure is made of. Parts refer to each other by position in the model's tuples."""

import math
from dataclasses import dataclass
from typing import Literal, TypeAlias

from catalog_design.model.faults import NOWHERE, Place
from catalog_design.model.section import Material, Process, Section

Direction: TypeAlias = Literal["x", "y", "z", "rz"]


@dataclass(frozen=True)
class Node:
    """`position` has two coordinates in a plane model and three in a space model.

    `braced` says whether the node of a plane model is held out of the plane, if the user did.
    """

    name: str
    position: tuple[float, ...]
    held: frozenset[Direction] = frozenset()
    place: Place = NOWHERE
    braced: bool | None = None


@dataclass(frozen=True)
class Member:
    """A buckling length in metres, where given, stands in place of that axis's factor."""

    name: str
    start: int
    end: int
    group: int
    kind: Literal["bar", "beam"] = "bar"
    hinged_start: bool = False
    hinged_end: bool = False
    buckling_factor_y: float = 1.0
    buckling_factor_z: float = 1.0
    place: Place = NOWHERE
    buckling_length_y: float | None = None
    buckling_length_z: float | None = None


@dataclass(frozen=True)
class Ring:
    name: str
    inner: float
    outer: float
    group: int
    place: Place = NOWHERE


@dataclass(frozen=True)
class SizeRange:
    """The one dimension that continuous sizing varies, and its range.

    For `CHS` it is the diameter at the wall `kept`; for `BOX` the wall at the side `kept`; for
    `PL` the thickness. The range already honours the group's least area and its size filters.
    """

    shape: Literal["CHS", "BOX", "PL"]
    lower: float
    upper: float
    kept: float = math.nan
    process: Process = "hot"


@dataclass(frozen=True)
class Group:
    """Members that share one section.

    `candidates` are the catalog sections that pass the group's filters, by rising area; a fixed
    group has its own section alone. `size_range` is set where the group is sized continuously.
    `section_place` is the cell in which `section` stands or is missing.
    """

    name: str
    material: Material
    candidates: tuple[Section, ...]
    section: Section | None = None
    size_range: SizeRange | None = None
    max_slenderness: float | None = None
    plastic: bool = True
    strength_factor: float = 1.0
    place: Place = NOWHERE
    section_place: Place = NOWHERE
