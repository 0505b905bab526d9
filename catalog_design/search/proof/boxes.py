"""Boxes of designs: for each group, the candidates that are still open."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from catalog_design.arrays import Bools, Floats, Ints
from catalog_design.search.candidates import Candidates


@dataclass(frozen=True)
class Boxes:
    """`masks` (box, candidate) with a lower bound on the cost of each box's passing designs.

    `hints` (box, block) are the flexibilities that the parent's relaxation leant to, and `trust`
    (box, 1) is how far the trial should move towards them from the middle, on a log scale.
    """

    masks: Bools
    bounds: Floats
    hints: Floats
    trust: Floats

    @classmethod
    def unbounded(cls, masks: Bools, block_count: int) -> "Boxes":
        count = len(masks)
        return cls(masks, np.zeros(count), np.ones((count, block_count)), np.zeros((count, 1)))

    def __len__(self) -> int:
        return len(self.bounds)

    def take(self, rows: Ints | Bools) -> "Boxes":
        return Boxes(self.masks[rows], self.bounds[rows], self.hints[rows], self.trust[rows])

    def narrowed(self, masks: Bools, candidates: Candidates) -> "Boxes":
        """With fewer candidates, and without the boxes in which that empties a group."""
        filled = np.logical_or.reduceat(masks, candidates.start[:-1], axis=1).all(axis=1)
        return replace(self, masks=masks).take(np.flatnonzero(filled))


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
        return np.asarray(
            (self.group[:, None, :] == np.arange(self.first.shape[1])[:, None]).astype(float)
        )

    @cached_property
    def _slot(self) -> Ints:
        return np.asarray(self.group + self.first.shape[1] * np.arange(len(self.first))[:, None])

    def reduce(self, operation: np.ufunc, values: Floats) -> Floats:
        """From (box, ..., item) to (box, ..., group)."""
        boxes, items = self.candidate.shape
        lines = np.arange(values.size // items).reshape(boxes, -1, 1) * items
        reduced = operation.reduceat(values.ravel(), (lines + self.first[:, None, :]).ravel())
        return np.asarray(reduced.reshape(*values.shape[:-1], -1))

    def count(self, kept: Bools) -> Floats:
        """How many items each (box, group) keeps."""
        return self.reduce(np.add, kept.astype(float))

    def filled(self, kept: Bools) -> Bools:
        """Whether each box keeps an item of every group."""
        return np.asarray((self.count(kept) > 0).all(axis=1))

    def spread(self, values: Floats) -> Floats:
        """From (box, group) to (box, item)."""
        return values.ravel()[self._slot]

    def cheapest(self, values: Floats) -> Ints:
        """The candidate (box, group) with the least of the values (box, item)."""
        least = values <= self.spread(self.reduce(np.minimum, values))
        return self.reduce(np.minimum, np.where(least, self.candidate, np.inf)).astype(np.intp)

    def by_group(self) -> Ints:
        """The candidates as (box, group, option); a short list repeats its last."""
        ends = np.column_stack([self.first[:, 1:], self.live.sum(axis=1)])
        item = self.first[:, :, None] + np.arange((ends - self.first).max())
        box = np.arange(len(ends))[:, None, None]
        return np.asarray(self.candidate[box, np.minimum(item, ends[:, :, None] - 1)])

    def masks(self, kept: Bools, candidate_count: int) -> Bools:
        masks = np.zeros((len(kept), candidate_count), bool)
        masks[np.nonzero(kept)[0], self.candidate[kept]] = True
        return masks


class OpenBoxes:
    """The boxes that may still hold a better design, with their masks packed into bits."""

    def __init__(self, first: Boxes) -> None:
        self._candidate_count = first.masks.shape[1]
        fields = [
            ("bits", np.uint8, ((self._candidate_count + 7) // 8,)),
            ("bound", np.float64),
            ("hints", np.float32, first.hints.shape[1:]),
            ("trust", np.float32, (1,)),
        ]
        self._store = np.zeros(0, fields)
        self._count = 0
        self.add(first)

    @property
    def bytes(self) -> int:
        return self._count * self._store.itemsize

    @property
    def bound(self) -> float:
        return float(self._store["bound"][: self._count].min(initial=math.inf))

    def add(self, boxes: Boxes) -> None:
        end = self._count + len(boxes)
        if end > len(self._store):
            self._store = np.concatenate([self._store, np.zeros(end, self._store.dtype)])
        added = self._store[self._count : end]
        added["bits"] = np.packbits(boxes.masks, axis=1)
        added["bound"], added["hints"], added["trust"] = boxes.bounds, boxes.hints, boxes.trust
        self._count = end

    def pop(self, count: int, lowest: bool) -> Boxes:
        """Those with the lowest bounds, or else the newest, which keeps the store from growing."""
        rest = max(self._count - count, 0)
        last = taken = np.arange(rest, self._count)
        if lowest and rest:
            taken = np.sort(np.argpartition(self._store["bound"][: self._count], count - 1)[:count])
        popped = self._store[taken]
        self._store[taken[taken < rest]] = self._store[np.setdiff1d(last, taken)]
        self._count = rest
        masks = np.unpackbits(popped["bits"], axis=1, count=self._candidate_count).view(bool)
        bounds, hints, trust = (
            popped[field].astype(float) for field in ("bound", "hints", "trust")
        )
        return Boxes(masks, bounds, hints, trust)

    def drop_from(self, bound: float) -> None:
        kept = np.flatnonzero(self._store["bound"][: self._count] < bound)
        self._store[: len(kept)] = self._store[kept]
        self._count = len(kept)
