"""Free vibration with lumped masses."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from catalog_design.arrays import Floats, Ints
from catalog_design.mechanics.structure import Structure
from catalog_design.model import Direction

# Beyond this many modes, the higher ones are dropped once they hold this little of the mass.
_ALWAYS_KEPT = 60
_NEGLIGIBLE_MASS = 0.01


@dataclass(frozen=True)
class Modes:
    """By falling period. `shapes` (dof, mode) are of unit modal mass, on the `dofs` with mass."""

    periods: Floats
    dofs: Ints
    directions: tuple[Direction, ...]
    masses: Floats
    shapes: Floats

    def moving_mass(self, direction: Direction) -> Floats:
        return self.masses * [own == direction for own in self.directions]

    def participation(self, direction: Direction) -> Floats:
        """Its square is the mode's participating mass."""
        return self.moving_mass(direction) @ self.shapes

    def inertia_forces(self, direction: Direction) -> Floats:
        """(dof, mode), per unit of spectral acceleration."""
        return self.masses[:, None] * self.shapes * self.participation(direction)


def natural_modes(structure: Structure, deflect: Callable[[Floats], Floats]) -> Modes:
    """`deflect` turns loads on the free dofs into displacements.

    Working on the flexibility at the masses condenses all other dofs exactly.
    """
    dofs = structure.dofs
    lumped = np.zeros(dofs.count)
    for mass in structure.model.masses:
        lumped[dofs.index(mass.node, mass.direction)] += mass.mass
    rows = np.flatnonzero(lumped[structure.free] > 0)
    moving = structure.free[rows]
    directions = tuple(dofs.locate(dof)[1] for dof in moving.tolist())
    if not rows.size:
        return Modes(np.zeros(0), moving, directions, np.zeros(0), np.zeros((0, 0)))
    root = np.sqrt(lumped[moving])
    loads = np.zeros((len(structure.free), len(rows)))
    loads[rows, np.arange(len(rows))] = root
    values, vectors = np.linalg.eigh(root[:, None] * deflect(loads)[rows])
    # A mode that is rigid but for round-off still needs a period above zero.
    periods = 2 * math.pi * np.sqrt(np.maximum(values[::-1], 1e-18 * values[-1]))
    modes = Modes(periods, moving, directions, lumped[moving], vectors[:, ::-1] / root[:, None])
    count = _modes_needed(modes)
    return Modes(periods[:count], moving, directions, modes.masses, modes.shapes[:, :count])


def _modes_needed(modes: Modes) -> int:
    if len(modes.periods) <= _ALWAYS_KEPT:
        return len(modes.periods)
    shares = [
        np.cumsum(modes.participation(direction) ** 2) / modes.moving_mass(direction).sum()
        for direction in set(modes.directions)
    ]
    return max(_ALWAYS_KEPT, 1 + int((np.min(shares, axis=0) < 1 - _NEGLIGIBLE_MASS).sum()))
