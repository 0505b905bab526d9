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
    area. A frame with a sway imperfection has them all once more, as the horizontal forces that
    the tilt gives. `group` is -1 where the pattern does not grow with a section.
    """

    case_count: int
    case: Ints
    group: Ints
    sways: Bools

    @classmethod
    def of(cls, model: Model) -> "Patterns":
        case_count, carrier = len(model.cases), model.settings.self_weight_case
        weights = [] if carrier is None else [carrier] * len(model.groups)
        case = np.array([*range(case_count), *weights])
        group = np.array([*[-1] * case_count, *range(len(weights))])
        return cls(case_count, case, group, np.zeros(len(case), bool))

    def with_sway(self) -> "Patterns":
        sways = np.concatenate([self.sways, ~self.sways])
        return Patterns(self.case_count, np.tile(self.case, 2), np.tile(self.group, 2), sways)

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
        mix[np.arange(self.count), self.case] = areas[self.group] * np.where(self.sways, sway, 1)
        return mix
