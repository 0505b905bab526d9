"""Rule out single truss designs whose struts fail, which Koiter's rows cannot see.

This solves the verifier's own residual states in the redundants, at a fraction of its cost, and
rejects only by a clear margin.
"""

from typing import cast

import numpy as np

from catalog_design.arrays import Bools, Floats, Ints
from catalog_design.model import LimitState
from catalog_design.search.proof.dense import ForceMethod
from catalog_design.search.proof.rows import Reach
from catalog_design.solvers.least_distance import least_distance

_CLEARLY = 1 + 1e-4
# A case whose effect is this far below the largest has no certain sign.
_NOISE = 1e-8


class BrittleScreen:
    def __init__(self, responder: ForceMethod, state: LimitState, brittle: Bools) -> None:
        self._responder, self._reach, self._brittle = responder, Reach(responder, state), brittle
        self._ranges = responder.columns.ranges[state]
        # A collapse row checks every corner on its own; shakedown only a failing strut's worst.
        self._every_corner = state == "collapse"

    def rejects(self, choices: Ints) -> Bools:
        trial, ranges = self._responder.at(choices), self._ranges
        values = trial.values[:, :, : self._responder.bearing_count]
        index = self._reach.offset + choices[:, self._reach.group]
        reach = self._reach.values[index] / self._responder.capacities.allowance
        brittle = self._brittle[index]
        usage = ranges.upper(values) / reach[:, None, :]
        peaks = usage.max(axis=1)

        design, worst = np.arange(len(choices)), np.where(brittle, peaks, 0.0).argmax(axis=1)
        box, effects = usage[design, :, worst].argmax(axis=1), values[design, :, worst]
        first = (ranges.corner(box, effects)[:, None, :] @ values)[:, 0] / reach
        unclear = np.abs(effects) <= _NOISE * np.abs(values).max(axis=(1, 2))[:, None]
        buckles = (peaks[design, worst] > _CLEARLY) & brittle[design, worst]
        unclear = (unclear & (ranges.high > ranges.low)[box]).any(axis=1)
        alone = buckles & (~unclear | self._every_corner)

        yields = ((peaks > 1) & ~brittle).any(axis=1)
        rejected = (buckles & ~yields) | (alone & ~((first > 1) & ~brittle).any(axis=1))
        for row in np.flatnonzero(yields & ~rejected):
            unit = np.linalg.inv(np.linalg.cholesky(cast(Floats, trial.solver)[row])).T
            normals = self._responder.influence @ unit / reach[row, :, None]
            states = [first[row]] if alone[row] else []
            if self._every_corner:
                states += list(self._corners(values[row], usage[row]) @ values[row] / reach[row])
            else:
                states.append(peaks[row])
            rejected[row] = any(_fails(normals, elastic, brittle[row]) for elastic in states)
        return np.asarray(rejected)

    def _corners(self, values: Floats, usage: Floats) -> Floats:
        """Those at which one design's bearings are overstressed."""
        box, bearing = np.nonzero(usage > 1)
        return np.unique(self._ranges.corner(box, values.T[bearing]), axis=0)


def _fails(normals: Floats, elastic: Floats, brittle: Bools) -> bool:
    """Whether a brittle bearing clearly fails in the least-energy state. In doubt, it does not."""
    usage, chosen = elastic, np.zeros(len(elastic), bool)
    while (violated := (usage > 1 + 1e-8) & ~brittle).any():
        own = normals[chosen | violated]
        size = np.linalg.norm(own, axis=1).max()
        if (violated & chosen).any() or size == 0:
            return False
        chosen |= violated
        weights, exists = least_distance(own.T / size, (1 - elastic[chosen]) / size)
        if not exists:
            return False
        usage = elastic - normals @ (weights @ own / size)
    return bool((usage[brittle] > _CLEARLY).any())
