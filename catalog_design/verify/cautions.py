"""Warnings where the theory behind a verdict stops holding."""

from collections.abc import Iterator, Sequence

import numpy as np

from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.envelope import LoadBox
from catalog_design.mechanics.structure import Structure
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
        yield from _factors_on_pieces(analysis.structure)
    yield from _short_spectra(analysis)


def _factors_on_pieces(structure: Structure) -> Iterator[str]:
    """Whoever divides a member may mean its factor for the whole."""
    members, lines = structure.model.members, structure.members
    if not structure.model.settings.member_checks:
        return
    for axis, name in enumerate("yz"):
        for line in (lines.in_plane, lines.out_of_plane)[axis]:
            for index in line.elements if len(line.elements) > 1 else ():
                member, length = members[index], lines.buckling_lengths[index, axis]
                factor = (member.buckling_factor_y, member.buckling_factor_z)[axis]
                if (
                    factor > 1
                    and (member.buckling_length_y, member.buckling_length_z)[axis] is None
                ):
                    yield (
                        f"Member '{member.name}' is one of {len(line.elements)} that buckle as one "
                        f"over {line.length:.3g} m. Its buckling factor of {factor:g} multiplies "
                        f"only its own length, so it is checked over {length:.3g} m about {name}. "
                        "Give a buckling length in metres to be sure of what you mean."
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
