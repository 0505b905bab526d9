"""Forces that are split over the candidates, which makes Hooke's law linear."""

from dataclasses import dataclass

import numpy as np

from catalog_design.arrays import Floats, Ints
from catalog_design.search.exact.scaled import Terms, each, largest_per_row
from catalog_design.search.exact.statics import MARGIN, Statics, summing


@dataclass(frozen=True)
class Range:
    """For each part, how far its force can go below and above zero if its candidate is chosen."""

    below: Floats
    above: Floats

    @property
    def size(self) -> Floats:
        return np.maximum(self.below, self.above)

    def within(self, other: "Range") -> "Range":
        return Range(np.minimum(self.below, other.below), np.minimum(self.above, other.above))

    def over(self, factor: float) -> "Range":
        """The range of a force that has this range when multiplied by the factor."""
        ends = (self.below, self.above) if factor > 0 else (self.above, self.below)
        return Range(ends[0] / abs(factor), ends[1] / abs(factor))


class Splits:
    """A part is a force with one candidate of its group: group by group, then force by force."""

    def __init__(self, statics: Statics) -> None:
        self.statics, structure = statics, statics.structure
        self.forces_of = [
            np.flatnonzero(structure.force_group == group) for group in range(len(statics.slots))
        ]
        pairs = list(zip(self.forces_of, statics.slots, strict=True))
        self.force = np.concatenate([np.repeat(forces, len(slots)) for forces, slots in pairs])
        self.slot = np.concatenate([np.tile(slots, len(forces)) for forces, slots in pairs])
        candidates, elements = statics.candidates, structure.elements
        position, bends = statics.positions[self.slot], elements.force_bends[self.force]
        section = np.where(bends, candidates.inertia[position], candidates.area[position])
        self.stiffness: Floats = elements.unit_stiffness[self.force] * section
        self._force_count = len(structure.force_group)

    def largest(self, values: Floats) -> Floats:
        """For each force, over its parts."""
        return largest_per_row(summing(self.force, self._force_count, values))

    def add_forces(self, limits: Range) -> tuple[Ints, Terms]:
        """The forces, and their elastic deformations.

        Q = sum of q_j and e = sum of q_j / k_j, with -below_j x_j <= q_j <= above_j x_j.
        """
        builder, chosen = self.statics.builder, self.statics.selection[self.slot]
        below, above = (
            np.maximum(end, MARGIN * limits.size) for end in (limits.below, limits.above)
        )
        parts = builder.add_quantities(limits.size, -below, above)
        builder.add_rows([*each(parts), *each(chosen, -above)], upper=0.0)
        builder.add_rows([*each(parts), *each(chosen, below)], lower=0.0)
        forces = builder.name([(summing(self.force, self._force_count), parts)])
        return forces, [(summing(self.force, self._force_count, 1 / self.stiffness), parts)]

    def add_displacements(self, deformations: Terms) -> Ints:
        """Those of the free dofs, with B'u = deformations."""
        builder, structure = self.statics.builder, self.statics.structure
        weighted = structure.equilibrium.copy()
        weighted.data /= builder.size_of(deformations)[weighted.indices]
        displacements = builder.add_quantities(1 / largest_per_row(weighted))
        builder.add_rows([*deformations, (-structure.compatibility, displacements)], 0.0, 0.0)
        return displacements
