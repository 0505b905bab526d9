"""Rows from the necessary conditions of the whole-structure checks.

Each is a `ForceLimit`: a weighted sum of elastic compressions under one load is at most a sum of
capacities over the groups. The sum is one response, so the energy bound holds for it.
"""

from collections.abc import Sequence

import numpy as np

from catalog_design.arrays import Floats, Ints
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.buckling import Buckling
from catalog_design.mechanics.envelope import LoadBox
from catalog_design.search.force_limits import capacity_of, force_limits
from catalog_design.search.proof.boxes import Batch
from catalog_design.search.proof.energy import Terms
from catalog_design.search.proof.responder import Responder, Trial, times
from catalog_design.search.proof.rows import Rows
from catalog_design.verify.checks import ForceLimit

_MOST_ROWS = 4
_MOST_KEPT = 400


class CutPool:
    """The cuts found so far. No thread may be reading them while one is added."""

    def __init__(self, responder: Responder) -> None:
        self._responder = responder
        self._loads = np.zeros((0, responder.columns.share.shape[1]))
        self._constant = np.zeros((0, responder.columns.share.shape[0]))
        self._imposed = np.zeros((0, len(responder.block_of)))
        self._capacity = np.zeros((0, len(responder.capacities.candidates.sections)))

    def __len__(self) -> int:
        return len(self._loads)

    def learn(self, choice: Ints, boxes: Sequence[LoadBox]) -> int:
        """Add the cuts that a design breaks in these boxes, and say how many."""
        candidates, known = self._responder.capacities.candidates, len(self)
        if known < _MOST_KEPT:
            analysis = Analysis(candidates.structure, candidates.design(tuple(choice.tolist())))
            for limit in force_limits(Buckling(analysis, boxes), 1.0, boxes):
                self._add(limit)
        return len(self) - known

    def _add(self, limit: ForceLimit) -> None:
        responder, candidates = self._responder, self._responder.capacities.candidates
        weights = np.zeros(len(responder.blocks.of_force))
        weights[candidates.structure.geometry.axial[limit.members]] = -limit.weights
        constant, imposed = responder.sum_of_forces(weights)
        self._loads = np.vstack([self._loads, responder.columns.untilted(limit.corner)])
        self._constant = np.vstack([self._constant, constant])
        self._imposed = np.vstack([self._imposed, imposed])
        self._capacity = np.vstack([self._capacity, capacity_of(candidates, limit)])

    def _usage(self, trial: Trial, choices: Ints) -> Floats:
        """Demand over capacity (design, cut)."""
        responder = self._responder
        fixed = self._constant - self._imposed @ responder.particular.T
        demand = trial.scale @ (fixed * (self._loads @ responder.columns.share.T)).T
        demand += (times(trial.forces, self._imposed.T) * self._loads.T).sum(axis=1)
        return np.asarray(demand / np.maximum(self._capacity.T[choices].sum(axis=1), 1e-300))

    def excess(self, trial: Trial, choices: Ints) -> Floats:
        return np.asarray(self._usage(trial, choices).max(axis=1) - 1)

    def rows(self, trial: Trial, batch: Batch, cheapest: Ints) -> Rows:
        """Those that the box's cheapest candidates would break most."""
        responder, usage = self._responder, self._usage(trial, cheapest)
        chosen = np.argsort(-usage, axis=1, kind="stable")[:, :_MOST_ROWS]
        load, imposed = self._loads[chosen], self._imposed[chosen]
        direct = np.zeros((*chosen.shape, *responder.direct.shape[1:]))
        capacity = self._capacity[chosen[:, :, None], batch.candidate[:, None, :]]
        return Rows(
            terms=Terms(load, imposed, np.zeros_like(imposed), direct),
            owner=np.broadcast_to(np.eye(chosen.shape[1]), (*chosen.shape, chosen.shape[1])),
            constant=self._constant[chosen] * (load @ responder.columns.share.T),
            limit=np.zeros(chosen.shape),
            capacity=capacity,
            size=np.maximum(batch.reduce(np.maximum, capacity).sum(axis=2), 1e-300),
        )
