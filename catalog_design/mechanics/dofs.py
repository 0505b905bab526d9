"""The numbering of displacements and of load patterns, which all elements share."""

from dataclasses import dataclass

import numpy as np

from catalog_design.arrays import Bools, Floats, Ints
from catalog_design.model import Design, Direction, Model


@dataclass(frozen=True)
class Dofs:
    """Every node has every direction; `held` is by node and direction, as is the numbering."""

    nodes: tuple[str, ...]
    positions: Floats
    directions: tuple[Direction, ...]
    held: Bools

    @classmethod
    def of_nodes(cls, model: Model) -> "Dofs":
        directions: tuple[Direction, ...] = ("x", "y", "z") if model.is_space else ("x", "y")
        if any(member.kind == "beam" for member in model.members):
            directions += ("rz",)
        return cls(
            nodes=tuple(node.name for node in model.nodes),
            positions=np.array([node.position for node in model.nodes], float),
            directions=directions,
            held=np.array([[d in node.held for d in directions] for node in model.nodes]),
        )

    @property
    def count(self) -> int:
        return self.held.size

    def index(self, node: int, direction: Direction) -> int:
        return node * len(self.directions) + self.directions.index(direction)

    def locate(self, dof: int) -> tuple[int, Direction]:
        node, offset = divmod(dof, len(self.directions))
        return node, self.directions[offset]


@dataclass(frozen=True)
class Patterns:
    """Loads that do not depend on the design, from which every case's loads are mixed.

    First comes one pattern per case; then, with self weight, one per group: its weight at unit
    area. A structure with a sway imperfection has them all once more for each horizontal axis, as
    the forces that a tilt along it gives; `sways` is then 1 for x and 2 for y, and otherwise 0.
    `group` is -1 where the pattern does not grow with a section.
    """

    case_count: int
    case: Ints
    group: Ints
    sways: Ints

    @classmethod
    def of(cls, model: Model) -> "Patterns":
        case_count, carrier = len(model.cases), model.settings.self_weight_case
        weights = [] if carrier is None else [carrier] * len(model.groups)
        case = np.array([*range(case_count), *weights])
        group = np.array([*[-1] * case_count, *range(len(weights))])
        return cls(case_count, case, group, np.zeros(len(case), np.intp))

    def with_sway(self, axes: int) -> "Patterns":
        case, group = (np.tile(own, 1 + axes) for own in (self.case, self.group))
        return Patterns(self.case_count, case, group, np.repeat(np.arange(1 + axes), self.count))

    @property
    def tilts(self) -> tuple[int, ...]:
        """The sway imperfections: 1 and -1 along x, 2 and -2 along y. Just 0 without any."""
        axes = range(1, int(self.sways.max()) + 1)
        return tuple(sense * axis for axis in axes for sense in (1, -1)) or (0,)

    def acting(self, sway: int) -> Floats:
        """The factor on each pattern under one of `tilts`."""
        return np.where(self.sways == 0, 1.0, (self.sways == abs(sway)) * float(np.sign(sway)))

    @property
    def count(self) -> int:
        return len(self.case)

    @property
    def has_weight(self) -> bool:
        return bool((self.group >= 0).any())

    def weight_of(self, groups: Ints) -> Ints:
        return self.case_count + groups

    def mix(self, design: Design, sway: int = 0) -> Floats:
        """The share of each pattern (rows) in each case (columns)."""
        areas = np.array([*(section.area for section in design), 1.0])
        mix = np.zeros((self.count, self.case_count))
        mix[np.arange(self.count), self.case] = areas[self.group] * self.acting(sway)
        return mix
