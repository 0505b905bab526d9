"""The few conditions that matter most in each box."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from catalog_design.arrays import Floats, Ints
from catalog_design.model import LimitState
from catalog_design.search.proof.boxes import Batch
from catalog_design.search.proof.energy import Terms
from catalog_design.search.proof.responder import Responder, Trial
from catalog_design.search.proof.tables import LoadRanges

_MOST_BEARING_ROWS = 10
_MOST_PROBE_ROWS = 3


@dataclass(frozen=True)
class Rows:
    """sum of terms + constant @ pattern sizes <= limit + sum of the chosen items' capacity.

    `owner` (box, row, term) is one where a term belongs to a row; `capacity` is (box, row, item).
    `size` is a typical value of each row.
    """

    terms: Terms
    owner: Floats
    constant: Floats
    limit: Floats
    capacity: Floats
    size: Floats

    @classmethod
    def join(cls, parts: Sequence["Rows"]) -> "Rows":
        if len(parts) == 1:
            return parts[0]
        ends = np.cumsum([(0, 0), *(part.owner.shape[1:] for part in parts)], axis=0)
        owner = np.zeros((len(parts[0].owner), *ends[-1]))
        for part, start, end in zip(parts, ends[:-1], ends[1:], strict=True):
            owner[:, start[0] : end[0], start[1] : end[1]] = part.owner
        terms = zip(*(vars(part.terms).values() for part in parts), strict=True)
        rest = zip(*((p.constant, p.limit, p.capacity, p.size) for p in parts), strict=True)
        joined = Terms(*(np.concatenate(arrays, axis=1) for arrays in terms))
        return cls(joined, owner, *(np.concatenate(arrays, axis=1) for arrays in rest))


class Reach:
    """The reach of any bearing with any of its group's candidates, widened by the allowance."""

    def __init__(self, responder: Responder, state: LimitState) -> None:
        capacities = responder.capacities
        tables, first = capacities.reach(state), capacities.candidates.start[:-1]
        self.values = np.concatenate([table.ravel() for table in tables]) * capacities.allowance
        lengths = np.diff(capacities.candidates.start)[capacities.group]
        self.offset = np.cumsum(lengths) - lengths - first[capacities.group]
        self.group = capacities.group
        self.largest = np.concatenate([table.max(axis=1, initial=1e-300) for table in tables])

    def of(self, bearings: Ints, candidates: Ints) -> Floats:
        return np.asarray(self.values[self.offset[bearings] + candidates])

    def at(self, choices: Ints, bearings: Ints | None = None) -> Floats:
        """(design, bearing), for designs (design, group)."""
        bearings = np.arange(len(self.group)) if bearings is None else bearings
        return self.of(bearings, choices[:, self.group[bearings]])

    def of_items(self, bearings: Ints, batch: Batch) -> Floats:
        """(box, row, item) for bearings (box, row); zero for the items of other groups."""
        own = self.group[bearings][:, :, None] == batch.group[:, None, :]
        index = self.offset[bearings][:, :, None] + batch.candidate[:, None, :]
        return np.asarray(self.values[index * own] * own)


