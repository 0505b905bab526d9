"""All that the verifier checks, as the program of one step from a trial."""

from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.mechanics.checks import Findings
from catalog_design.mechanics.objective import group_cost
from catalog_design.search.continuous import limits
from catalog_design.search.continuous.facets import Facets, near_facets
from catalog_design.search.continuous.findings import add_findings
from catalog_design.search.continuous.members import MemberChecks
from catalog_design.search.continuous.neighbours import Neighbours
from catalog_design.search.continuous.remainder import Remainder
from catalog_design.search.continuous.responses import Responses
from catalog_design.search.continuous.step import StepProgram, Terms
from catalog_design.search.continuous.stresses import Stress, stresses_of
from catalog_design.search.continuous.subjects import Subject
from catalog_design.search.continuous.trial import Trial
from catalog_design.search.continuous.yielding import (
    Deformation,
    add_least_energy,
    add_self_stress,
    add_yield_rows,
    facet_terms,
)
from catalog_design.verify.buildability import SECTION_COUNT, buildability_findings
from catalog_design.verify.displacement import DISPLACEMENT
from catalog_design.verify.first_loading import FIRST_LOADING
from catalog_design.verify.plasticity import DISSIPATION, RESIDUAL_ENERGY
from catalog_design.verify.second_order import (
    CRITICAL_LOAD,
    DRIFT_SENSITIVITY,
    OWN_CRITICAL_LOAD,
    SECOND_ORDER,
)
from catalog_design.verify.states import COLLAPSE, NO_SHAKEDOWN

# A residual force may always change by this share of its capacity, however small the step.
_LEAST_FREEDOM = 0.05
_OWN_RULES = (
    *(COLLAPSE, NO_SHAKEDOWN, DISPLACEMENT, DISSIPATION, RESIDUAL_ENERGY),
    *(CRITICAL_LOAD, OWN_CRITICAL_LOAD, DRIFT_SENSITIVITY),
)


