"""What the verifier sees of each candidate that the bearings do not, at the base's forces."""

import numpy as np

from catalog_design.arrays import Bools, Floats, Ints
from catalog_design.search.local.context import Context
from catalog_design.search.local.frozen import element_use
from catalog_design.search.local.strength import Strengths
from catalog_design.search.local.stress import bearing_demands

# An element used less than this says little about how it would fail.
_TELLING = 0.3


def own_reaches(
    context: Context, strengths: Strengths, positions: Ints, calibrated: bool
) -> tuple[Floats, Bools]:
    """By row and position: the change of reach from the base's, and whether the row cannot yield.

    Both are zero for the candidates of other groups than the row's.
    """
    capacities, candidates, stress = context.capacities, context.candidates, strengths.stress
    tables = capacities.reach(stress.limit_state)
    shape = (len(strengths.bearing), len(positions))
    change, barred = np.zeros(shape), np.zeros(shape, bool)
    element = context.structure.elements.point_element[capacities.point]
    elastic, residual = bearing_demands(capacities, stress)
    demand = elastic.max(axis=0) + residual
    for column, position in enumerate(positions.tolist()):
        group = int(candidates.group[position])
        own = capacities.of_group(group)
        rows = np.flatnonzero(capacities.group[strengths.bearing] == group)
        reach, brittle = (
            tables[group][:, position - candidates.start[group]],
            context.brittle(position),
        )
        if calibrated and rows.size and not context.bearings_suffice:
            use = element_use(context.structure, group, candidates.sections[position], stress)
            linear = np.full(len(use.worst), 1e-9)
            np.maximum.at(linear, element[own], demand[own] / reach)
            factor = np.where(use.worst > _TELLING, np.clip(use.worst / linear, 1.0, 1e3), 1.0)
            stiff = (use.ductile == 0) | (use.brittle > np.maximum(use.ductile, 1.0))
            reach, brittle = reach / factor[element[own]], brittle | stiff[element[own]]
        local = strengths.bearing[rows] - own.start
        change[rows, column] = reach[local] - strengths.reach[rows]
        barred[rows, column] = brittle[local]
    return change, barred
