"""From a check on a beam back to the state, the point and the load corner behind it."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.mechanics.checks import Findings, Rule
from catalog_design.mechanics.elements.beam.member_checks import BeamState
from catalog_design.mechanics.elements.beam.resistance import Resistance
from catalog_design.mechanics.structure import Structure
from catalog_design.report.tables.frames import beams_of
from catalog_design.report.units import digits
from catalog_design.report.workings.stages import Corner, nearest_check, states_under
from catalog_design.report.workings.steps import Step
from catalog_design.verify.states import State, row_findings
from catalog_design.verify.verdict import Check, Verdict


@dataclass(frozen=True)
class Located:
    """`findings` has one row. `point` is numbered within the group, and `section_class` from 0."""

    findings: Findings
    state: BeamState
    point: int
    section_class: int
    corner: Corner

    @property
    def structure(self) -> Structure:
        return self.corner.verdict.structure

    @property
    def element(self) -> int:
        return int(self.findings.element[0])

    @property
    def rule(self) -> Rule:
        return self.findings.rule

    @property
    def resistance(self) -> Resistance:
        return self.state.resistances.of(self.beam)

    @property
    def beam(self) -> int:
        return int(self.state.beams.point_beam[self.point])

    def where(self, point: int) -> str:
        """Of one of the group's `line_points`, which may lie in another beam than this."""
        elements, at = self.structure.elements, self.state.beams.line_points[point]
        element, start = int(elements.point_element[at]), "the start"
        if element != self.element:
            start += f" of member {self.structure.element_names[element]}"
        place = digits(float(elements.point_position[at]))
        return f"{self.findings.combination}, {place} m from {start}"

    def at_corner(self, values: Floats) -> float:
        return float(values @ self.corner.factors)

    def section_resistances(self, squeezed: bool) -> tuple[float, float]:
        """To axial force and to bending."""
        resistance, own = self.resistance, self.section_class
        area = resistance.areas[own] if squeezed else resistance.section.area
        return float(area * resistance.strength), float(
            resistance.moduli[own] * resistance.strength
        )

    def ratio(self, formula: str, numbers: str) -> Step:
        name, utilisation = f"Utilisation: {self.rule.name}", float(self.findings.utilisation[0])
        return Step(name, self.rule.clause, formula, numbers, utilisation)


def locate(verdict: Verdict, check: Check, rules: Collection[Rule]) -> Located | None:
    """The check itself if its rule is among `rules`; else the beam's most used of those."""
    members = verdict.structure.model.members
    if check.element < 0 or members[check.element].kind != "beam":
        return None
    if (sought := nearest_check(verdict, check, rules)) is None:
        return None
    states = states_under(verdict, sought.combination)
    return min(
        (located for state in states for located in _checks(verdict, state, sought)),
        key=lambda own: abs(own.findings.utilisation[0] - sought.utilisation),
        default=None,
    )


def _checks(verdict: Verdict, state: State, check: Check) -> Iterator[Located]:
    structure, family, (envelope,) = verdict.structure, beams_of(verdict), state.envelopes
    group = int(structure.element_group[check.element])
    rows = state.domain.take(structure.elements.point_element[state.domain.point] == check.element)
    beams = family.state(group, verdict.design[group], envelope, state.residual.resultants)
    of_domain = list(row_findings(verdict.analysis, state, rows))
    for findings in [*of_domain, *(beams.checks() if structure.checks_sway else ())]:
        own = findings.take(np.flatnonzero(findings.element == check.element))
        if own.rule is not check.rule or not own.element.size:
            continue
        factors = own.governing_factors(envelope)
        assert factors is not None and own.point is not None
        point = int(np.searchsorted(beams.beams.points, own.point[0]))
        section_class = int(beams.classes[beams.beams.point_beam[point]])
        if any(findings is other for other in of_domain):
            section_class = _domain_class(beams.resistances.of(0), float(rows.resistance.min()))
        corner = Corner(verdict, envelope, np.append(factors[0], 1.0))
        yield Located(own, beams, point, section_class, corner)


def _domain_class(resistance: Resistance, least: float) -> int:
    """A domain has the class of the largest elastic compression in all boxes of its state."""
    best = int(resistance.classes(np.zeros(1))[0])
    return min(range(best, 4), key=lambda own: abs(resistance.facets(own)[1].min() - least))
