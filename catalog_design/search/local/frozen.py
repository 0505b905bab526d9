"""How much every candidate would be used if the forces stayed as they are."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.mechanics.structure import Structure
from catalog_design.model import Design
from catalog_design.search.candidates import Choice
from catalog_design.search.capacities import Capacities
from catalog_design.search.local.stress import Stress, bearing_demands


def bearings_suffice(capacities: Capacities) -> bool:
    """Whether the bearings are the verifier's own conditions, as they are in a truss."""
    candidates = capacities.candidates
    return all(
        family.brittle(group, candidates.sections[candidates.start[group]]) is not None
        for family, group in candidates.structure.parts
    )


@dataclass(frozen=True)
class Use:
    """By element: the utilisation of the checks that yield, and of those that never do."""

    ductile: Floats
    brittle: Floats

    @property
    def worst(self) -> Floats:
        return np.maximum(self.ductile, self.brittle)


def element_use(structure: Structure, design: Design, stress: Stress) -> Use:
    """The verifier's checks of strength and member stability, under another design's forces."""
    worst, residual = np.zeros((2, len(structure.element_names))), stress.residual.resultants
    domain = structure.domain(design, stress.envelopes)
    owner = structure.elements.point_element
    for envelope in stress.envelopes:
        rows = domain.governing(envelope, residual, owner)
        where = rows.ductile.astype(np.intp), owner[rows.point]
        np.maximum.at(worst, where, rows.demand(envelope, residual)[0] / rows.resistance)
    for family in structure.families:
        for found in family.all_member_checks(
            design, stress.limit_state, stress.envelopes, residual
        ):
            np.maximum.at(worst[0], found.element, found.utilisation)
    return Use(worst[1], worst[0])


class FrozenForces:
    """`utilisation` is by candidate, over what the verifier allows. It starts as what the
    bearings say, which is never too much, and is exact for a candidate once that is confirmed.
    """

    def __init__(self, capacities: Capacities, stresses: Sequence[Stress]) -> None:
        self._capacities = capacities
        self._stresses = stresses
        candidates = capacities.candidates
        self.utilisation = np.zeros(len(candidates.sections))
        self._confirmed = np.full(len(candidates.sections), bearings_suffice(capacities))
        for stress in stresses:
            elastic, residual = bearing_demands(capacities, stress)
            demand = (elastic.max(axis=0) + residual) / capacities.allowance
            for group, reach in enumerate(capacities.reach(stress.limit_state)):
                used = (demand[capacities.of_group(group), None] / reach).max(axis=0, initial=0)
                own = self.utilisation[candidates.of_group(group)]
                np.maximum(own, used, out=own)

    def confirm(self, choice: Choice) -> Floats:
        """The exact utilisation of each group with these candidates."""
        positions, candidates = list(choice), self._capacities.candidates
        if not self._confirmed[positions].all():
            structure, worst = candidates.structure, np.zeros(len(choice))
            for stress in self._stresses:
                use = element_use(structure, candidates.design(choice), stress)
                np.maximum.at(worst, structure.element_group, use.worst)
            self.utilisation[positions] = worst / self._capacities.allowance
            self._confirmed[positions] = True
        return self.utilisation[positions]
