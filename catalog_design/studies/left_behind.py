"""The displacements that yielding leaves behind, as a user would name them."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.mechanics.assembly import assemble
from catalog_design.mechanics.elements.family import Probes
from catalog_design.mechanics.history import Instant
from catalog_design.mechanics.structure import Structure
from catalog_design.model import Limit


def with_every_span(structure: Structure) -> Structure:
    """The same structure, with the deflection of each beam among its probes."""
    model = structure.model
    limited = {limit.member for limit in model.limits}
    added = []
    for index, member in enumerate(model.members):
        if member.kind == "beam" and index not in limited:
            dx, dy = np.abs(np.subtract(*structure.dofs.positions[[member.start, member.end]]))
            added.append(Limit("y" if dx >= dy else "x", -math.inf, math.inf, member=index))
    return assemble(replace(model, limits=(*model.limits, *added))) if added else structure


def probed(probes: Probes, instant: Instant) -> Floats:
    plastic = probes.plastic @ instant.strains.ravel()
    return np.asarray(probes.nodal @ instant.displacements + plastic)


def residual_displacements(
    structure: Structure, instants: Sequence[Instant]
) -> tuple[list[str], Floats]:
    """Labels, and values by instant: each free translation, then each limited displacement."""
    dofs, noun = structure.dofs, "" if structure.model.rings else "node "
    located = {dof: dofs.locate(dof) for dof in structure.free.tolist()}
    moves = {
        dof: f"{noun}{dofs.nodes[at]}, {to}" for dof, (at, to) in located.items() if to != "rz"
    }
    values = [
        np.append(i.displacements[list(moves)], probed(structure.probes, i)) for i in instants
    ]
    return [*moves.values(), *structure.probes.labels], np.array(values)
