"""Rule out single truss designs whose struts fail, which Koiter's rows cannot see.

This solves the verifier's own residual states in the redundants, at a fraction of its cost, and
rejects only by a clear margin.
"""

import numpy as np

from catalog_design.arrays import Bools, Floats, Ints
from catalog_design.mechanics.checks import TOLERANCE
from catalog_design.model import LimitState
from catalog_design.search.proof.dense import ForceMethod
from catalog_design.search.proof.responder import applied
from catalog_design.search.proof.rows import Reach
from catalog_design.solvers.deadline import checkpoint
from catalog_design.solvers.least_distance import least_distance
from catalog_design.solvers.pivoting import exchanged

_CLEARLY = 1 + 1e-4
_EXACT = 1e-8
_MOST_NEAR = 16
# A case whose effect is this far below the largest has no certain sign.
_NOISE = 1e-8


class BrittleScreen:
    def __init__(self, responder: ForceMethod, state: LimitState, brittle: Bools) -> None:
        self._responder, self._reach, self._brittle = responder, Reach(responder, state), brittle
        self._ranges = responder.columns.ranges[state]
        # A collapse row checks every corner on its own; shakedown only a failing strut's worst.
        self._every_corner = state == "collapse"
        # The verifier is sure to follow the way to the worst strut's corner only in shakedown.
        settings = responder.capacities.candidates.structure.model.settings
        self._follows_path = settings.checks_whole_structure and state == "shakedown"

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
        if self._follows_path and not unclear.all():
            # On the way to its corner, a strut reaches its resistance before anything yields.
            first_yield = np.where(brittle, 0.0, first).max(axis=1)
            rejected |= buckles & ~unclear & (first[design, worst] > _CLEARLY * first_yield)
        unit = self._responder.unit_redundants(trial)

        def try_states(rows: Ints, elastic: Floats) -> None:
            for start in range(0, len(rows), len(choices)):
                part = start + np.flatnonzero(~rejected[rows[start : start + len(choices)]])
                own = rows[part]
                normals = self._responder.influence @ unit[own] / reach[own, :, None]
                fails = _failing(normals, elastic[part], brittle[own])
                # The verifier lets a bar pass yield by its tolerance, which a weak strut may feel.
                eased = elastic[part][fails] - TOLERANCE * ~brittle[own[fails]]
                fails[fails] = _failing(normals[fails], eased, brittle[own[fails]])
                rejected[own[fails]] = True

        try_states(rows := np.flatnonzero(yields & alone), first[rows])
        rows = np.flatnonzero(yields & ~rejected)
        if not self._every_corner:
            try_states(rows, peaks[rows])
        elif rows.size:
            states = [self._corners(values[r], usage[r]) @ values[r] / reach[r] for r in rows]
            try_states(np.repeat(rows, [len(own) for own in states]), np.vstack(states))
        return np.asarray(rejected)

    def _corners(self, values: Floats, usage: Floats) -> Floats:
        """Those at which one design's bearings are overstressed."""
        box, bearing = np.nonzero(usage > 1)
        return np.unique(self._ranges.corner(box, values.T[bearing]), axis=0)


def _failing(normals: Floats, elastic: Floats, brittle: Bools) -> Bools:
    """Like `_fails` for many states. Those that a few pivots do not settle are left to it."""
    checkpoint()
    count = min(_MOST_NEAR, elastic.shape[1])
    near = np.argpartition(np.where(brittle, np.inf, -elastic), count - 1, axis=1)[:, :count]
    own = np.arange(len(near))[:, None], near
    lengths = np.maximum(np.linalg.norm(normals[own], axis=2), 1e-100)
    units = normals[own] / lengths[:, :, None]
    _, partners, yields = exchanged(
        units @ units.transpose(0, 2, 1), (1 - elastic[own]) / lengths, ~brittle[own]
    )
    strains = np.maximum(partners, 0) * yields
    usage = elastic - applied(normals, (strains[:, None] @ units)[:, 0])
    settled = ((usage <= 1 + _EXACT) | brittle).all(axis=1)
    settled &= ((usage[own] >= 1 - _EXACT) | (strains == 0)).all(axis=1)
    fails = np.asarray(((usage > _CLEARLY) & brittle).any(axis=1))
    for state in np.flatnonzero(~settled):
        fails[state] = _fails(normals[state], elastic[state], brittle[state])
    return fails


def _fails(normals: Floats, elastic: Floats, brittle: Bools) -> bool:
    """Whether a brittle bearing clearly fails in the least-energy state. In doubt, it does not."""
    usage, chosen = elastic, np.zeros(len(elastic), bool)
    while (violated := (usage > 1 + _EXACT) & ~brittle).any():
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
