"""The force method, in dense arrays: fast for many designs of a small or middling structure."""

from typing import cast

import numpy as np
from scipy import linalg

from catalog_design.arrays import Floats, Ints
from catalog_design.search.capacities import Capacities
from catalog_design.search.proof.responder import Responder, Trial, times
from catalog_design.search.proof.symmetry import excited_states
from catalog_design.search.proof.tables import Blocks, Columns

_NEGLIGIBLE = 1e-10


class ForceMethod(Responder):
    """Forces are particular + redundants @ basis.T.

    Each block's forces are turned so that as few coordinates as possible take part in any state
    of self-stress. Only those are kept; the rest are statically determinate and go into `direct`.
    """

    def __init__(self, capacities: Capacities, blocks: Blocks, columns: Columns) -> None:
        super().__init__(capacities, blocks, columns)
        states, balanced = self._statics()
        patterns = self._loads.shape[1]
        particular, virtual = balanced[:, :patterns], balanced[:, patterns:]
        if not any(map(columns.yields_in, columns.ranges)):
            states = states @ excited_states(states, particular, blocks)
        self._balanced, self._states = particular, states
        axes = []
        for block in range(blocks.count):
            own = np.flatnonzero(blocks.of_force == block)
            vectors, values, _ = np.linalg.svd(states[own], full_matrices=False)
            kept = vectors[:, values > _NEGLIGIBLE]
            rest = particular[own] - kept @ (kept.T @ particular[own])
            self.direct[:, block] += virtual[own].T @ rest
            axes.append(np.zeros((len(states), kept.shape[1])))
            axes[-1][own] = kept
        turn = np.hstack(axes)
        self.block_of = np.repeat(np.arange(blocks.count), [axis.shape[1] for axis in axes])
        self.basis = turn.T @ states
        self.particular = particular.T @ turn
        self._virtual = virtual.T @ turn
        self.constant = np.asarray(self._bearings @ particular) + self._local
        # What a unit of each redundant adds to each bearing.
        self.influence = np.asarray(self._bearings @ states)
        size = np.sqrt(self._bearings.multiply(self._bearings).sum(axis=1))
        self.determinate = np.linalg.norm(self.influence, axis=1) <= _NEGLIGIBLE * size
        self.influence[self.determinate] = 0.0
        self._direct_by_block = self.direct.transpose(1, 2, 0).reshape(blocks.count, -1)
        grams = [self.basis[own].T @ self.basis[own] for own in self.in_block.T > 0]
        self._grams = np.array(grams).reshape(blocks.count, self.redundancy**2)

    def _statics(self) -> tuple[Floats, Floats]:
        """An orthonormal basis of self-stress, and forces that balance each load."""
        matrix = self._equilibrium.toarray()
        loads = np.hstack([self._loads, self._unit_loads.toarray().T])
        if not len(matrix):
            return np.eye(matrix.shape[1]), np.zeros((matrix.shape[1], loads.shape[1]))
        sizes = np.linalg.norm(matrix, axis=1, keepdims=True)
        orthogonal, triangle = linalg.qr((matrix / sizes).T)
        count = len(matrix)
        amounts = linalg.solve_triangular(triangle[:count], loads / sizes, trans="T")
        return orthogonal[:, count:], orthogonal[:, :count] @ amounts

    @property
    def effort(self) -> float:
        """A rough count of operations: factorising, responses, envelopes and adjoints."""
        size, observables = self.redundancy, self.bearing_count + len(self.limits)
        load_boxes = sum(len(ranges.low) for ranges in self.columns.ranges.values())
        responses = observables * (self.columns.share.shape[1] * (size + 30) + 60 * load_boxes)
        return float(
            1 + (size**3 + responses + 50 * len(self.basis) * size + self.direct.size) / 2e6
        )

    @property
    def redundancy(self) -> int:
        return int(self.basis.shape[1])

    def flexibility_matrix(self, flexibility: Floats) -> Floats:
        size = self.redundancy
        return np.asarray((flexibility @ self._grams).reshape(len(flexibility), size, size))

    def analyse(self, flexibility: Floats, areas: Floats) -> Trial:
        scale = self.columns.scale(areas)
        mix = scale[:, None, :] * self.columns.share.T
        matrix = self.flexibility_matrix(flexibility)
        spread = flexibility[:, None, self.block_of]
        particular = times(mix, self.particular)
        redundants = -_solved(matrix, times(spread * particular, self.basis))
        forces = particular + times(redundants, self.basis.T)
        weights = np.concatenate([mix, redundants], axis=2)
        values = times(weights, np.hstack([self.constant, self.influence]).T)
        if len(self.limits):
            direct = flexibility @ self._direct_by_block
            moved = mix @ direct.reshape(*scale.shape, -1) + times(spread * forces, self._virtual.T)
            values = np.concatenate([values, moved], axis=2)
        return Trial(flexibility, areas, scale, forces, values, matrix)

    def sources(self, observables: Ints) -> tuple[Floats, Floats]:
        probe = observables - self.bearing_count
        imposed = np.zeros((*probe.shape, len(self.basis)))
        virtual = np.zeros_like(imposed)
        imposed[probe < 0] = self.influence[observables[probe < 0]] @ self.basis.T
        virtual[probe >= 0] = self._virtual[probe[probe >= 0]]
        return imposed, virtual

    def sum_of_forces(self, weights: Floats) -> tuple[Floats, Floats]:
        scaled = weights * np.sqrt(self.blocks.reference)
        return scaled @ self._balanced, scaled @ self._states @ self.basis.T

    def unit_redundants(self, trial: Trial) -> Floats:
        """(design, redundant, state): states of self-stress that are orthonormal in energy."""
        return np.linalg.inv(np.linalg.cholesky(cast(Floats, trial.solver))).transpose(0, 2, 1)

    def self_stress(self, trial: Trial, imposed: Floats) -> Floats:
        misfit = times(imposed, self.basis)
        return -times(_solved(cast(Floats, trial.solver), misfit), self.basis.T)


def _solved(matrix: Floats, rows: Floats) -> Floats:
    return np.asarray(np.linalg.solve(matrix, rows.transpose(0, 2, 1)), float).transpose(0, 2, 1)
