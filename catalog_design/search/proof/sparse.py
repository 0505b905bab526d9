"""The displacement method, in sparse arrays: for structures too large for the dense one."""

from typing import TypeAlias, cast

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import SuperLU

from catalog_design.arrays import Floats, Ints
from catalog_design.mechanics.analysis import factorised
from catalog_design.search.capacities import Capacities
from catalog_design.search.proof.responder import Responder, Trial
from catalog_design.search.proof.tables import Blocks, Columns

_Factor: TypeAlias = "SuperLU[np.float64]"
# So many generalised forces make a factorisation as much work as a box of a small truss.
FORCES_A_WORK = 60


class DisplacementMethod(Responder):
    """Every force is a coordinate, and each design has a factorisation of its own."""

    def __init__(self, capacities: Capacities, blocks: Blocks, columns: Columns) -> None:
        super().__init__(capacities, blocks, columns)
        self.block_of = blocks.of_force
        self._unit = np.ones(len(self.block_of))
        self._reference = self._factorised(self._unit)
        self.particular = self._balance(self._reference, self._unit, self._loads)[1].T
        self.constant = np.asarray(self._bearings @ self.particular.T) + self._local
        shaken = np.random.default_rng(0).normal(size=(3, len(self._unit)))
        moved = np.abs(
            np.asarray(self._bearings @ self._relieved(self._reference, self._unit, shaken).T)
        )
        size = np.sqrt(self._bearings.multiply(self._bearings).sum(axis=1))
        self.determinate = moved.max(axis=1) <= 1e-12 * size

    @property
    def effort(self) -> float:
        return len(self.block_of) / FORCES_A_WORK

    def _factorised(self, stiffness: Floats) -> _Factor:
        matrix = self._equilibrium @ sparse.diags_array(stiffness) @ self._equilibrium.T
        return factorised(matrix.tocsr())

    def _balance(self, factor: _Factor, stiffness: Floats, loads: Floats) -> tuple[Floats, Floats]:
        """Displacements and forces by column, refined once."""
        moved, forces = np.zeros(loads.shape), np.zeros((len(stiffness), loads.shape[1]))
        for _ in range(2):
            step = factor.solve(loads - self._equilibrium @ forces)
            moved += step
            forces += stiffness[:, None] * (self._equilibrium.T @ step)
        return moved, forces

    def _relieved(self, factor: _Factor, stiffness: Floats, imposed: Floats) -> Floats:
        clamped = stiffness * imposed
        loads = np.asarray(self._equilibrium @ clamped.T)
        return self._balance(factor, stiffness, loads)[1].T - clamped

    def analyse(self, flexibility: Floats, areas: Floats) -> Trial:
        scale = self.columns.scale(areas)
        factors, forces, values = [], [], []
        for own, sizes in zip(flexibility, scale, strict=True):
            stiffness, mix = 1 / own[self.block_of], sizes[:, None] * self.columns.share
            factors.append(self._factorised(stiffness))
            moved, carried = self._balance(factors[-1], stiffness, self._loads @ mix)
            demands = self._bearings @ carried + self._local @ mix
            forces.append(carried.T)
            values.append(
                np.vstack([demands, self._unit_loads @ moved + own @ self.direct @ mix]).T
            )
        return Trial(flexibility, areas, scale, np.array(forces), np.array(values), factors)

    def sources(self, observables: Ints) -> tuple[Floats, Floats]:
        probe = observables - self.bearing_count
        imposed = np.zeros((*probe.shape, len(self._unit)))
        virtual = np.zeros_like(imposed)
        imposed[probe < 0] = self._bearings[observables[probe < 0]].toarray()
        if (probe >= 0).any():
            loads = self._unit_loads[probe[probe >= 0]].toarray().T
            virtual[probe >= 0] = self._balance(self._reference, self._unit, loads)[1].T
        return imposed, virtual

    def sum_of_forces(self, weights: Floats) -> tuple[Floats, Floats]:
        scaled = weights * np.sqrt(self.blocks.reference)
        return self.particular @ scaled, scaled

    def self_stress(self, trial: Trial, imposed: Floats) -> Floats:
        factors = cast("list[_Factor]", trial.solver)
        designs = zip(factors, 1 / trial.flexibility[:, self.block_of], imposed, strict=True)
        return np.array([self._relieved(*design) for design in designs])
