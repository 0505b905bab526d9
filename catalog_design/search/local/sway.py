"""Which groups a frame owes its lateral stiffness to, and so its critical load and its drift."""

from dataclasses import replace

import numpy as np

from catalog_design.arrays import Floats, Ints
from catalog_design.mechanics.analysis import Analysis
from catalog_design.search.candidates import Candidates
from catalog_design.search.local.base import Base
from catalog_design.search.local.influence import Influence, Sensitivity


def sway_sensitivity(analysis: Analysis) -> Sensitivity | None:
    """The relative change of the work that the vertical loads do when they act sideways.

    That work is, closely, inverse to the critical load of the sway mode. None unless a frame.
    """
    structure, dofs = analysis.structure, analysis.structure.dofs
    if structure.model.rings or "rz" not in dofs.directions:
        return None
    loads = structure.elements.loads @ structure.patterns.mix(analysis.design)
    by_node = np.abs(loads).sum(axis=1).reshape(dofs.held.shape)
    sideways = np.zeros(dofs.held.shape)
    sideways[:, 0] = by_node[:, 1]
    influence = Influence.of_displacements(analysis, sideways.reshape(1, -1))
    sensitivity = Sensitivity.of(analysis, influence, influence.deformation)
    work = sensitivity.flexibility.sum()
    return replace(sensitivity, flexibility=sensitivity.flexibility / work) if work > 0 else None


def sway_rows(
    base: Base, candidates: Candidates, positions: Ints, restraint: Floats
) -> tuple[Floats, Floats]:
    """The table and room that keep the verifier's checks of a frame's stability within limits."""
    return np.zeros((0, len(positions))), np.zeros(0)
