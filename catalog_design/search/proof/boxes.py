"""Boxes of designs: for each group, the candidates that are still open."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from catalog_design.arrays import Bools, Floats, Ints
from catalog_design.search.candidates import Candidates


@dataclass(frozen=True)
class Batch:
    """Boxes side by side, each as a list of candidates (box, item), group after group.

    A short list is padded with its last candidate, which is then not `live`. `first` (box, group)
    is where each group's items begin. No group is empty.
    """

    candidate: Ints
    live: Bools
    group: Ints
    first: Ints

    @classmethod
    def of(cls, candidates: Candidates, masks: Bools) -> "Batch":
        box, chosen = np.divmod(np.flatnonzero(masks), masks.shape[1])
        groups = candidates.group_count
        counts = np.bincount(box * groups + candidates.group[chosen]).reshape(-1, groups)
        totals = counts.sum(axis=1)
        item = np.arange(totals.max())
        starts = np.cumsum(totals) - totals
        candidate = chosen[starts[:, None] + np.minimum(item, totals[:, None] - 1)]
        first = np.cumsum(counts, axis=1) - counts
        return cls(candidate, item < totals[:, None], candidates.group[candidate], first)

    def take(self, boxes: Ints | Bools) -> "Batch":
        return Batch(self.candidate[boxes], self.live[boxes], self.group[boxes], self.first[boxes])

    @cached_property
    def member(self) -> Floats:
        """(box, group, item): one where the item belongs to the group."""
        return (self.group[:, None, :] == np.arange(self.first.shape[1])[:, None]).astype(float)

    @cached_property
    def _slot(self) -> Ints:
        return self.group + self.first.shape[1] * np.arange(len(self.first))[:, None]

    def reduce(self, operation: np.ufunc, values: Floats) -> Floats:
        """From (box, ..., item) to (box, ..., group)."""
        boxes, items = self.candidate.shape
        lines = np.arange(values.size // items).reshape(boxes, -1, 1) * items
        reduced = operation.reduceat(values.ravel(), (lines + self.first[:, None, :]).ravel())
        return np.asarray(reduced.reshape(*values.shape[:-1], -1))

    def spread(self, values: Floats) -> Floats:
        """From (box, group) to (box, item)."""
        return values.ravel()[self._slot]

    def cheapest(self, values: Floats) -> Ints:
        """The candidate (box, group) with the least of the values (box, item)."""
        least = values <= self.spread(self.reduce(np.minimum, values))
        return self.reduce(np.minimum, np.where(least, self.candidate, np.inf)).astype(np.intp)

    def masks(self, kept: Bools, candidate_count: int) -> Bools:
        masks = np.zeros((len(kept), candidate_count), bool)
        masks[np.nonzero(kept)[0], self.candidate[kept]] = True
        return masks


class OpenBoxes:
    """The boxes that may still hold a better design, each with its lower bound."""

    def __init__(self, candidate_count: int) -> None:
        self._candidate_count = candidate_count
        self._bits = np.zeros((0, (candidate_count + 7) // 8), np.uint8)
        self._bounds = np.zeros(0)
        self._count = 0

    def __len__(self) -> int:
        return self._count

    @property
    def bytes(self) -> int:
        return self._count * (self._bits.shape[1] + 8)

    @property
    def bound(self) -> float:
        return float(self._bounds[: self._count].min(initial=math.inf))

    def add(self, masks: Bools, bounds: Floats) -> None:
        end = self._count + len(bounds)
        if end > len(self._bounds):
            self._bits = np.resize(self._bits, (2 * end, self._bits.shape[1]))
            self._bounds = np.resize(self._bounds, 2 * end)
        self._bits[self._count : end] = np.packbits(masks, axis=1)
        self._bounds[self._count : end] = bounds
        self._count = end

    def pop(self, count: int, lowest: bool) -> tuple[Bools, Floats]:
        """Those with the lowest bounds, or else the newest, which keeps the store from growing."""
        count = min(count, self._count)
        rest = self._count - count
        taken = np.arange(rest, self._count)
        if lowest and rest:
            taken = np.sort(np.argpartition(self._bounds[: self._count], count - 1)[:count])
        masks = np.unpackbits(self._bits[taken], axis=1, count=self._candidate_count).view(bool)
        bounds = self._bounds[taken]
        holes, fillers = taken[taken < rest], np.setdiff1d(np.arange(rest, self._count), taken)
        self._bits[holes], self._bounds[holes] = self._bits[fillers], self._bounds[fillers]
        self._count = rest
        return masks, bounds

    def drop_from(self, bound: float) -> None:
        kept = np.flatnonzero(self._bounds[: self._count] < bound)
        self._bits[: len(kept)], self._bounds[: len(kept)] = self._bits[kept], self._bounds[kept]
        self._count = len(kept)
