"""The rows of a step that limit displacement, ductility, dissipation and residual energy."""

from collections.abc import Mapping

import numpy as np
from scipy import sparse
from scipy.linalg import null_space
from scipy.optimize import linprog

from catalog_design.arrays import Floats, Sparse, sparse_from
from catalog_design.mechanics.envelope import LoadBox
from catalog_design.mechanics.flow import PlasticFlow
from catalog_design.search.continuous.neighbours import Neighbours, without_jumps
from catalog_design.search.continuous.responses import Responses
from catalog_design.search.continuous.step import StepProgram, Terms, times
from catalog_design.search.continuous.stresses import Stress
from catalog_design.search.continuous.trial import Trial
from catalog_design.search.continuous.yielding import Deformation
from catalog_design.verify.displacement import DISPLACEMENT
from catalog_design.verify.plasticity import dissipating_sets

_MOST_DISPLACEMENTS = 200
_NEAR = 0.5


def add_displacements(
    program: StepProgram,
    trial: Trial,
    neighbours: Neighbours,
    box: LoadBox,
    shakedowns: Mapping[Stress, Deformation],
) -> None:
    """Both senses of every probe, without and with the residual displacement."""
    probes = trial.structure.probes

    def extremes(responses: Responses) -> Floats:
        envelope = responses.envelope(box, "probes")
        return np.concatenate([envelope.upper(), -envelope.lower()])

    limit, elastic = (
        trial.target * np.concatenate([probes.upper, -probes.lower]),
        extremes(trial.responses),
    )
    rows = np.flatnonzero(np.isfinite(limit))
    unit = np.where(limit > 0, limit, np.abs(elastic).max() or 1.0)[rows]
    excess = (elastic - limit)[rows] / unit
    nearest = np.argsort(-excess)[:_MOST_DISPLACEMENTS]
    rows, unit, excess = rows[nearest], unit[nearest], excess[nearest]
    slopes = neighbours.slopes(elastic[rows], lambda beside: extremes(beside.responses)[rows])
    terms = [(without_jumps(slopes / unit[:, None]), program.sizes)]
    count, name = len(probes.labels), box.combination.name
    logs = trial.corrections_of((DISPLACEMENT, name, probes.labels[row % count]) for row in rows)
    # The share by which each limit is tightened.
    correction = -np.expm1(-logs)
    program.add_checks(terms, excess + correction)
    for stress, deformation in shakedowns.items():
        sense = np.where(rows < count, 1.0, -1.0) / unit
        pick = sparse_from(sense, np.arange(len(rows)), rows % count, (len(rows), count))
        plastic, nodal = pick @ probes.plastic, pick @ probes.nodal
        left, change = _worst(stress, deformation, plastic, nodal, excess)
        # The correction is measured from first order.
        left += 0.0 if stress.loading.leans else correction
        program.add_checks([*terms, *change], excess + left)


def add_ductility(
    program: StepProgram, trial: Trial, stress: Stress, deformation: Deformation
) -> None:
    structure = trial.structure
    strains = abs(sparse.csr_array(deformation.strains[0][0])).sum(axis=1)
    for family in structure.families:
        for gauges in family.gauges(trial.design, structure.point_count):
            moved = np.flatnonzero(abs(gauges.matrix) @ strains)
            shares = sparse.diags_array(1 / gauges.limit[moved]) @ gauges.matrix[moved]
            both = sparse.vstack([shares, -shares], format="csr")
            nodal = sparse.csr_array((both.shape[0], structure.dofs.count))
            used, change = _worst(stress, deformation, both, nodal, -np.ones(both.shape[0]))
            program.add_checks(change, used - 1)


def add_dissipation(
    program: StepProgram, trial: Trial, box: LoadBox, deformations: Mapping[Stress, Deformation]
) -> None:
    """The states are all of first order, or all of second."""
    limit = box.combination.dissipation_limit
    if not limit:
        return
    stresses = [
        stress
        for stress in deformations
        if any(box is own for own in stress.loading.boxes) and not stress.loading.is_first_loading
    ]
    envelopes = [stress.state.envelopes[0] for stress in stresses]
    for indices in dissipating_sets(trial.structure.model, envelopes):
        summed = [stresses[index] for index in indices]
        flows = [(stress.state.residual.flow, stress.level) for stress in summed]
        work = sum(flow.work.sum() / level for flow, level in flows if flow is not None)
        terms = [
            (matrix.sum(axis=0)[None, :] / limit, variables)
            for stress in summed
            for matrix, variables in deformations[stress].work
        ]
        program.add_checks(terms, np.array([work / limit - 1]))


def add_energy(
    program: StepProgram, trial: Trial, stress: Stress, forces: Terms, stiffening: Floats
) -> None:
    """On the energy's root, which is linear in the residual forces' size."""
    bound, residual = trial.structure.model.settings.energy_bound, stress.state.residual
    if bound is None or not residual.energy:
        return
    root = np.sqrt(residual.energy / bound.design_value)
    by_force = residual.forces / trial.analysis.stiffness * root / (2 * residual.energy)
    by_size = -(by_force * residual.forces / 2) @ stiffening
    terms = [(by_size[None, :], program.sizes), *times(by_force[None, :], forces)]
    program.add_checks(terms, np.array([root - 1]))


def _worst(
    stress: Stress, deformation: Deformation, plastic: Sparse, nodal: Sparse, excess: Floats
) -> tuple[Floats, Terms]:
    """plastic @ strains + nodal @ displacements, at its largest over all valid flows, and its
    change. `excess` is what the check has without it.
    """
    terms = [*times(plastic, deformation.strains), *times(nodal, deformation.displacements)]
    flow = stress.state.residual.flow
    if flow is None:
        return np.zeros(len(excess)), terms
    effects = nodal @ flow.units.displacements + (plastic @ flow.units.strains).toarray()
    weights = _indifferent(flow, effects, excess)
    count = deformation.work[0][0].shape[0]
    onto_rows = sparse_from(
        np.full(len(deformation.rows), stress.level),
        np.arange(len(deformation.rows)),
        deformation.rows,
        (len(deformation.rows), count),
    )
    return (effects + weights) @ flow.work, [
        *terms,
        *times(np.asarray(weights @ onto_rows), deformation.work),
    ]


def _indifferent(flow: PlasticFlow, effects: Floats, excess: Floats) -> Floats:
    """What to add to the effects so that every valid flow gives the worst one's value.

    Otherwise a step would meet a limit by choosing the kindest of them. This is the dual of the
    verifier's program for the worst case.
    """
    weights = np.zeros(effects.shape)
    sizes = flow.units.sizes
    near = np.flatnonzero(excess + np.abs(effects).max(axis=1) * flow.work.sum() > -_NEAR)
    if not near.size:
        return weights
    mechanisms = null_space(np.linalg.qr(flow.units.normals, mode="r"), rcond=1e-9)
    amounts = flow.work * sizes
    for row in near:
        scale = np.abs(effects[row] / sizes).max()
        slope = effects[row] / sizes @ mechanisms / (scale or 1.0)
        if np.abs(slope).max(initial=0) > 1e-7:
            found = linprog(amounts / amounts.max(), A_eq=mechanisms.T, b_eq=-slope)
            if found.success and found.x is not None:
                weights[row] = found.x * sizes * scale
    return weights
