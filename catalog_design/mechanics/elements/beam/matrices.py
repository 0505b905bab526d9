"""The linear part of a set of beams."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from catalog_design.arrays import Floats, Ints, Sparse
from catalog_design.mechanics.dofs import Dofs
from catalog_design.mechanics.elements.beam.span import Span
from catalog_design.mechanics.elements.family import Elements
from catalog_design.model import Model


def end_dofs(span: Span) -> Ints:
    """x, y and rz of the start, then of the end."""
    ends = span.member.start, span.member.end
    return np.array([3 * node + offset for node in ends for offset in range(3)])


def end_forces(span: Span) -> Floats:
    """What the nodes put on the beam per unit of N and of each bending mode: (dof, force)."""
    first, last = span.modes.T
    shear = np.outer(span.normal, last - first) / span.length
    bending = np.vstack([shear, -first, -shear, last])
    return np.column_stack([[*-span.axis, 0.0, *span.axis, 0.0], bending])


def on_all_dofs(span: Span, values: Floats, dofs: Dofs) -> Sparse:
    """From rows over the span's six dofs to rows over all."""
    rows, columns = np.nonzero(values)
    entries = values[rows, columns], (rows, end_dofs(span)[columns])
    return sparse.csr_array(entries, shape=(len(values), dofs.count))


def beam_elements(model: Model, dofs: Dofs, spans: Sequence[Span]) -> Elements:
    loads = np.zeros((dofs.count, spans[0].pattern_count))
    for span in spans:
        loads[end_dofs(span)] += span.node_loads().reshape(6, -1)
    members = [span.index for span in spans]
    compatibility = sparse.vstack([on_all_dofs(span, end_forces(span).T, dofs) for span in spans])
    return Elements(
        equilibrium=sparse.csr_array(compatibility.T),
        force_element=np.repeat(members, [1 + len(span.modes) for span in spans]),
        force_bends=np.concatenate([np.arange(1 + len(span.modes)) > 0 for span in spans]),
        unit_stiffness=np.concatenate(
            [
                model.groups[span.member.group].material.modulus
                / np.array([span.length, *span.flexibility])
                for span in spans
            ]
        ),
        resultants=sparse.block_diag([_resultants(span) for span in spans], format="csr"),
        point_element=np.repeat(members, [len(span.points[0]) for span in spans]),
        point_position=np.concatenate([span.points[0] for span in spans]),
        loads=loads,
        local=np.concatenate([span.held_resultants(*span.points) for span in spans]),
    )


def _resultants(span: Span) -> Sparse:
    places = span.points[0]
    rows = np.zeros((len(places), 2, 1 + len(span.modes)))
    rows[:, 0, 0] = 1.0
    rows[:, 1, 1:] = span.shapes(places)
    return sparse.csr_array(rows.reshape(2 * len(places), -1))
