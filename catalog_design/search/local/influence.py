"""How a few chosen forces or displacements answer a change of section, by virtual work.

A change of stiffness from k0 to k acts like an imposed deformation (k0/k - 1) e, where e is the
element's elastic deformation. That is exact in a determinate structure and to first order in any.
"""

from dataclasses import dataclass

import numpy as np

from catalog_design.arrays import Floats, Ints, sparse_from
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.envelope import LoadBox
from catalog_design.search.candidates import Candidates


@dataclass(frozen=True)
class Influence:
    """A row per quantity: its value under a unit deformation imposed on each generalised force,
    and under each load pattern.
    """

    deformation: Floats
    pattern: Floats

    @classmethod
    def of_resultants(cls, analysis: Analysis, point: Ints, direction: Floats) -> "Influence":
        structure = analysis.structure
        picked = structure.strains_along(point, direction) @ structure.elements.resultants
        unloaded = np.zeros((len(structure.free), len(point)))
        moved, forces = analysis.solve(unloaded, picked.toarray().T)
        local = np.einsum("nip,ni->np", structure.elements.local[point], direction)
        return cls(forces.T, moved.T @ structure.elements.loads[structure.free] + local)

    @classmethod
    def of_displacements(cls, analysis: Analysis, weights: Floats) -> "Influence":
        """Of `weights @ u`, with u over all dofs."""
        structure = analysis.structure
        moved, forces = analysis.solve(weights[:, structure.free].T)
        return cls(forces.T, moved.T @ structure.elements.loads[structure.free])


@dataclass(frozen=True)
class Sensitivity:
    """Each quantity changes by `flexibility` (row, group, 2) times (A0/A - 1, I0/I - 1), and by
    `weight` (row, group) times A - A0. `properties` (group, 2) holds A0 and I0.
    """

    properties: Floats
    flexibility: Floats
    weight: Floats

    @classmethod
    def of(
        cls, analysis: Analysis, influence: Influence, forces: Floats, shares: Floats
    ) -> "Sensitivity":
        """With the generalised forces and the patterns' factors at which each row is largest."""
        structure, count = analysis.structure, len(analysis.design)
        block = 2 * structure.force_group + structure.elements.force_bends
        by_block = sparse_from(np.ones(1), np.arange(len(block)), block, (len(block), 2 * count))
        flexibility = (influence.deformation * forces / analysis.stiffness) @ by_block
        owner = structure.patterns.group[:, None] == np.arange(count)
        weight = (influence.pattern * shares) @ owner
        properties = cls.properties_of(analysis)
        return cls(properties, np.asarray(flexibility).reshape(-1, count, 2), weight)

    @staticmethod
    def properties_of(analysis: Analysis) -> Floats:
        return np.array([(section.area, section.iy) for section in analysis.design])

    def table(
        self, candidates: Candidates, positions: Ints, restraint: Floats | None = None
    ) -> Floats:
        """The change (row, position) that each of these candidates makes.

        `restraint` (group, 2) says how far the rest of the structure holds a group in place:
        with 0 its forces are frozen, with 1 its deformations.
        """
        group = candidates.group[positions]
        new = np.column_stack([candidates.area[positions], candidates.inertia[positions]])
        softer = np.nan_to_num(self.properties[group] / new - 1)
        if restraint is not None:
            softer /= 1 + restraint[group] * softer
        grown = new[:, 0] - self.properties[group, 0]
        flexible = (self.flexibility[:, group] * softer).sum(axis=2)
        return np.asarray(flexible + self.weight[:, group] * grown)


def restraints(analysis: Analysis, groups: Ints) -> Floats:
    """For these groups, the share of a deformation like their own that the structure resists.

    With it, the effect of changing a group of one bar is exact however large the change.
    """
    structure, stiffness = analysis.structure, analysis.stiffness[:, None]
    largest = np.max([np.maximum(abs(box.low), abs(box.high)) for box in structure.boxes()], axis=0)
    loaded = analysis.response().forces[:, : len(largest)] * largest / stiffness
    block = 2 * structure.force_group + structure.elements.force_bends
    blocks = np.intersect1d(block, np.concatenate([2 * groups, 2 * groups + 1]))
    resisted, stored = np.zeros((2, 2 * len(analysis.design)))
    for deformation in loaded.T[loaded.any(axis=0)]:
        imposed = deformation[:, None] * (block[:, None] == blocks)
        forces = analysis.solve(np.zeros((len(structure.free), len(blocks))), imposed)[1]
        resisted[blocks] -= (forces * imposed).sum(axis=0)
        stored[blocks] += (stiffness * imposed**2).sum(axis=0)
    return np.asarray(np.clip(resisted / np.maximum(stored, 1e-300), 0, 1).reshape(-1, 2))


def pattern_factors(analysis: Analysis, box: LoadBox, factors: Floats) -> Floats:
    """From the factors (row, column) on a box's load columns to those on the load patterns."""
    patterns = analysis.structure.patterns
    return np.asarray(factors[:, patterns.case] * patterns.acting(box.sway))
