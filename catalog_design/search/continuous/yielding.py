"""A residual state as variables of a step: equilibrium, yield and, if needed, compatibility."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from catalog_design.arrays import Floats, Ints, Sparse
from catalog_design.mechanics.structure import Structure
from catalog_design.search.continuous.facets import Facets, capacities
from catalog_design.search.continuous.step import StepProgram, Terms, times
from catalog_design.search.continuous.stresses import Stress
from catalog_design.search.continuous.trial import Trial

# Yield conditions take this share of the margin. The verifier's state yields that much later,
# which moves what depends on it by a multiple; the full margin of those checks covers it.
_SHARE_OF_MARGIN = 0.1
_NO_WORK = 1e-9


@dataclass(frozen=True)
class Deformation:
    """The changes of a least-energy state: of the forces that it adds to the elastic ones, its
    plastic strains, its displacements at all dofs and each facet's plastic work. `rows` is the
    facet behind each of the flow's rows.
    """

    forces: Terms
    strains: Terms
    displacements: Terms
    work: Terms
    rows: Ints


def add_self_stress(
    program: StepProgram, structure: Structure, stress: Stress, limit: float
) -> Terms:
    """Changes of the residual forces, in equilibrium, each at most `limit` times its capacity."""
    domain = stress.state.domain
    normals = [domain.direction] if domain.metric is None else list(domain.metric)
    units = capacities(domain, structure.point_count)[:, None]
    rows = sparse.vstack([structure.strains_along(domain.point, n / units) for n in normals])
    share = abs(rows @ structure.elements.resultants).max(axis=0).toarray()
    bound = np.where(share > 0, limit, np.inf)
    unit = sparse.diags_array(1 / np.where(share > 0, share, np.median(share[share > 0])))
    forces = program.builder.add_variables(len(share), -bound, bound)
    if len(structure.free):
        balance = structure.equilibrium @ unit
        program.builder.add_rows([(_unit_rows(balance) @ balance, forces)], 0.0, 0.0)
    return [(sparse.csr_array(unit), forces)]


def facet_terms(program: StepProgram, structure: Structure, facets: Facets, forces: Terms) -> Terms:
    along = structure.strains_along(facets.point, facets.normal) @ structure.elements.resultants
    return [(facets.slopes, program.sizes), *times(along, forces)]


def add_yield_rows(program: StepProgram, terms: Terms, excess: Floats) -> Ints:
    """All share one excess, so that a structure too weak is taken as uniformly stronger."""
    program.violation = max(program.violation, float(excess.max()))
    shared = (-np.ones((len(excess), 1)), program.add_excesses(1))
    upper = -excess - _SHARE_OF_MARGIN * program.margin
    return program.builder.add_rows([*terms, shared], upper=upper)


def add_least_energy(
    program: StepProgram,
    trial: Trial,
    stress: Stress,
    facets: Facets,
    forces: Terms,
    stiffening: Floats,
) -> Deformation:
    """The optimality conditions of the least-energy state, linearised:
    Q / k + R' (plastic strains) = B' u, and only a row at yield flows.
    """
    structure, residual, builder = trial.structure, stress.state.residual, program.builder
    rows, work = _plastic_work(stress, facets)
    ((force_unit, force_changes),) = forces
    per_force = sparse.diags_array(trial.analysis.stiffness / force_unit.diagonal(), format="csr")
    stretch = sparse.csr_array(per_force @ structure.compatibility)
    imposed = sparse.csr_array(per_force @ structure.elements.resultants.T)
    unit_strains = structure.strains_along(facets.point, facets.normal).T.tocsr()
    move_unit = _unit_rows(stretch.T.tocsr())
    work_unit = _unit_rows((imposed @ unit_strains).T.tocsr())
    moves = builder.add_variables(len(structure.free))
    flows = builder.add_variables(len(work), lower=-work / work_unit.diagonal())
    spread = sparse.eye_array(structure.dofs.count, format="csr")[:, structure.free]
    displacements = [(spread @ move_unit, moves)]
    felt = [*forces, *_leaning(trial, stress, displacements)]

    # Rows that yield start from exactly the same level, whatever the solver's round-off.
    excess = np.where(work > 0, stress.level - 1, np.minimum(facets.excess, stress.level - 1))
    limits = add_yield_rows(program, facet_terms(program, structure, facets, felt), excess)
    program.add_complementarity(limits, flows, work > 0)

    strains: Terms = [
        (unit_strains @ work_unit, flows),
        *_turning(program, structure, facets, work, felt),
    ]
    softening = -(residual.forces / force_unit.diagonal())[:, None] * stiffening
    elastic: Terms = [
        (sparse.eye_array(len(force_changes), format="csr"), force_changes),
        (softening, program.sizes),
    ]
    builder.add_rows([*elastic, *times(imposed, strains), (-stretch @ move_unit, moves)], 0.0, 0.0)
    return Deformation(felt, strains, displacements, [(work_unit, flows)], rows)


def _leaning(trial: Trial, stress: Stress, displacements: Terms) -> Terms:
    """The forces from a further lean of the frame, under its most compressing box."""
    if not stress.loading.leans or stress.loading.is_first_loading:
        return []
    softest = min(stress.loading.sways, key=lambda sway: sway.modes.alpha)
    columns = [softest.leaning_forces(unit) for unit in np.eye(trial.structure.dofs.count)]
    return times(np.column_stack(columns), displacements)


def _turning(
    program: StepProgram, structure: Structure, facets: Facets, work: Floats, forces: Terms
) -> Terms:
    """The strains that come from a change of the normals along which the state has flowed."""
    by_size = np.zeros((structure.point_count, *facets.turns.shape[1:]))
    np.add.at(by_size, facets.point, work[:, None, None] * facets.turns)
    across = structure.strains_along(facets.point, np.sqrt(work)[:, None] * facets.bend)
    by_force = times(across.T.tocsr() @ across @ structure.elements.resultants, forces)
    return [(by_size.reshape(-1, len(program.sizes)), program.sizes), *by_force]


def _plastic_work(stress: Stress, facets: Facets) -> tuple[Ints, Floats]:
    """The facet behind each of the flow's rows, and the work done on each facet."""
    flow, rows, work = stress.state.residual.flow, [], np.zeros(len(facets.point))
    if flow is None:
        return np.zeros(0, np.intp), work
    for point, normal in zip(flow.point, flow.normals * stress.level, strict=True):
        there = np.flatnonzero(facets.point == point)
        unlike = np.abs(facets.normal[there] - normal).sum(axis=1) / np.abs(normal).sum()
        rows.append(there[np.argmin(unlike - facets.excess[there])])
    np.add.at(work, rows, flow.work / stress.level)
    return np.array(rows, np.intp), np.where(work > _NO_WORK * work.max(), work, 0.0)


def _unit_rows(matrix: Sparse) -> Sparse:
    """The diagonal matrix that makes each row's largest entry one."""
    largest = abs(matrix).max(axis=1).toarray() if matrix.shape[0] else np.zeros(0)
    return sparse.diags_array(1 / np.where(largest > 0, largest, 1.0), format="csr")
