"""How large each force can be in a passing design. docs/milp.md derives these bounds."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.optimize import nnls

from catalog_design.arrays import Bools, Floats, Sparse
from catalog_design.mechanics.analysis import Analysis
from catalog_design.model import InputError, LimitState
from catalog_design.search.exact.loads import ColumnBox
from catalog_design.search.exact.splits import Range, Splits
from catalog_design.search.exact.statics import MARGIN


class BigM:
    """An energy here is the sum of Q^2 / k, twice the complementary energy."""

    def __init__(self, splits: Splits) -> None:
        self._splits, self._statics = splits, splits.statics

    def carried(self, limit_state: LimitState, largest_load: Floats) -> Range:
        """Of the total forces, elastic and residual, under loads with shares up to those given."""
        statics, ends = self._statics, []
        amounts = statics.builder.units[statics.amounts]
        local = np.abs(statics.bearing_loads) @ (amounts * np.abs(largest_load))
        for weights, exists in self._certificates:
            parts = []
            for group, table in enumerate(statics.reach(limit_state)):
                forces, bearings = self._splits.forces_of[group], statics.capacities.of_group(group)
                own = weights[forces][:, bearings] @ (table + local[bearings, None])
                parts.append(np.asarray(own).ravel())
            ends.append(np.where(exists[self._splits.force], np.concatenate(parts), math.inf))
        return Range(*ends)

    def carried_in(self, box: ColumnBox, columns: Sequence[Floats]) -> Range:
        largest = np.zeros(self._statics.structure.patterns.count)
        for load, factor in zip(columns, np.maximum(-box.low, box.high), strict=True):
            largest += np.abs(load) * factor
        return self.carried(box.source.combination.limit_state, largest)

    def energy_of(self, limits: Range) -> float:
        """The most that forces within the limits can have."""
        return float(self._splits.largest(limits.size**2 / self._splits.stiffness).sum())

    def storing(self, energy: float) -> Range:
        """No force holds more than the whole energy."""
        size = np.sqrt(self._splits.stiffness * energy) * (1 + MARGIN)
        return Range(size, size)

    def elastic(
        self, column: int, load: Floats, boxes: Sequence[tuple[ColumnBox, Range, bool]]
    ) -> Range:
        """Of the elastic forces under a column, from boxes with what is carried and if they yield.

        Elastic forces have less energy than any others in equilibrium with the same load.
        """
        limits = self.storing(self._softest_energy(load))
        for box, carried, yields in boxes:
            low, high = box.low[column], box.high[column]
            if high > low:
                swing = (carried.below + carried.above) / (high - low)
                limits = limits.within(Range(swing, swing))
            others = np.delete((box.low <= 0) & (box.high >= 0), column)
            for factor in {low, high} - {0.0} if others.all() else ():
                alone = self.storing(self.energy_of(carried)) if yields else carried
                limits = limits.within(alone.over(factor))
        return limits

    def _softest_energy(self, load: Floats) -> float:
        """No design is softer than the least area and inertia of each group, or heavier than the
        largest. The root of the energy is a norm of the load, so the patterns' roots add up.
        """
        return float((np.abs(load) @ np.where(load != 0, self._softest_roots, 0.0)) ** 2)

    @cached_property
    def _softest_roots(self) -> Floats:
        statics, structure = self._statics, self._statics.structure
        candidates = statics.candidates
        design = tuple(
            replace(
                candidates.sections[own[0]],
                area=float(candidates.area[own].min()),
                iy=float(candidates.inertia[own].min()),
            )
            for own in (statics.positions[slots] for slots in statics.slots)
        )
        analysis = Analysis(structure, design)
        try:
            forces = analysis.solve(structure.elements.loads[structure.free])[1]
        except InputError:  # Too ill-conditioned to rest a bound on.
            return np.full(structure.patterns.count, math.inf)
        roots = np.sqrt((forces**2 / analysis.stiffness[:, None]).sum(axis=0))
        return np.asarray(roots * statics.builder.units[statics.amounts])

    @cached_property
    def _certificates(self) -> list[tuple[Sparse, Bools]]:
        """For -Q and for Q: weights of zero or more with which an element's bearings add up to
        each force, and whether there are any. The same sum of reaches then bounds the force.
        """
        statics, elements = self._statics, self._statics.structure.elements
        reach, owner = statics.strongest, elements.point_element[statics.capacities.point]
        shape = statics.bearing_rows.shape[::-1]
        found = [(sparse.lil_array(shape), np.zeros(shape[0], bool)) for _ in range(2)]
        for element in np.unique(owner):
            bearings = np.flatnonzero(owner == element)
            forces = np.flatnonzero(elements.force_element == element)
            use = statics.bearing_rows[bearings].toarray()[:, forces].T / reach[bearings]
            forces, use = forces[use.any(axis=1)], use[use.any(axis=1)]
            size = np.abs(use).max(axis=1)
            for row, force in enumerate(forces.tolist()):
                for sense, (weights, exists) in zip((-1.0, 1.0), found, strict=True):
                    shares = _shares(use / size[:, None], sense * np.eye(len(forces))[row])
                    if shares is not None:
                        weights[force, bearings] = shares / size[row] / reach[bearings]
                        exists[force] = True
        return [(sparse.csr_array(weights), exists) for weights, exists in found]


def _shares(matrix: Floats, target: Floats) -> Floats | None:
    try:
        shares = nnls(matrix, target)[0]
    except RuntimeError:  # It did not converge.
        return None
    return shares if np.abs(matrix @ shares - target).max() < 1e-10 else None
