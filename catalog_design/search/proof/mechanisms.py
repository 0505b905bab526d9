"""Koiter's theorem as rows: the work of the loads on a mechanism cannot pass its resistance.

Weights y >= 0 on the bearings form a mechanism if no self-stress does work on them. Then
y @ elastic demands <= y @ reaches holds whatever the residual forces are, for every design.
"""

from dataclasses import dataclass

import numpy as np

from catalog_design.arrays import Floats, Ints
from catalog_design.model import LimitState
from catalog_design.search.proof.boxes import Batch
from catalog_design.search.proof.dense import ForceMethod
from catalog_design.search.proof.energy import Terms
from catalog_design.search.proof.responder import Trial, times
from catalog_design.search.proof.rows import Reach, Rows
from catalog_design.solvers.highs import WarmLp
from catalog_design.solvers.program import ProgramBuilder

_MOST_ROWS = 8
_MOST_KEPT = 1500
_BROKEN = 1e-6
_ENTRIES_A_WORK = 3000


@dataclass(frozen=True)
class _Mechanism:
    """Its work is constant @ pattern sizes plus, per term, the redundants under `loads[term]`
    times `influences[term]`. Each bearing keeps the corner at which it was found to be worst.
    """

    constant: Floats
    loads: Floats
    influences: Floats
    capacity: Floats


