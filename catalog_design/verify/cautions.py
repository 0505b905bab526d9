"""Warnings where the theory behind a verdict stops holding."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.envelope import LoadBox
from catalog_design.mechanics.residual import ResidualState
from catalog_design.verify.first_loading import first_loading_corners, first_loading_state
from catalog_design.verify.states import State, brittle_findings

_LARGE_SHARE_OF_SIZE = 1 / 20
_SHARES_ON_THE_WAY = (0.98, 0.95, 0.9, 0.8, 0.65)


def cautions(
    analysis: Analysis, boxes: Sequence[LoadBox], states: Sequence[State]
) -> Iterator[str]:
    for family in analysis.structure.families:
        flow = next((s.residual.flow for s in states if s.limit_state == "shakedown"), None)
        left = np.zeros(analysis.structure.dofs.count) if flow is None else flow.displacements
        envelopes = [analysis.envelope(box, "displacements") for box in boxes]
        yield from family.cautions(analysis.design, envelopes, left)
    if not analysis.structure.model.rings:
        yield from _large_displacements(analysis, boxes)
    yield from _short_spectra(analysis)
    yield from _failures_on_the_way(analysis, states)


def _failures_on_the_way(analysis: Analysis, states: Sequence[State]) -> Iterator[str]:
    """A corner is verified at its full load, where a member may owe its pass to yielding that
    begins only late. So look at the same corner while the load is still rising.
    """
    for state in states:
        if state.residual.flow is None:
            continue
        corners = [(0, state.envelopes[0].high)]
        if state.limit_state == "shakedown":
            corners = list(first_loading_corners(analysis, state))
        elastic = replace(state, residual=ResidualState.none(analysis.structure))
        if not any(found.failing().any() for found in brittle_findings(analysis, elastic)):
            continue
        for (index, corner), share in product(corners, _SHARES_ON_THE_WAY):
            rising = first_loading_state(analysis, state, index, share * corner)
            for found in brittle_findings(analysis, rising):
                if found.failing().any():
                    name = analysis.structure.element_names[
                        found.element[found.utilisation.argmax()]
                    ]
                    yield (
                        f"Member '{name}' passes '{found.combination}' only because others yield "
                        f"first. At {share:.0%} of that load its {found.rule.name} check is at "
                        f"{found.utilisation.max():.3f}. Strengthen it, or follow the load's history."
                    )
                    return


def _short_spectra(analysis: Analysis) -> Iterator[str]:
    for case in analysis.structure.model.cases:
        if case.spectrum is not None and case.spectrum.code == "table":
            first, last = min(case.spectrum.periods), max(case.spectrum.periods)
            periods = analysis.modes.periods
            if (outside := periods[(periods < first) | (periods > last)]).size:
                yield (
                    f"The spectrum of '{case.name}' runs from {first:g} to {last:g} s, but a mode "
                    f"has a period of {outside[0]:.3g} s. It takes the table's nearest value."
                )


def _large_displacements(analysis: Analysis, boxes: Sequence[LoadBox]) -> Iterator[str]:
    dofs = analysis.structure.dofs
    translates = np.tile(np.array(dofs.directions) != "rz", len(dofs.nodes))
    size = float(np.linalg.norm(np.ptp(dofs.positions, axis=0)))
    for box in boxes:
        envelope = analysis.envelope(box, "displacements")
        largest = (np.abs(envelope.middle()) + envelope.swing()) * translates
        if largest.max() > _LARGE_SHARE_OF_SIZE * size:
            node, direction = dofs.locate(int(largest.argmax()))
            yield (
                f"Node '{dofs.nodes[node]}' moves {largest.max() * 1e3:.0f} mm in {direction} "
                f"under '{box.combination.name}', over a twentieth of the structure's size. Small-"
                "displacement theory may not hold; the structure may be nearly a mechanism."
            )
            return
