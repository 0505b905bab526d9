"""The yield conditions that a residual state has to satisfy, and the programs they pose."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Protocol, runtime_checkable

import numpy as np
from scipy import sparse

from catalog_design.arrays import Floats, Sparse
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.domain import Domain
from catalog_design.mechanics.envelope import Envelope
from catalog_design.mechanics.structure import Structure
from catalog_design.solvers.conic import ConicProgram, solve_conic, unit_columns
from catalog_design.solvers.polish import polished
from catalog_design.solvers.program import UndecidedError


@runtime_checkable
class KnowsSelfStresses(Protocol):
    """A family with a sparse basis (force, redundant) of the forces that balance without load."""

    self_stresses: Sparse


@dataclass(frozen=True)
class Conditions:
    """Rows of a domain, each with the elastic resultants (row, 2) at which it is worst.

    A flat row needs only its largest demand. A curved one is repeated for every corner.
    """

    rows: Domain
    elastic: Floats

    @classmethod
    def over(cls, rows: Domain, envelopes: Sequence[Envelope]) -> "Conditions":
        if rows.metric is None:
            peaks = [envelope.along(rows.point, rows.direction).upper() for envelope in envelopes]
            distance = np.max(peaks, axis=0) / (rows.direction**2).sum(axis=1)
            return cls(rows, rows.direction * distance[:, None])
        corners = np.concatenate([envelope.outline() for envelope in envelopes], axis=1)
        repeated = rows.take(np.repeat(np.arange(len(rows.point)), corners.shape[1]))
        return cls(repeated, corners[rows.point].reshape(-1, 2))

    def widened(self, factor: float) -> "Conditions":
        return replace(self, rows=replace(self.rows, resistance=self.rows.resistance * factor))

    def normals(self, residual: Floats) -> Floats:
        return self.rows.tangents(self.elastic + residual[self.rows.point])

    def utilisation(self, residual: Floats) -> Floats:
        total = self.elastic + residual[self.rows.point]
        return np.asarray((self.rows.tangents(total) * total).sum(axis=1) / self.rows.resistance)


@dataclass(frozen=True)
class LeastEnergy:
    """Residual forces of least complementary energy, and each row's plastic multiplier.

    Without forces, no residual state uses the worst row less than `utilisation_bound`, which is
    zero where the solver failed.
    """

    forces: Floats | None = None
    multipliers: Floats = field(default_factory=lambda: np.zeros(0))
    utilisation_bound: float = 0.0


def least_energy(analysis: Analysis, conditions: Conditions, cautious: bool = False) -> LeastEnergy:
    program, basis, energy = _scaled_program(analysis, conditions)
    found = solve_conic(program, cautious)
    if found.status == "infeasible":
        return LeastEnergy(utilisation_bound=1 + found.shortfall)
    if found.status != "solved":
        return LeastEnergy()
    found = polished(program, found)
    multipliers = found.multipliers * energy / conditions.rows.resistance
    return LeastEnergy(_balanced(analysis, np.asarray(basis @ found.values)), multipliers)


def least_utilisation(
    analysis: Analysis, conditions: Conditions, decisive: bool = False
) -> tuple[Floats, Floats] | None:
    """Melan's program: residual forces that make the worst row least used.

    Also each row's share in the dual, which is Koiter's mechanism at unit dissipation. None where
    residual forces can relieve all rows without end, or the solver fails twice. A `decisive`
    caller draws a conclusion from None, and gets UndecidedError for a failure.
    """
    program, basis, _ = _scaled_program(analysis, conditions)
    leading = np.zeros(len(program.offset))
    leading[:: program.cone_size] = 1.0
    empty = sparse.csr_array((program.equalities.shape[0], 1))
    melan = ConicProgram(
        quadratic=sparse.csr_array((basis.shape[1] + 1,) * 2),
        linear=np.append(program.linear, 1.0),
        equalities=sparse.hstack([program.equalities, empty], format="csr"),
        rows=sparse.hstack([program.rows, sparse.csr_array(-leading[:, None])], format="csr"),
        offset=program.offset - leading,
        cone_size=program.cone_size,
    )
    for cautious in (False, True):
        found = solve_conic(melan, cautious)
        if found.status == "solved":
            forces = _balanced(analysis, np.asarray(basis @ found.values[:-1]))
            return forces, found.multipliers / conditions.rows.resistance
    if decisive and found.status != "unbounded":
        raise UndecidedError.about("Melan's program")
    return None


def _balanced(analysis: Analysis, forces: Floats) -> Floats:
    """Remove what the solver's tolerance left out of equilibrium."""
    unloaded = np.zeros((len(analysis.structure.free), 1))
    return analysis.solve(unloaded, (-forces / analysis.stiffness)[:, None])[1][:, 0]


def _scaled_program(
    analysis: Analysis, conditions: Conditions
) -> tuple[ConicProgram, Sparse, float]:
    """The least-energy program in variables of order one; their forces, and the energy's unit."""
    structure = analysis.structure
    basis, energy, equalities = _unknowns(analysis)
    rows, offset, cone_size = _cone_rows(structure, conditions)
    rows = rows @ structure.elements.resultants @ basis
    effect = abs(rows).max(axis=1).toarray()
    typical = float(np.median(effect[effect > 0])) if effect.any() else 1.0
    program = ConicProgram(
        quadratic=energy,
        linear=np.zeros(basis.shape[1]),
        equalities=equalities,
        rows=(rows * (1 / typical)).tocsr(),
        offset=offset,
        cone_size=cone_size,
    )
    return program, basis * (1 / typical), 1 / typical**2


def _unknowns(analysis: Analysis) -> tuple[Sparse, Sparse, Sparse]:
    """Forces for unknowns of unit energy each, their matrix of energy, and their equilibrium.

    The force method (Blaževičius et al., equation 39) serves where a sparse basis is known. It
    needs no equilibrium rows, which along a chain of many elements are too near to dependent.
    """
    structure, root = analysis.structure, np.sqrt(analysis.stiffness)
    family = structure.families[0]
    if len(structure.families) == 1 and isinstance(family, KnowsSelfStresses):
        roots, _ = unit_columns((sparse.diags_array(1 / root) @ family.self_stresses).tocsr())
        basis = sparse.csr_array(sparse.diags_array(root) @ roots)
        return basis, sparse.csr_array(roots.T @ roots), sparse.csr_array((0, basis.shape[1]))
    basis = sparse.diags_array(root, format="csr")
    equalities, _ = unit_columns((basis @ structure.compatibility).tocsr())
    return basis, sparse.eye_array(len(root), format="csr"), sparse.csr_array(equalities.T)


def _cone_rows(structure: Structure, conditions: Conditions) -> tuple[Sparse, Floats, int]:
    """Rows on the residual resultants and offsets, in units of each resistance."""
    rows = conditions.rows
    directions = rows.direction[:, None, :]
    if rows.metric is not None:
        directions = np.broadcast_to(np.vstack([[0.0, 0.0], rows.metric]), (len(rows.point), 3, 2))
    size = directions.shape[1]
    directions = directions / rows.resistance[:, None, None]
    offset = -np.einsum("nij,nj->ni", directions, conditions.elastic)
    offset[:, 0] += 1.0
    matrix = structure.strains_along(np.repeat(rows.point, size), directions.reshape(-1, 2))
    return matrix, offset.ravel(), size
