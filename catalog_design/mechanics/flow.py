"""The plastic deformations behind a residual state, which need not be unique."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import nnls

from catalog_design.arrays import Floats, Ints, Sparse
from catalog_design.mechanics.analysis import Analysis
from catalog_design.solvers.highs import WarmLp
from catalog_design.solvers.program import ProgramBuilder

# Plastic deformation that causes less than this share of its clamped force causes none.
_STRESS_FREE = 1e-9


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
    """

    def __init__(self, analysis: Analysis, point: Ints, normals: Floats, work: Floats) -> None:
        self._analysis = analysis
        self.point = point
        self.normals = normals
        self._work = work

    @cached_property
    def units(self) -> UnitFlows:
        return unit_flows(self._analysis, self.point, self.normals)

    @cached_property
    def _mechanisms(self) -> Floats:
        """A basis, in multipliers times their sizes."""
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
        return np.asarray(nnls(matrix, target, maxiter=50 * len(sizes))[0] / sizes)

    @property
    def strains(self) -> Floats:
        """By point, conjugate to its resultants."""
        return np.asarray(self.units.strains @ self.work).reshape(-1, 2)

    @property
    def displacements(self) -> Floats:
        return self.units.displacements @ self.work

    def largest(self, effects: Floats) -> Floats:
        """The largest value of each row of `effects @ multipliers` over all valid multipliers."""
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
            program.set_cost(-slopes[row] / steepest[row])
            found = program.solve()
            gain = -found.objective if found.status == "optimal" else np.inf
            values[row] += gain * steepest[row] * start.max()
        return values
