"""What the verifier sees of each candidate that the bearings do not, at the base's forces."""

from collections.abc import Iterator

import numpy as np

from catalog_design.arrays import Bools, Floats, Ints
from catalog_design.search.candidates import Choice
from catalog_design.search.local.base import Base, shares_of
from catalog_design.search.local.context import Context
from catalog_design.search.local.frozen import element_use
from catalog_design.search.local.strength import Strengths, base_reach

# An element used less than this says little about how it would fail.
_TELLING = 0.3
_TIE = 1.01


def own_reaches(
    context: Context, base: Base, strengths: Strengths, positions: Ints, calibrated: bool
) -> tuple[Floats, Bools]:
    """By row and position: the change of reach from the base's, and whether the row cannot yield.

    Both are zero for the candidates of other groups than the row's. Unless each is `calibrated`,
    a group's candidates all take the correction of the base's leading one.
    """
    capacities, candidates, stress = context.capacities, context.candidates, strengths.stress
    tables, group = capacities.reach(stress.limit_state), candidates.group[positions]
    shape = (len(strengths.bearing), len(positions))
    reach, barred = np.ones(shape), np.zeros(shape, bool)
    own = capacities.group[strengths.bearing][:, None] == group
    for index in np.unique(capacities.group[strengths.bearing]).tolist():
        rows, columns = np.flatnonzero(own[:, group == index][:, 0]), np.flatnonzero(group == index)
        local = strengths.bearing[rows] - capacities.start[index]
        listed = positions[columns] - candidates.start[index]
        reach[np.ix_(rows, columns)] = tables[index][np.ix_(local, listed)]
        brittle = [context.brittle(position)[local] for position in positions[columns].tolist()]
        barred[np.ix_(rows, columns)] = np.column_stack(brittle)
    if not context.bearings_suffice:
        element = context.structure.elements.point_element[capacities.point[strengths.bearing]]
        for choice, columns in _layers(context, base, positions, calibrated):
            factor, stiff = _correction(context, strengths, element, choice)
            reach[:, columns] /= factor[:, None]
            barred[:, columns] |= stiff[:, None]
    return np.where(own, reach - strengths.reach[:, None], 0.0), barred & own


def _layers(
    context: Context, base: Base, positions: Ints, calibrated: bool
) -> Iterator[tuple[Choice, Ints]]:
    """Designs that between them hold every position, each with the columns that it stands for."""
    leading = base.leading(context.candidates)
    if not calibrated:
        yield leading, np.arange(len(positions))
        return
    group = context.candidates.group[positions]
    rank = np.arange(len(group)) - np.searchsorted(group, group)
    for layer in range(rank.max() + 1):
        columns, choice = np.flatnonzero(rank == layer), np.array(leading)
        choice[group[columns]] = positions[columns]
        yield tuple(choice.tolist()), columns


def _correction(
    context: Context, strengths: Strengths, element: Ints, choice: Choice
) -> tuple[Floats, Bools]:
    """By row: the verifier's utilisation of its element over that of the element's rows, and
    whether a check that never yields comes first.
    """
    candidates, stress = context.candidates, strengths.stress
    use = element_use(context.structure, candidates.design(choice), stress)
    reach = base_reach(context.capacities, shares_of(candidates, choice), stress)
    linear = np.full(len(use.worst), 1e-9)
    np.maximum.at(linear, element, strengths.total / reach[strengths.bearing])
    factor = np.where(linear > _TELLING, np.maximum(use.worst / linear, 1.0), 1.0)
    return np.minimum(factor, 1e3)[element], (use.brittle > _TIE * use.ductile)[element]
