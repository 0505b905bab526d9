"""How much every candidate would be used if the forces stayed as they are."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.mechanics.structure import Structure
from catalog_design.model import Section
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


def element_use(structure: Structure, group: int, section: Section, stress: Stress) -> Use:
    """The verifier's checks of strength and member stability; zero in other groups."""
    worst, residual = np.zeros((2, len(structure.element_names))), stress.residual.resultants
    for family in structure.families:
        if group not in family.groups:
            continue
        domain = family.domain(group, section, stress.envelopes)
        where = (domain.ductile.astype(np.intp), structure.elements.point_element[domain.point])
        for envelope in stress.envelopes:
            np.maximum.at(worst, where, domain.demand(envelope, residual)[0] / domain.resistance)
        checks = family.member_checks(
            group, section, stress.limit_state, stress.envelopes, residual
        )
        for findings in checks:
            np.maximum.at(worst[0], findings.element, findings.utilisation)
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

    def confirm(self, position: int) -> float:
        if not self._confirmed[position]:
            candidates = self._capacities.candidates
            group, section = int(candidates.group[position]), candidates.sections[position]
            worst = max(
                (
                    element_use(candidates.structure, group, section, stress).worst.max()
                    for stress in self._stresses
                ),
                default=0.0,
            )
            self.utilisation[position] = worst / self._capacities.allowance
            self._confirmed[position] = True
        return float(self.utilisation[position])
