"""The imperfection in the shape of the buckling mode (EN 1993-1-1 5.3.2(11))."""

import numpy as np

from catalog_design.arrays import Floats, applied
from catalog_design.codes import sway
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.buckling import SwayModes
from catalog_design.mechanics.envelope import LoadBox
from catalog_design.mechanics.member_properties import MemberProperties


def mode_imperfection(
    analysis: Analysis, properties: MemberProperties, modes: SwayModes, box: LoadBox
) -> Floats:
    """The amount of each mode that is to be added to the box's tilt.

    The clause puts it in place of the tilt, so only what the tilt lacks of it is added, in the
    tilt's sense. Each part of the structure gets its own lowest mode.
    """
    amounts = np.zeros(len(modes.ratios))
    for mode in modes.parts:
        plain = analysis.response().forces @ modes.corners[mode]
        tilt = analysis.response(box.sway).forces @ modes.corners[mode] - plain
        amplitude, shape = (
            _amplitude(analysis, properties, modes, mode),
            modes.deformations[:, mode],
        )
        tilted = shape @ tilt / modes.ratios[mode]
        # A mode that the tilt does not move takes both senses in turn, or that of the loads.
        sense = tilted if abs(tilted) > 1e-6 * amplitude else box.sway or shape @ plain or 1.0
        amounts[mode] = np.sign(sense) * max(amplitude - abs(tilted), 0.0)
    return amounts


def _amplitude(
    analysis: Analysis, properties: MemberProperties, modes: SwayModes, mode: int
) -> float:
    """Equations 5.9 to 5.11: bent into this shape, the most stressed section would stand at
    alpha (lambda - 0.2) / lambda^2 of its resistance, with lambda^2 = alpha_ult / alpha_cr.

    It is never less than the best fit to a tilt of each compressed member in its worse sense.
    """
    structure, geometry = analysis.structure, analysis.structure.geometry
    forces = np.abs(geometry.by_member(analysis.stiffness * modes.deformations[:, mode]))
    stress = forces[:, 0] / properties.squash + forces[:, 1:].sum(axis=1) / properties.moment
    critical = int(stress.argmax())
    slenderness = np.sqrt(modes.ratios[mode] / (modes.compression / properties.squash).max())
    share = properties.imperfection[critical] * (slenderness - 0.2) / slenderness**2

    each = structure.dofs.positions.shape[1] - 1
    drift = np.linalg.norm(
        applied(geometry.sway, modes.displacements[:, mode]).reshape(-1, each), axis=1
    )
    push = applied(geometry.sway_push, np.maximum(modes.compression, 0.0))[::each]
    length = 1 / applied(geometry.sway_push, np.ones(len(stress)))[::each]
    fit = (push * length) @ drift / max(push @ drift**2, 1e-300)
    return float(max(share / stress[critical], (structure.tilt or sway.BASIC_TILT) * fit))
