"""The plastic deformations behind a residual state, which need not be unique."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.optimize import nnls
from scipy.sparse.linalg import splu

from catalog_design.arrays import Floats, Ints, Sparse
from catalog_design.mechanics.analysis import Analysis
from catalog_design.solvers.conic import unit_columns
from catalog_design.solvers.deadline import checkpoint
from catalog_design.solvers.highs import WarmLp
from catalog_design.solvers.program import ProgramBuilder, UndecidedError

# Plastic deformation that causes less than this share of its clamped force causes none.
_STRESS_FREE = 1e-9
# A mechanism that moves the nodes by less than this share of what any flow does, moves none.
_STILL = 1e-5


@dataclass(frozen=True)
class UnitFlows:
    """The effect of unit plastic strains, a column each.

    `sizes` is the root of twice the energy each would store with all nodes held. Its residual
    forces are -sqrt(k) * normals * size, so a column of `normals` is of size one at most.
    """

    strains: Sparse
    displacements: Floats
    normals: Floats
    sizes: Floats


def unit_flows(analysis: Analysis, point: Ints, direction: Floats) -> UnitFlows:
    structure, root = analysis.structure, np.sqrt(analysis.stiffness)[:, None]
    strains = structure.strains_along(point, direction)
    imposed = (strains @ structure.elements.resultants).toarray().T
    moved, forces = analysis.solve(np.zeros((len(structure.free), len(point))), imposed)
    sizes = np.linalg.norm(root * imposed, axis=0)
    sizes[sizes == 0] = sizes.max() or 1.0
    normals = -forces / root / sizes
    normals[:, np.linalg.norm(normals, axis=0) < _STRESS_FREE] = 0.0
    displacements = np.zeros((structure.dofs.count, len(point)))
    displacements[structure.free] = moved
    return UnitFlows(strains.T.tocsr(), displacements, normals, sizes)


class PlasticFlow:
    """The rows at yield, with normals scaled so that a multiplier is the row's plastic work.

    Two bars in series yield together, and the residual forces fix only their sum. Any mechanism
    of the rows at yield can be added to the multipliers, as long as none turns negative.

    The rows of a `curved` domain sample a continuous field. Flow that is only traded between
    neighbouring points, and moves no node, is then an effect of the sampling and no mechanism.
    """

    def __init__(
        self, analysis: Analysis, point: Ints, normals: Floats, work: Floats, curved: bool = False
    ) -> None:
        self._analysis = analysis
        self.point = point
        self.normals = normals
        self._work = work
        self._curved = curved

    @cached_property
    def units(self) -> UnitFlows:
        return unit_flows(self._analysis, self.point, self.normals)

    @cached_property
    def _unit_strains(self) -> Sparse:
        return self._analysis.structure.strains_along(self.point, self.normals).T.tocsr()

    @cached_property
    def _mechanisms(self) -> Floats:
        """A basis, in multipliers times their sizes."""
        if self._curved and not _has_moving_mechanism(self._analysis, self._unit_strains):
            return np.zeros((len(self.point), 0))
        triangle = np.linalg.qr(self.units.normals, mode="r")
        _, values, vectors = np.linalg.svd(triangle)
        return np.asarray(vectors[int((values > _STRESS_FREE).sum()) :].T)

    @cached_property
    def work(self) -> Floats:
        """The most even of the valid multipliers, which is what a report shows."""
        if not self._mechanisms.size:
            return self._work
        normals, sizes = self.units.normals, self.units.sizes
        matrix = np.vstack([normals, 1e-6 * np.eye(len(sizes))])
        target = np.concatenate([normals @ (self._work * sizes), np.zeros(len(sizes))])
        try:
            return np.asarray(nnls(matrix, target, maxiter=50 * len(sizes))[0] / sizes)
        except RuntimeError:  # out of iterations; the solver's multipliers are as valid
            return self._work

    @property
    def strains(self) -> Floats:
        """By point, conjugate to its resultants."""
        return np.asarray(self._unit_strains @ self.work).reshape(-1, 2)

    @cached_property
    def displacements(self) -> Floats:
        structure = self._analysis.structure
        imposed = np.asarray(structure.elements.resultants.T @ self.strains.reshape(-1, 1))
        moved, _ = self._analysis.solve(np.zeros((len(structure.free), 1)), imposed)
        displacements = np.zeros(structure.dofs.count)
        displacements[structure.free] = moved[:, 0]
        return displacements

    def stored_energy(self, residual: Floats) -> float:
        """Half the work of this flow against the residual resultants that it is to have caused."""
        return float(-self._work @ (self.normals * residual[self.point]).sum(axis=1) / 2)

    def extremes(self, nodal: Sparse, plastic: Sparse) -> Floats:
        """The largest of each row of `nodal @ displacements + plastic @ strains` over all valid
        multipliers, and then the largest of its negative.
        """
        if not self._mechanisms.size:
            values = nodal @ self.displacements + plastic @ self.strains.ravel()
            return np.array([values, -values])
        effects = nodal @ self.units.displacements + (plastic @ self.units.strains).toarray()
        return self.largest(np.vstack([effects, -effects])).reshape(2, -1)

    def largest(self, effects: Floats) -> Floats:
        """The largest value of each row of `effects @ multipliers` over all valid multipliers.

        It is infinite only where the solver has shown that. Its failure raises UndecidedError.
        """
        values = effects @ self._work
        if not self._mechanisms.size:
            return values
        effects, start = effects / self.units.sizes, self._work * self.units.sizes
        slopes = effects @ self._mechanisms
        steepest = np.abs(slopes).max(axis=1)
        builder = ProgramBuilder()
        amounts = builder.add_variables(self._mechanisms.shape[1])
        builder.add_rows([(self._mechanisms, amounts)], lower=-start / start.max())
        program = WarmLp(builder.build())
        for row in np.flatnonzero(steepest > _STRESS_FREE * np.abs(effects).max(initial=0)):
            checkpoint()
            program.set_cost(-slopes[row] / steepest[row])
            found = program.solve()
            if found.status == "failed":
                found = program.solve()  # afresh, as a failure clears the basis
            # No change at all is always a solution, so "infeasible" is a failure too.
            if found.status not in ("optimal", "unbounded"):
                raise UndecidedError.about("the largest plastic deformation")
            values[row] -= found.objective * steepest[row] * start.max()
        return values


def _has_moving_mechanism(analysis: Analysis, strains: Sparse) -> bool:
    """Whether the stress-free part of an arbitrary flow moves the nodes, in sparse arithmetic.

    That part z of a flow z0 makes |incompatible deformation|^2 + (_STRESS_FREE |z - z0|)^2 least.
    """
    structure, root = analysis.structure, sparse.diags_array(np.sqrt(analysis.stiffness))
    imposed, _ = unit_columns((root @ structure.elements.resultants.T @ strains).tocsr())
    compatible, sizes = unit_columns((root @ structure.compatibility).tocsr())
    force_count, row_count = imposed.shape
    both = sparse.hstack([imposed, -compatible])
    damping = np.concatenate([np.full(row_count, _STRESS_FREE), np.zeros(len(sizes))])
    diagonal = np.concatenate([np.full(force_count, -_STRESS_FREE), damping])
    coupling = sparse.block_array([[None, both.tocsr()], [both.T.tocsr(), None]], format="csr")
    factor = splu((coupling + sparse.diags_array(diagonal, format="csr")).tocsc())
    start = np.random.default_rng(0).uniform(0.5, 1.5, row_count)
    part = np.concatenate([start, np.zeros(len(sizes))])
    for _ in range(2):
        part = factor.solve(np.concatenate([np.zeros(force_count), damping * part]))[force_count:]
    deformations = (imposed @ start / np.sqrt(analysis.stiffness))[:, None]
    whole, _ = analysis.solve(np.zeros((len(sizes), 1)), deformations)
    return bool(np.abs(part[row_count:] / sizes).max() > _STILL * np.abs(whole).max())
