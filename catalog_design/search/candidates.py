"""The sections that the search may choose from, as flat arrays."""

from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np

from catalog_design.arrays import Floats, Ints
from catalog_design.mechanics.objective import group_cost
from catalog_design.mechanics.structure import Structure
from catalog_design.model import Design, Section

# For each group, a position in the flat arrays of `Candidates`.
Choice: TypeAlias = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Candidates:
    """Group after group, each by rising area. Group g has positions start[g] to start[g + 1]."""

    structure: Structure
    sections: tuple[Section, ...]
    start: Ints

    @classmethod
    def of(cls, structure: Structure) -> "Candidates":
        """Leave out sections that fail whatever the loads. A group may be left with none."""
        lists = [list(group.candidates) for group in structure.model.groups]
        for family, group in structure.parts:
            lists[group] = [
                section
                for section in lists[group]
                if not any(f.failing().any() for f in family.section_checks(group, section))
            ]
        start = np.cumsum([0, *map(len, lists)])
        return cls(structure, tuple(section for listed in lists for section in listed), start)

    @property
    def group_count(self) -> int:
        return len(self.start) - 1

    @cached_property
    def group(self) -> Ints:
        return np.repeat(np.arange(self.group_count), np.diff(self.start))

    @cached_property
    def cost(self) -> Floats:
        pairs = zip(self.group.tolist(), self.sections, strict=True)
        return np.array([group_cost(self.structure, group, section) for group, section in pairs])

    @cached_property
    def least_cost(self) -> Floats:
        """By group. Every group must have a candidate."""
        return np.minimum.reduceat(self.cost, self.start[:-1])

    @cached_property
    def area(self) -> Floats:
        return np.array([section.area for section in self.sections])

    @cached_property
    def inertia(self) -> Floats:
        return np.array([section.iy for section in self.sections])

    @property
    def heaviest(self) -> Choice:
        return tuple((self.start[1:] - 1).tolist())

    @property
    def named(self) -> Choice | None:
        """The sections named in Groups, if each is among its group's candidates."""
        choice = []
        for index, group in enumerate(self.structure.model.groups):
            own = self.sections[self.of_group(index)]
            if group.section not in own:
                return None
            choice.append(int(self.start[index]) + own.index(group.section))
        return tuple(choice)

    def of_group(self, group: int) -> slice:
        return slice(int(self.start[group]), int(self.start[group + 1]))

    def distances(self, choice: Choice) -> Floats:
        """By candidate of a group that bends: the cost of that group's section in a design, times
        how far the candidate's stiffness is from it. Forces that were frozen there err as much.
        """
        now = np.array(choice)[self.group]
        apart = np.fmax(*(np.abs(np.log(size / size[now])) for size in (self.area, self.inertia)))
        return np.where(
            self.structure.group_bending_size[self.group] > 0, self.cost[now] * apart, 0.0
        )

    def design(self, choice: Choice) -> Design:
        return tuple(self.sections[position] for position in choice)

    def cost_of(self, choice: Choice) -> float:
        return float(self.cost[list(choice)].sum())