class Linearisation:
    """`program` is that of a step from `lower` to `upper` times each size."""

    def __init__(self, trial: Trial, lower: Floats, upper: Floats, margin: float) -> None:
        self._trial, self._neighbours = trial, Neighbours(trial)
        self.program = StepProgram(self._cost_shares(), lower, upper, margin)
        stiffness = trial.analysis.stiffness
        self._stiffening = self._neighbours.slopes(
            np.ones(len(stiffness)), lambda beside: beside.responses.analysis.stiffness / stiffness
        )
        self._deformations: dict[Stress, Deformation] = {}
        self._is_whole = trial.structure.model.settings.checks_whole_structure
        stresses, remainder = stresses_of(trial), None
        self._members = {s: MemberChecks(trial, s) for s in stresses if trial.theory != "ductile"}
        # An elastic start that took no notice of a snap-through would end far from any design.
        if trial.theory == "exact" or (trial.theory == "elastic" and self._is_whole):
            remainder = Remainder(trial, _is_modelled(trial, stresses, self._members.values()))
        for stress in stresses:
            self._add_stress(stress)
        self._add_limits()
        add_findings(self.program, trial, self._neighbours, _proportions, exact=True)
        if trial.structure.checks_sway:
            add_findings(self.program, trial, self._neighbours, self._sways)
        if followers := [v for v, leader in enumerate(trial.sizes.leaders) if leader != v]:
            apart = np.eye(len(lower)) - np.eye(len(lower))[list(trial.sizes.leaders)]
            self.program.builder.add_rows([(apart[followers], self.program.sizes)], 0.0, 0.0)
        if remainder is not None:
            remainder.add_to(self.program)

    def _cost_shares(self) -> Floats:
        structure = self._trial.structure
        costs = np.array([group_cost(structure, *pair) for pair in enumerate(self._trial.design)])
        rise = self._neighbours.slopes(
            np.zeros(1),
            lambda beside: (
                group_cost(structure, beside.group, beside.section) - costs[[beside.group]]
            ),
        )
        return np.asarray(rise[0] / (costs.sum() or 1.0))

    def _add_stress(self, stress: Stress) -> None:
        trial, program = self._trial, self.program
        freedom = max(1.5 * program.move, _LEAST_FREEDOM)
        spread = min(max(2 * program.move, 0.002), 0.3)
        fan = (0.0, spread, -spread) if stress.kind == "free" else (0.0,)
        facets = near_facets(trial, self._neighbours, stress, 2 * freedom + program.move, fan)
        yields = facets.ductile.any()
        forces = self._add_yielding(stress, facets.take(facets.ductile), freedom) if yields else []
        checks = facets.take(~facets.ductile)
        logs = trial.corrections_of(_subjects(trial, stress, checks))
        excess = checks.excess - trial.target * np.expm1(-logs)
        program.add_checks(facet_terms(program, trial.structure, checks, forces), excess)
        if stress in self._members:
            self._members[stress].add_to(program, self._neighbours, forces)

    def _add_yielding(self, stress: Stress, facets: Facets, freedom: float) -> Terms:
        trial, program = self._trial, self.program
        forces = add_self_stress(program, trial.structure, stress, freedom)
        if stress.kind == "free":
            terms = facet_terms(program, trial.structure, facets, forces)
            add_yield_rows(program, terms, facets.excess)
            return forces
        deformation = add_least_energy(program, trial, stress, facets, forces, self._stiffening)
        self._deformations[stress] = deformation
        if not stress.loading.is_first_loading:
            limits.add_ductility(program, trial, stress, deformation)
        if stress.loading.is_shakedown and (self._is_whole or not stress.loading.leans):
            limits.add_energy(program, trial, stress, forces, self._stiffening)
        return deformation.forces

    def _add_limits(self) -> None:
        trial, program = self._trial, self.program
        shakedowns = {s: d for s, d in self._deformations.items() if s.loading.is_shakedown}
        for box in trial.boxes_of("serviceability") if trial.structure.probes.labels else ():
            limits.add_displacements(program, trial, self._neighbours, box, shakedowns)
        for leans in (False, True) if self._is_whole else (False,):
            alike = {s: d for s, d in self._deformations.items() if bool(s.loading.leans) == leans}
            for box in trial.boxes if alike or not leans else ():
                limits.add_dissipation(program, trial, box, alike)

    def _sways(self, responses: Responses) -> Iterator[Findings]:
        for box in self._trial.boxes:
            if box.combination.limit_state != "serviceability":
                yield from responses.second_order.sway(box).findings()


def _is_modelled(
    trial: Trial, stresses: Sequence[Stress], checks: Iterable[MemberChecks]
) -> Callable[[Findings], bool]:
    """Which of the verifier's findings have rows of their own."""
    structure, rules = trial.structure, set(_OWN_RULES)
    names = {box.combination.name for box in trial.boxes}
    for stress in stresses:
        rules.update(stress.state.domain.rules)
        names.update([stress.state.name, *(e.combination.name for e in stress.state.envelopes)])
    for family in structure.families:
        rules.update(gauge.rule for gauge in family.gauges(trial.design, structure.point_count))
    for members in checks:
        rules |= members.rules
    names = {name + end for name in names for end in ("", FIRST_LOADING, SECOND_ORDER)}
    if structure.model.settings.checks_whole_structure:
        # These come from a nonlinear analysis too.
        names -= {box.combination.name + SECOND_ORDER for box in trial.boxes_of("serviceability")}
    return lambda found: found.rule in rules and found.combination in names


def _subjects(trial: Trial, stress: Stress, facets: Facets) -> Iterator[Subject]:
    elements = trial.structure.elements.point_element[facets.point].tolist()
    for rule, box, element in zip(facets.rule, facets.box, elements, strict=True):
        yield stress.state.domain.rules[rule], stress.loading.boxes[box].combination.name, element


def _proportions(responses: Responses) -> Iterator[Findings]:
    findings = buildability_findings(responses.analysis.structure, responses.analysis.design)
    return (found for found in findings if found.rule is not SECTION_COUNT)
