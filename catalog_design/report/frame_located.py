"""From a check on a beam back to the state, the point and the load corner behind it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.mechanics.checks import Findings, Rule
from catalog_design.mechanics.elements.beam.member_checks import BeamState
from catalog_design.mechanics.elements.beam.resistance import Resistance
from catalog_design.mechanics.envelope import Quake
from catalog_design.report.frame_results import beams_of
from catalog_design.report.member_results import strength_states
from catalog_design.report.steps import Step
from catalog_design.report.units import digits
from catalog_design.verify.first_loading import (
    FIRST_LOADING,
    first_loading_corners,
    first_loading_state,
)
from catalog_design.verify.states import State, row_findings
from catalog_design.verify.verdict import Check, Verdict


@dataclass(frozen=True)
class Located:
    """`findings` has one row. `point` is numbered within the group, and `section_class` from 0.

    `factors` is the governing corner, with a last factor of one on the residual state.
    """

    findings: Findings
    state: BeamState
    case_names: tuple[str, ...]
    point: int
    section_class: int
    factors: Floats
    quakes: tuple[Quake, ...]

    @property
    def rule(self) -> Rule:
        return self.findings.rule

    @property
    def resistance(self) -> Resistance:
        return self.state.resistances.of(self.beam)

    @property
    def beam(self) -> int:
        return int(self.state.beams.point_beam[self.point])

    @property
    def where(self) -> str:
        beams = self.state.beams
        place = beams.spans[self.beam].points[0][self.point - beams.first[self.beam]]
        return f"{self.findings.combination}, {digits(float(place))} m from the start"

    def at_corner(self, values: Floats) -> float:
        return float(values @ self.factors)

    def section_resistances(self, squeezed: bool) -> tuple[float, float]:
        """To axial force and to bending."""
        resistance, own = self.resistance, self.section_class
        area = resistance.areas[own] if squeezed else resistance.section.area
        return float(area * resistance.strength), float(
            resistance.moduli[own] * resistance.strength
        )

    def scaled(self, step: Step) -> Step:
        """With the group's strength factor shown, if it has one."""
        if (factor := self.resistance.group.strength_factor) == 1:
            return step
        formula, numbers = f"{step.formula} * strength factor", f"{step.numbers} * {factor:g}"
        return replace(step, formula=formula, numbers=numbers)

    def ratio(self, formula: str, numbers: str) -> Step:
        name, utilisation = f"Utilisation: {self.rule.name}", float(self.findings.utilisation[0])
        return Step(name, self.rule.clause, formula, numbers, utilisation)


def locate(verdict: Verdict, check: Check, rules: Sequence[Rule]) -> Located | None:
    """The check itself if its rule is among `rules`; else the beam's most used of those."""
    members = verdict.structure.model.members
    if check.element < 0 or members[check.element].kind != "beam":
        return None
    states = list(_states(verdict, check))

    def worst(wanted: Sequence[Rule], row: str | None) -> Located | None:
        found = (
            located
            for state, suffix in states
            for located in _checks(verdict, _under(state, suffix, row), check.element, suffix)
            if located.rule in wanted
        )
        return max(found, key=lambda own: own.findings.utilisation[0], default=None)

    itself = worst([check.rule], check.combination) if check.rule in rules else None
    return (
        itself or worst(rules, _most_used_row(verdict, check.element, rules)) or worst(rules, None)
    )


def _most_used_row(verdict: Verdict, element: int, rules: Sequence[Rule]) -> str | None:
    used = (
        (
            float(findings.utilisation[findings.element == element].max(initial=0)),
            findings.combination,
        )
        for findings in verdict.findings
        if findings.rule in rules and not findings.combination.endswith(FIRST_LOADING)
    )
    return max(used, key=lambda pair: pair[0], default=(0.0, None))[1]


def _under(state: State, suffix: str, row: str | None) -> State:
    """With the boxes of one row of Combinations, or with all."""
    kept = tuple(e for e in state.envelopes if row in (None, e.combination.name + suffix))
    return replace(state, envelopes=kept)


def _states(verdict: Verdict, check: Check) -> Iterator[tuple[State, str]]:
    for state in strength_states(verdict):
        yield state, ""
        if state.limit_state == "shakedown" and check.combination.endswith(FIRST_LOADING):
            for index, corner in first_loading_corners(verdict.analysis, state):
                yield first_loading_state(verdict.analysis, state, index, corner), FIRST_LOADING


def _checks(verdict: Verdict, state: State, element: int, suffix: str) -> Iterator[Located]:
    if not state.envelopes:
        return
    structure, family = verdict.structure, beams_of(verdict)
    group, names = int(structure.element_group[element]), [c.name for c in structure.model.cases]
    rows = state.domain.take(structure.elements.point_element[state.domain.point] == element)
    for envelope in state.envelopes:
        beams = family.state(group, verdict.design[group], envelope, state.residual.resultants)
        alone = replace(state, envelopes=(envelope,))
        of_domain = list(row_findings(verdict.analysis, alone, rows))
        for findings in [*of_domain, *(beams.checks() if structure.checks_sway else ())]:
            own = findings.take(np.flatnonzero(findings.element == element))
            factors = own.governing_factors(envelope)
            if not own.element.size or factors is None or own.point is None:
                continue
            point = int(np.searchsorted(beams.beams.points, own.point[0]))
            section_class = int(beams.classes[beams.beams.point_beam[point]])
            if any(findings is other for other in of_domain):
                section_class = _domain_class(beams.resistances.of(0), float(rows.resistance.min()))
            own = replace(own, combination=own.combination + suffix)
            yield Located(
                own,
                beams,
                tuple(names),
                point,
                section_class,
                np.append(factors[0], 1.0),
                envelope.quakes,
            )


def _domain_class(resistance: Resistance, least: float) -> int:
    """A domain has the class of the largest elastic compression in all boxes of its state."""
    best = int(resistance.classes(np.zeros(1))[0])
    return min(range(best, 4), key=lambda own: abs(resistance.facets(own)[1].min() - least))
