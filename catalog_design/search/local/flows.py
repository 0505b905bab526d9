"""The plastic strains that a local program may use in one state, and the limits on them."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from catalog_design.arrays import Floats, Ints, Sparse
from catalog_design.mechanics.buckling import Buckling
from catalog_design.search.local.base import Base
from catalog_design.search.local.context import Context
from catalog_design.search.local.strength import Strengths

# How far a step may yield, in deformations at first yield, beyond twice what the base does.
_FURTHER_YIELD = 3.0
# A strain that leaves less than this share of its clamped force cannot relieve its own row.
_RELIEVES = 1e-6
_MOST_OF_BASE = 1.5


@dataclass(frozen=True)
class Flows:
    """Unit plastic `strains`, a row each, of which up to `most` may be used.

    A unit is the deformation at first yield of the strength `row` that the strain belongs to.
    Where bearings only approximate the domain, a last one with row -1 is all of the base's own
    plastic strain, so that the program can reproduce the base. `imposed` is by generalised force.
    """

    row: Ints
    strains: Sparse
    imposed: Sparse
    most: Floats
    work: Floats


def flows_of(context: Context, base: Base, strengths: Strengths) -> Flows:
    structure, capacities = context.structure, context.capacities
    row = np.flatnonzero(strengths.may_yield)
    bearing = strengths.bearing[row]
    point, direction = capacities.point[bearing], capacities.direction[bearing]
    imposed = (structure.strains_along(point, direction) @ structure.elements.resultants).toarray()
    clamped = imposed**2 @ base.analysis.stiffness
    relieves = -(strengths.influence.deformation[row] * imposed).sum(axis=1) > _RELIEVES * clamped
    row, point, direction = row[relieves], point[relieves], direction[relieves]
    unit = strengths.reach[row] / clamped[relieves]
    strains = structure.strains_along(point, direction * unit[:, None])
    most, work = np.full(len(row), _FURTHER_YIELD), unit * strengths.reach[row]

    if (flow := strengths.stress.residual.flow) is not None:
        known = flow.strains
        along = (known[point] * direction).sum(axis=1) / (direction**2).sum(axis=1)
        most += 2 * np.maximum(along, 0) / unit
        if strengths.stress.verified and not context.bearings_suffice:
            strains = sparse.vstack([strains, sparse.csr_array(known.reshape(1, -1))], format="csr")
            row, most = np.append(row, -1), np.append(most, _MOST_OF_BASE)
            work = np.append(work, flow.work.sum())
    return Flows(row, strains, (strains @ structure.elements.resultants).tocsr(), most, work)


def strength_effects(context: Context, base: Base, strengths: Strengths, flows: Flows) -> Floats:
    """(row, flow): the residual demand, with that from the lean of a frame that is left swayed."""
    structure, stress, analysis = context.structure, strengths.stress, base.analysis
    effects = np.asarray(flows.imposed @ strengths.influence.deformation.T).T
    if not stress.amplified:
        return effects
    left = np.zeros((structure.dofs.count, len(flows.row)))
    left[structure.free] = analysis.solve(left[structure.free], flows.imposed.T.toarray())[0]
    buckling, modes = Buckling(analysis), min(stress.sways, key=lambda sway: sway.alpha).modes
    forces = np.column_stack([buckling.leaning_forces(modes, column) for column in left.T])
    capacities, bearing = context.capacities, strengths.bearing
    picked = structure.strains_along(capacities.point[bearing], capacities.direction[bearing])
    lean = np.asarray(picked @ structure.elements.resultants @ forces)
    # Over a box the axial forces vary, so the lean cannot be counted on to help.
    return np.asarray(
        effects + (np.maximum(lean, 0) if stress.limit_state == "shakedown" else lean)
    )


def yield_limits(context: Context, base: Base, strengths: Strengths, flows: Flows) -> Floats:
    """Rows (limit, flow) that are one at the limits of ductility, dissipation and energy."""
    structure, stress, rows = context.structure, strengths.stress, []
    for family in structure.families:
        for gauges in family.gauges(base.analysis.design, structure.point_count):
            effects = (gauges.matrix @ flows.strains.T).tocsr()
            moved = np.flatnonzero(np.diff(effects.indptr))
            used = effects[moved].toarray() / gauges.limit[moved, None]
            rows += [used, -used]
    for box in {box.combination: box for box in stress.boxes}.values():
        if (limit := box.combination.dissipation_limit) is not None:
            mirrored = (
                stress.limit_state == "collapse" and ((box.low == -box.high) & (box.high > 0)).any()
            )
            rows.append(flows.work[None] * (2 if mirrored else 1) / max(limit, 1e-9))
    bound = structure.model.settings.energy_bound
    if bound is not None and stress.limit_state == "shakedown":
        # The root of the energy is a norm, so the sum of the roots is on the safe side.
        unloaded = np.zeros((len(structure.free), len(flows.row)))
        forces = base.analysis.solve(unloaded, flows.imposed.T.toarray())[1]
        energy = (forces**2 / base.analysis.stiffness[:, None]).sum(axis=0) / 2
        rows.append(np.sqrt(energy / max(bound.design_value, 1e-12))[None])
    return np.vstack([np.zeros((0, len(flows.row))), *rows])