class MechanismPool:
    """The mechanisms found so far for one limit state."""

    def __init__(self, responder: ForceMethod, state: LimitState) -> None:
        self._responder, self._state = responder, state
        self._ranges = responder.columns.ranges[state]
        self._reach = Reach(responder, state)
        self._bearings = np.flatnonzero(~responder.determinate)
        self._influence = responder.influence[self._bearings]
        self._size = np.linalg.norm(self._influence, axis=1)
        self._program: WarmLp | None = None
        self._found: dict[bytes, _Mechanism] = {}
        self._stacked = 0
        self.work = 0.0

    def __len__(self) -> int:
        return self._stacked

    def learn(self, values: Floats, choice: Ints, tries: int, margin: float) -> tuple[bool, int]:
        """Whether a mechanism rules out this design, given its responses (column, observable),
        and how many new ones were found. Each further try first mends the last mechanism.
        """
        values = values[:, self._bearings]
        reach = self._reach.at(choice[None], self._bearings)[0]
        upper, known = self._ranges.upper(values[None])[0], len(self._found)
        group, broken = self._reach.group[self._bearings], False
        for _ in range(tries):
            usage = (upper - reach) / np.maximum(reach, 1e-3 * self._reach.largest[self._bearings])
            box, worst = np.unravel_index(usage.argmax(), usage.shape)
            if usage[box, worst] <= _BROKEN:
                break
            corners = self._ranges.corner(upper.argmax(axis=0), values.T)
            if self._state != "shakedown":
                corners = np.broadcast_to(corners[worst], corners.shape)
            demand = (corners * values.T).sum(axis=1)
            weights = self._weights(demand - reach)
            if weights is None or weights @ demand <= (1 + _BROKEN + margin) * (weights @ reach):
                break
            broken = True
            key = np.flatnonzero(weights).tobytes() + corners[weights > 0].tobytes()
            if key not in self._found and len(self._found) < _MOST_KEPT:
                self._found[key] = self._mechanism(weights / (weights @ reach), corners)
            shares = np.bincount(group, weights * reach)
            growth = 1 + 1.01 * (weights @ (demand - reach)) / shares.max()
            reach = np.where(group == shares.argmax(), reach * growth, reach)
        self._stack()
        return broken, len(self._found) - known

    def _weights(self, excess: Floats) -> Floats | None:
        """The dual of Melan's program: the least t with excess + self-stress <= t * size."""
        if self._program is None:
            builder = ProgramBuilder()
            redundants = builder.add_variables(self._responder.redundancy)
            overload = builder.add_variables(1, cost=1.0)
            normals = self._influence / self._size[:, None]
            normals[np.abs(normals) < 1e-13] = 0.0
            builder.add_rows([(normals, redundants), (-np.ones((len(normals), 1)), overload)])
            self._program = WarmLp(builder.build())
        self.work += 0.3 + self._influence.size / _ENTRIES_A_WORK
        room = -excess / self._size
        self._program.set_row_upper(room / -room.min() / 100)
        found = self._program.solve()
        if found.row_duals is None or found.objective <= 0:
            return None
        # The solver's tolerance is too loose for a proof: make the mechanism exact, or drop it.
        used = np.flatnonzero(-found.row_duals > 1e-10)
        normals, shares = self._influence[used] / self._size[used, None], -found.row_duals[used]
        shares -= np.linalg.lstsq(normals.T, shares @ normals, rcond=1e-10)[0]
        if shares.min() < 0 or np.linalg.norm(shares @ normals) > 1e-11 * shares.sum():
            return None
        weights = np.zeros(len(room))
        weights[used] = shares / self._size[used]
        return weights

    def _mechanism(self, weights: Floats, corners: Floats) -> _Mechanism:
        responder, used = self._responder, np.flatnonzero(weights)
        candidates, bearings = responder.capacities.candidates, self._bearings[used]
        work = weights[used, None] * corners[used]
        constant = (responder.constant[bearings] * (work @ responder.columns.share.T)).sum(axis=0)
        loads, sizes, influences = np.linalg.svd(
            work.T @ self._influence[used], full_matrices=False
        )
        terms = sizes > 1e-11 * (
            np.abs(work).max() and (np.abs(work).max(axis=1) @ self._size[used])
        )
        capacity = np.zeros(len(candidates.sections))
        for weight, bearing in zip(weights[used], bearings, strict=True):
            own = candidates.of_group(self._reach.group[bearing])
            capacity[own] += weight * self._reach.of(bearing, np.arange(own.start, own.stop))
        return _Mechanism(constant, loads.T[terms], (sizes[:, None] * influences)[terms], capacity)

    def _stack(self) -> None:
        """Put the mechanisms into arrays. No thread may be reading them meanwhile."""
        found = list(self._found.values())
        if len(found) == self._stacked:
            return
        self._stacked = len(found)
        self._constant = np.array([mechanism.constant for mechanism in found])
        self._capacity = np.array([mechanism.capacity for mechanism in found])
        self._term_count = np.array([len(mechanism.loads) for mechanism in found])
        self._first_term = np.cumsum(self._term_count) - self._term_count
        # A last, empty term pads the boxes that have fewer than the others.
        self._loads = np.vstack([*(m.loads for m in found), np.zeros(found[0].loads.shape[1])])
        influences = np.vstack(
            [*(m.influences for m in found), np.zeros(self._responder.redundancy)]
        )
        self._imposed = influences @ self._responder.basis.T
        self._work = np.array([(m.loads.T @ m.influences).ravel() for m in found])

    def _usage(self, trial: Trial, choices: Ints) -> tuple[Floats, Floats]:
        """Work over resistance (design, mechanism), and the resistance."""
        # The particular forces are orthogonal to the basis, so this leaves the redundants.
        redundants = times(trial.forces, self._responder.basis).reshape(len(choices), -1)
        work = trial.scale @ self._constant.T + redundants @ self._work.T
        resistance = np.maximum(self._capacity.T[choices].sum(axis=1), 1e-6)
        return work / resistance, resistance

    def excess(self, trial: Trial, choices: Ints) -> Floats:
        return np.asarray(self._usage(trial, choices)[0].max(axis=1) - 1)

    def rows(self, trial: Trial, batch: Batch, cheapest: Ints) -> Rows:
        usage, resistance = self._usage(trial, cheapest)
        count = min(_MOST_ROWS, len(self))
        chosen = np.sort(np.argpartition(-usage, count - 1, axis=1)[:, :count], axis=1)
        ends = np.cumsum(self._term_count[chosen], axis=1)
        starts, slot = ends - self._term_count[chosen], np.arange(max(ends.max(), 1))
        owner = (starts[:, :, None] <= slot) & (slot < ends[:, :, None])
        term = ((self._first_term[chosen] - starts)[:, :, None] * owner).sum(axis=1) + slot
        term[slot >= ends[:, -1:]] = -1
        imposed = self._imposed[term]
        direct = np.zeros((*term.shape, *self._responder.direct.shape[1:]))
        return Rows(
            terms=Terms(self._loads[term], imposed, np.zeros_like(imposed), direct),
            owner=owner * 1.0,
            constant=self._constant[chosen],
            limit=np.zeros(chosen.shape),
            capacity=self._capacity[chosen[:, :, None], batch.candidate[:, None, :]],
            size=np.take_along_axis(resistance, chosen, axis=1),
        )