class ElasticRows:
    """Conditions on the elastic response alone: displacements, every bearing of an elastic row,
    and in any row the bearings that no residual force can reach.
    """

    def __init__(self, responder: Responder, state: LimitState, samples: Trial) -> None:
        self._responder = responder
        self._ranges: LoadRanges = responder.columns.ranges[state]
        capacities, count = responder.capacities, responder.bearing_count
        self._reach = None if state == "serviceability" else Reach(responder, state)
        if self._reach is None:
            observables = count + np.arange(len(responder.limits))
            keys = responder.limits[:, None]
        else:
            observables = np.flatnonzero(
                responder.determinate | ~np.bool_(responder.columns.yields_in(state))
            )
            ends = np.array([capacities.candidates.start[:-1], capacities.candidates.start[1:] - 1])
            keys = np.vstack([capacities.group[observables], self._reach.at(ends, observables)]).T
        peaks = self._ranges.upper(samples.values[:, :, observables]).max(axis=1).T
        self.observables = observables[_distinct(np.hstack([keys, peaks]))]
        self._typical = max(float(np.abs(peaks).max(initial=0)), 1e-300)

    def _limits(self, choices: Ints) -> tuple[Floats, Floats]:
        """The observables' limits (design, observable), and sizes to measure an excess by."""
        if self._reach is not None:
            limits = self._reach.at(choices, self.observables)
            return limits, np.maximum(limits, 1e-3 * self._reach.largest[self.observables])
        responder = self._responder
        limits = responder.limits[self.observables - responder.bearing_count]
        sizes = np.where(limits > 0, limits, 1e-3 * self._typical)
        shape = (len(choices), len(limits))
        limits = limits * responder.capacities.allowance
        return np.broadcast_to(limits, shape), np.broadcast_to(sizes, shape)

    def excess(self, trial: Trial, choices: Ints) -> Floats:
        """Of each design's worst condition."""
        limits, sizes = self._limits(choices)
        peaks = self._ranges.upper(trial.values[:, :, self.observables]).max(axis=1)
        return np.asarray(((peaks - limits) / sizes).max(axis=1))

    def rows(self, trial: Trial, batch: Batch, cheapest: Ints) -> Rows:
        """Those that the box's cheapest candidates would break most at the trial's forces."""
        responder, values = self._responder, trial.values[:, :, self.observables]
        upper = self._ranges.upper(values)
        limits, sizes = self._limits(cheapest)
        chosen = self._worst((upper.max(axis=1) - limits) / sizes)
        box, observables = np.arange(len(chosen))[:, None], self.observables[chosen]
        load = self._ranges.corner(upper[box, :, chosen].argmax(axis=2), values[box, :, chosen])
        direct = np.zeros((*chosen.shape, *responder.direct.shape[1:]))
        constant = np.zeros((*chosen.shape, trial.scale.shape[1]))
        if self._reach is None:
            direct = responder.direct[observables - responder.bearing_count]
            limit = limits[box, chosen]
            capacity = np.zeros((*chosen.shape, batch.group.shape[1]))
        else:
            constant = responder.constant[observables] * (load @ responder.columns.share.T)
            limit, capacity = np.zeros(chosen.shape), self._reach.of_items(observables, batch)
        owner = np.broadcast_to(np.eye(chosen.shape[1]), (*chosen.shape, chosen.shape[1]))
        terms = Terms(load, *responder.sources(observables), direct)
        return Rows(terms, owner, constant, limit, capacity, sizes[box, chosen])

    def _worst(self, excess: Floats) -> Ints:
        """The worst displacements; or the worst bearing of each of the worst groups."""
        if self._reach is None:
            return np.argsort(-excess, axis=1)[:, :_MOST_PROBE_ROWS]
        edges = np.flatnonzero(np.diff(self._reach.group[self.observables], prepend=-1, append=-1))
        return worst_of_groups(excess, edges, _MOST_BEARING_ROWS)


def worst_of_groups(excess: Floats, edges: Ints, count: int) -> Ints:
    """(box, row): the worst bearing of each of the worst groups, which lie between the edges."""
    worst = np.column_stack(
        [start + excess[:, start:end].argmax(axis=1) for start, end in pairwise(edges)]
    )
    order = np.argsort(-np.take_along_axis(excess, worst, axis=1), axis=1)
    return np.take_along_axis(worst, order[:, :count], axis=1)


def _distinct(keys: Floats) -> Ints:
    """One of each set of rows that symmetry makes equal. Leaving a condition out is always safe."""
    if not len(keys):
        return np.zeros(0, np.intp)
    rounded = np.round(keys / np.maximum(np.abs(keys).max(axis=0), 1e-300), 9)
    return np.sort(np.unique(rounded, axis=0, return_index=True)[1])
