"""Rule out single truss designs whose struts fail, which Koiter's rows cannot see.

Melan's program lets a buckled bar shed load; the verifier does not. This solves the verifier's own
residual states in the redundants, at a fraction of its cost, and rejects only by a clear margin.
"""

from typing import cast

import numpy as np
from scipy.linalg import lapack

from catalog_design.arrays import Bools, Floats, Ints
from catalog_design.mechanics.envelope import Envelope
from catalog_design.search.proof.dense import ForceMethod
from catalog_design.search.proof.responder import Trial
from catalog_design.search.proof.rows import Reach
from catalog_design.solvers.least_distance import least_distance

_CLEARLY = 1 + 1e-4


class BrittleScreen:
    def __init__(self, responder: ForceMethod, brittle: list[Bools]) -> None:
        self._responder = responder
        self._ranges = responder.columns.ranges["shakedown"]
        self._combination = responder.capacities.candidates.structure.model.combinations[0]
        self._reach = Reach(responder, "shakedown")
        self._brittle = np.concatenate([table.ravel() for table in brittle])

    def _limits(self, choices: Ints) -> tuple[Floats, Bools]:
        index = self._reach.index(choices)
        return self._reach.at(choices) / self._responder.capacities.allowance, self._brittle[index]

    def first_corner(self, trial: Trial, choices: Ints) -> tuple[Bools, Floats, Floats]:
        """Whether a strut fails elastically; the demands at the worst one's corner, and over all."""
        values = trial.values[:, :, : self._responder.bearing_count]
        reach, brittle = self._limits(choices)
        upper = self._ranges.upper(values)
        peaks = upper.max(axis=1)
        usage = np.where(brittle, peaks / reach, 0.0)
        design, worst = np.arange(len(choices)), usage.argmax(axis=1)
        box = upper[design, :, worst].argmax(axis=1)
        corner = np.zeros(values.shape[:2])
        for index, (low, high) in enumerate(zip(self._ranges.low, self._ranges.high, strict=True)):
            envelope = Envelope(self._combination, values[design, :, worst], low, high)
            corner[box == index] = envelope.governing_factors()[box == index]
        return usage[design, worst] > _CLEARLY, (corner[:, None, :] @ values)[:, 0], peaks

    def rejects(self, trial: Trial, choices: Ints) -> Bools:
        fails, at_corner, peaks = self.first_corner(trial, choices)
        reach, brittle = self._limits(choices)
        rejected = fails & ~((at_corner > reach) & ~brittle).any(axis=1)
        matrices = cast(Floats, trial.solver)
        for design in np.flatnonzero(~rejected & ((peaks > reach) & ~brittle).any(axis=1)):
            root = lapack.dtrtri(lapack.dpotrf(matrices[design], lower=1)[0], lower=1)[0]
            normals = self._responder.influence @ root.T / reach[design, :, None]
            states = [at_corner[design], peaks[design]] if fails[design] else [peaks[design]]
            rejected[design] = any(
                _fails(normals, demand / reach[design], brittle[design]) for demand in states
            )
        return rejected


def _fails(normals: Floats, elastic: Floats, brittle: Bools) -> bool:
    """Whether a brittle bearing clearly fails in the least-energy state. In doubt, it does not."""
    usage, chosen = elastic, np.zeros(len(elastic), bool)
    while (violated := (usage > 1 + 1e-8) & ~brittle).any():
        if (violated & chosen).any():
            return False
        chosen |= violated
        own = normals[chosen]
        size = np.abs(own).max()
        if size == 0:
            return False
        weights, exists = least_distance(own.T / size, (1 - elastic[chosen]) / size)
        if not exists:
            return bool(weights @ elastic[chosen] > _CLEARLY * weights.sum())
        usage = elastic - normals @ (weights @ own / size)
    return bool((usage[brittle] > _CLEARLY).any())
