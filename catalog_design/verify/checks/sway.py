"""Buckling as a whole, and the states that are checked again in second order."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.buckling import Buckling
from catalog_design.mechanics.checks import Findings
from catalog_design.mechanics.envelope import LoadBox
from catalog_design.mechanics.structure import Structure
from catalog_design.model import Section
from catalog_design.verify.checks.check import ForceLimit, StructureCheck
from catalog_design.verify.displacement import displacement_findings
from catalog_design.verify.first_loading import first_loading_findings
from catalog_design.verify.plasticity import dissipation_findings, energy_findings
from catalog_design.verify.second_order import SECOND_ORDER
from catalog_design.verify.solution import Part, Solution
from catalog_design.verify.state_checks import findings_if_elastic, state_findings
from catalog_design.verify.states import State, elastic_state

# The verifier's alpha_cr may be this much too high, as its iteration stops short.
_EIGENVALUE_ERROR = 1.005


class SwayStability(StructureCheck):
    def applies(self, structure: Structure) -> bool:
        return structure.checks_sway

    def evaluate(self, solution: Solution) -> Iterator[Findings]:
        for part in solution.parts:
            part.sways = [solution.solver.sway(box) for box in part.boxes]
            for sway in part.sways:
                # All tilts of a row share their buckling modes.
                if sway.box.sway in (0, 1):
                    yield from sway.findings()
        for part in solution.parts:
            if all(s.can_be_amplified for s in part.sways) and all(s.settles for s in part.states):
                for state in _second_order(solution, part):
                    part.second_order = [*part.second_order, state]
                    yield from _checked(solution, state)
                yield from _plastic_work(solution.analysis, part)

    def necessary_conditions(
        self, buckling: Buckling, rows: Sequence[LoadBox], used: float
    ) -> Iterator[ForceLimit]:
        """Rayleigh's quotient. For any displacements u, such as this design's lowest mode,

            alpha_min * sum of P d^2 / L <= sum of k e^2

        where P is a design member's compression and u moves its end across it by d, and k is the
        stiffness of a generalised force that u deforms by e.
        """
        structure = buckling.analysis.structure
        settings, elements = (
            structure.model.settings,
            structure.elements,
        )
        for box in rows if settings.checks_whole_structure else ():
            modes = buckling.modes(box)
            work = buckling.chord_work(modes.displacements[:, 0])
            work = settings.min_alpha_cr / _EIGENVALUE_ERROR * work
            if work @ modes.compression > used:
                energy = np.zeros((len(buckling.analysis.design), 2))
                stored = elements.unit_stiffness * modes.deformations[:, 0] ** 2
                np.add.at(energy, (structure.force_group, elements.force_bends * 1), stored)
                groups = tuple(range(len(energy)))
                yield ForceLimit(
                    modes.corner, np.arange(len(work)), work, groups, partial(_stored, energy)
                )


def _stored(energy: Floats, group: int, section: Section) -> float:
    """From what a unit of area and a unit of Iy store in each group."""
    stretching, bending = energy[group]
    return float(stretching * section.area + (bending and bending * section.iy))


def _second_order(solution: Solution, part: Part) -> Iterator[State]:
    analysis, solver = solution.analysis, solution.solver
    flows = [state.residual.flow for state in part.states if state.residual.flow is not None]
    part.sways = [
        sway.after_yielding([flow.displacements for flow in flows]) for sway in part.sways
    ]
    if not any(sway.needs_second_order(bool(flows)) for sway in part.sways):
        return
    amplified = [solver.envelope(sway) for sway in part.sways]
    if part.limit_state == "shakedown":
        yield solver.settled(part.sways, amplified)
        return
    whole = elastic_state(analysis, part.limit_state, amplified)
    if part.limit_state == "elastic" or (not flows and findings_if_elastic(analysis, whole)):
        yield whole
        return
    for corner in amplified[0].corners():
        yield solver.settled(part.sways, [amplified[0].at(corner)])


def _checked(solution: Solution, state: State) -> Iterator[Findings]:
    analysis = solution.analysis
    yield from state_findings(analysis, state)
    if state.limit_state == "shakedown" and (flow := state.residual.flow) is not None:
        for found in displacement_findings(analysis, solution.boxes_of("serviceability"), flow):
            yield replace(found, combination=found.combination + SECOND_ORDER)
        yield from first_loading_findings(analysis, state)


def _plastic_work(analysis: Analysis, part: Part) -> Iterator[Findings]:
    """The papers hold these limits to first order only."""
    if part.second_order and analysis.structure.model.settings.checks_whole_structure:
        for row in dict.fromkeys(e.combination for e in part.second_order[0].envelopes):
            yield from dissipation_findings(analysis, row, part.second_order)
        if part.limit_state == "shakedown":
            yield from energy_findings(analysis, part.second_order[0])
