"""The yield conditions that a residual state has to satisfy, and the programs they pose."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from catalog_design.arrays import Floats, Sparse
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.domain import Domain
from catalog_design.mechanics.envelope import Envelope
from catalog_design.mechanics.structure import Structure
from catalog_design.solvers.conic import ConicProgram, solve_conic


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


def least_energy_forces(analysis: Analysis, conditions: Conditions) -> tuple[Floats, Floats] | None:
    """Residual forces of least complementary energy, and each row's plastic multiplier."""
    program, unit, energy = _scaled_program(analysis, conditions)
    found = solve_conic(program)
    if found is None:
        return None
    return _balanced(analysis, found[0] * unit), found[1] * energy / conditions.rows.resistance


def least_utilisation(analysis: Analysis, conditions: Conditions) -> tuple[Floats, Floats] | None:
    """Melan's program: residual forces that make the worst row least used.

    Also each row's share in the dual, which is Koiter's mechanism at unit dissipation.
    """
    program, unit, _ = _scaled_program(analysis, conditions)
    leading = np.zeros(len(program.offset))
    leading[:: program.cone_size] = 1.0
    empty = sparse.csr_array((program.equalities.shape[0], 1))
    found = solve_conic(
        ConicProgram(
            quadratic=np.zeros(len(unit) + 1),
            linear=np.append(program.linear, 1.0),
            equalities=sparse.hstack([program.equalities, empty], format="csr"),
            rows=sparse.hstack([program.rows, sparse.csr_array(-leading[:, None])], format="csr"),
            offset=program.offset - leading,
            cone_size=program.cone_size,
        )
    )
    if found is None:
        return None
    return _balanced(analysis, found[0][:-1] * unit), found[1] / conditions.rows.resistance


def _balanced(analysis: Analysis, forces: Floats) -> Floats:
    """Remove what the solver's tolerance left out of equilibrium."""
    unloaded = np.zeros((len(analysis.structure.free), 1))
    return analysis.solve(unloaded, (-forces / analysis.stiffness)[:, None])[1][:, 0]


def _scaled_program(
    analysis: Analysis, conditions: Conditions
) -> tuple[ConicProgram, Floats, float]:
    """The least-energy program in variables of order one; their units, and the energy's."""
    structure = analysis.structure
    rows, offset, cone_size = _cone_rows(structure, conditions)
    rows = (rows @ structure.elements.resultants).tocsr()
    root = np.sqrt(analysis.stiffness)
    effect = abs(rows @ sparse.diags_array(root)).max(axis=1).toarray()
    typical = float(np.median(effect[effect > 0])) if effect.any() else 1.0
    unit = root / typical
    equalities = structure.equilibrium @ sparse.diags_array(unit)
    if equalities.shape[0]:
        equalities = sparse.diags_array(1 / abs(equalities).max(axis=1).toarray()) @ equalities
    program = ConicProgram(
        quadratic=np.ones(len(unit)),
        linear=np.zeros(len(unit)),
        equalities=sparse.csr_array(equalities),
        rows=sparse.csr_array(rows @ sparse.diags_array(unit)),
        offset=offset,
        cone_size=cone_size,
    )
    return program, unit, 1 / typical**2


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
