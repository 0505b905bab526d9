"""Plastic deformations of a truss, which arise only where a bar is at yield."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from catalog_design.arrays import Floats, Ints
from catalog_design.mechanics.checks import TOLERANCE
from catalog_design.mechanics.envelope import LoadBox
from catalog_design.search.exact.scaled import Terms, each, largest_per_row, rows_of
from catalog_design.search.exact.splits import Range, Splits
from catalog_design.search.exact.statics import MARGIN, reciprocal, row_maxima

# Beside an M of more yield deformations than this, a solver cannot see the elastic ones.
_MOST_YIELD_DEFORMATIONS = 1e3


class Yielding:
    """A multiplier is the plastic deformation along a bearing."""

    def __init__(self, splits: Splits) -> None:
        self._splits, self._statics = splits, splits.statics
        structure, brittle = self._statics.structure, self._statics.capacities.brittle()
        self._ductile = None
        if brittle is not None and not structure.elements.force_bends.any():
            self._ductile = self._statics.narrowed([(~table).astype(float) for table in brittle])

    @property
    def possible(self) -> bool:
        """Whether a passing design can have residual forces.

        A determinate structure has none, and what yields is above any target below one.
        """
        structure = self._statics.structure
        ductile = self._ductile is None or any(table.any() for table in self._ductile)
        redundant = len(structure.force_group) > len(structure.free)
        return ductile and redundant and self._statics.allowance >= 1

    def limits(self, boxes: Sequence[LoadBox], carried: Range) -> list[Floats] | None:
        """A table of the largest multipliers in the boxes' state, or None where none is proved."""
        statics, splits = self._statics, self._splits
        if self._ductile is None or any(map(statics.structure.earthquakes, boxes)):
            return None
        works = [box.combination.dissipation_limit for box in boxes]
        work = min((limit for limit in works if limit is not None), default=math.inf)
        tables = [
            np.where(ductile, np.minimum(strain, work / reach), 0.0) * (1 + TOLERANCE + MARGIN)
            for ductile, strain, reach in zip(self._ductile, self._gauged, self._reach, strict=True)
        ]
        elastic = statics.largest_demand(splits.largest(carried.size / splits.stiffness))
        usable = (row_maxima(tables) <= _MOST_YIELD_DEFORMATIONS * elastic).all()
        return tables if usable and np.isfinite(elastic).all() else None

    def bearings(self, limits: list[Floats]) -> Ints:
        """Those at which some candidate can yield."""
        return np.flatnonzero(row_maxima(limits))

    def add_flow(self, limits: list[Floats], demands: Sequence[Terms], carried: Range) -> Terms:
        """Plastic deformations, each zero unless one of the demands reaches its resistance.

        With a binary z for each bearing and demand: multiplier <= M sum of z, and
        resistance - demand <= (resistance + the most that the force can be reversed) (1 - z).
        """
        statics, builder, rows = self._statics, self._statics.builder, self.bearings(limits)
        largest, along = row_maxima(limits)[rows], statics.bearing_rows[rows]
        multipliers = builder.add_quantities(largest, 0.0, largest)
        builder.add_rows([*each(multipliers), *each(statics.chosen(limits)[rows], -1)], upper=0.0)
        # Where the candidate does not yield, its resistance is beside the point.
        pairs = zip(self._reach, limits, strict=True)
        resistances = [reach * (1 - MARGIN) * (limit > 0) for reach, limit in pairs]
        resistance = each(statics.chosen(resistances)[rows], -1.0)
        below, above = self._splits.largest(carried.below), self._splits.largest(carried.above)
        span = row_maxima(resistances)[rows] + along.maximum(0) @ below - along.minimum(0) @ above
        switched = each(multipliers)
        for demand in demands:
            at_yield = builder.add_variables(len(rows), 0.0, 1.0, integer=True)
            builder.add_rows([*rows_of(demand, rows), *resistance, *each(at_yield, -span)], -span)
            switched += each(at_yield, -largest)
        builder.add_rows(switched, upper=0.0)
        return [(along.T.tocsr(), multipliers)]

    @cached_property
    def _reach(self) -> list[Floats]:
        return self._statics.narrowed(self._statics.capacities.reach("shakedown"))

    @cached_property
    def _gauged(self) -> list[Floats]:
        """The ductility limits as a table. A bar has one gauge, on what it yields either way."""
        statics, structure = self._statics, self._statics.structure
        capacities = statics.capacities
        strains = structure.strains_along(capacities.point, capacities.direction)
        columns = []
        for rank in range(max(map(len, statics.slots))):
            choice = [
                statics.positions[slots[min(rank, len(slots) - 1)]] for slots in statics.slots
            ]
            design, use = statics.candidates.design(tuple(choice)), np.zeros(strains.shape[0])
            for family in structure.families:
                for gauges in family.gauges(design, structure.point_count):
                    effects = strains @ gauges.matrix.T
                    effects.data /= np.maximum(gauges.limit, 1e-300)[effects.indices]
                    use = np.maximum(use, largest_per_row(effects))
            columns.append(reciprocal(use, math.inf))
        table = np.column_stack(columns)
        return [table[capacities.of_group(g), : len(s)] for g, s in enumerate(statics.slots)]
