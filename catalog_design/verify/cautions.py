"""Warnings where the theory behind a verdict stops holding."""

from collections.abc import Iterator, Sequence

import numpy as np

from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.envelope import LoadBox
from catalog_design.verify.states import State

_LARGE_SHARE_OF_SIZE = 1 / 20


def theory_cautions(
    analysis: Analysis, boxes: Sequence[LoadBox], states: Sequence[State]
) -> Iterator[str]:
    flow = next((s.residual.flow for s in states if s.limit_state == "shakedown"), None)
    left = np.zeros(analysis.structure.dofs.count) if flow is None else flow.displacements
    envelopes = [analysis.envelope(box, "displacements") for box in boxes]
    for family in analysis.structure.families:
        yield from family.cautions(analysis.design, envelopes, left)
    if not analysis.structure.model.rings:
        yield from _large_displacements(analysis, boxes)
    yield from _short_spectra(analysis)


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
