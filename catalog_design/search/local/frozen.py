"""How much every candidate would be used if the forces stayed as they are."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.envelope import Envelope, LoadBox
from catalog_design.mechanics.residual import ResidualState
from catalog_design.mechanics.structure import Structure
from catalog_design.model import LimitState, Section
from catalog_design.search.capacities import Capacities
from catalog_design.verify.verdict import Verdict


@dataclass(frozen=True)
class Stress:
    """Elastic resultants over some boxes, and the residual state that they share."""

    limit_state: LimitState
    boxes: tuple[LoadBox, ...]
    envelopes: tuple[Envelope, ...]
    residual: ResidualState


def elastic_stresses(analysis: Analysis) -> list[Stress]:
    """One for each limit state that is checked for strength."""
    structure, stresses = analysis.structure, []
    states: tuple[LimitState, ...] = ("elastic", "shakedown", "collapse")
    for state in states:
        if boxes := tuple(b for b in structure.boxes() if b.combination.limit_state == state):
            envelopes = tuple(analysis.envelope(box) for box in boxes)
            stresses.append(Stress(state, boxes, envelopes, ResidualState.none(structure)))
    return stresses


def verified_stresses(verdict: Verdict) -> list[Stress]:
    """The verifier's own states. A box is named for its row alone: the tilt hardly matters."""
    box_of = {box.combination: box for box in verdict.boxes}
    return [
        Stress(
            state.limit_state,
            tuple(box_of[envelope.combination] for envelope in state.envelopes),
            state.envelopes,
            state.residual,
        )
        for state in verdict.states
    ]


def bearing_demands(capacities: Capacities, stress: Stress) -> tuple[Floats, Floats]:
    """The elastic demand (envelope, bearing), and the residual one."""
    point, direction = capacities.point, capacities.direction
    elastic = np.array([envelope.along(point, direction).upper() for envelope in stress.envelopes])
    return elastic, (direction * stress.residual.resultants[point]).sum(axis=1)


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
