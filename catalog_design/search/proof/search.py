"""Best-first branch and bound over boxes of candidates."""

from concurrent.futures import Executor
from contextlib import suppress

import numpy as np

from catalog_design.arrays import Ints
from catalog_design.model import InputError
from catalog_design.search.capacities import Capacities
from catalog_design.search.ledger import Ledger
from catalog_design.search.proof.boxes import Boxes, OpenBoxes
from catalog_design.search.proof.conditions import Conditions
from catalog_design.search.proof.dense import ForceMethod
from catalog_design.search.proof.step import Step, take_step
from catalog_design.solvers.deadline import enforced

_STEPS_A_ROUND = 4
# Groups times open candidates, summed over a step's boxes: its arrays are a few times this size.
_MOST_ENTRIES = 400_000
_MOST_ROOT_ENTRIES = 5_000_000
_MOST_STORED_BYTES = 400e6
_MOST_LESSONS = 8
_TRIES_A_LESSON = 6
# In units of work, where one is a box of a small truss.
_VERIFYING = 10
# Looking for mechanisms may take this much work, and this share of the work on boxes.
_FIRST_LEARNING, _LEARNING_SHARE = 100, 0.1


def is_searchable(capacities: Capacities) -> bool:
    """With hundreds of groups the boxes are too large to handle, and far too many."""
    candidates = capacities.candidates
    probed = len(candidates.structure.probes.labels) * candidates.structure.patterns.count
    return candidates.group_count * max(len(candidates.sections), probed) <= _MOST_ROOT_ENTRIES


class BoxSearch:
    """Which boxes go together, and in what order results count, never depends on the clock or on
    the number of threads. So a search that finishes always finds the same design.
    """

    def __init__(self, ledger: Ledger, capacities: Capacities, threads: Executor | None) -> None:
        self._ledger, self._candidates, self._threads = ledger, capacities.candidates, threads
        self._conditions = Conditions(capacities)
        everything = np.ones((1, len(self._candidates.sections)), bool)
        self._open = OpenBoxes(Boxes.unbounded(everything, self._conditions.responder.blocks.count))
        self._lessons = _MOST_LESSONS
        self._cutoff = np.inf
        self._failures = self._patience = 0
        self.work = 0.0

    @property
    def bound(self) -> float:
        """Of the boxes alone."""
        return self._open.bound

    @property
    def has_mechanisms(self) -> bool:
        return isinstance(self._conditions.responder, ForceMethod)

    def run(self, work: float) -> None:
        """Go on for about this much more work, or until the ledger is done."""
        end = self.work + work
        while not self._ledger.done and self.work < end:
            self._round()

    def _round(self) -> None:
        """The bound is raised only after a whole round, when no box is in flight."""
        ledger, size = self._ledger, self._conditions.responder.batch_size
        if ledger.worthwhile < self._cutoff:
            self._cutoff = ledger.worthwhile
            self._open.drop_from(self._cutoff)
        boxes = self._open.pop(_STEPS_A_ROUND * size, lowest=self._open.bytes < _MOST_STORED_BYTES)
        parts = self._parts(boxes, size)
        each = map if self._threads is None or len(parts) < 2 else self._threads.map
        steps = [step for step in each(self._step, parts) if step is not None]
        if len(steps) < len(parts):
            return
        if steps:
            for step in steps:
                self._open.add(step.children)
            if not self._settle(np.concatenate([step.designs for step in steps])):
                return
            self._learn(np.concatenate([step.leanings for step in steps]))
        self.work += 5 + len(boxes) * self._conditions.responder.effort
        ledger.raise_bound(min(self._open.bound, self._cutoff))

    def _parts(self, boxes: Boxes, size: int) -> list[Boxes]:
        """Boxes of like length go together, since a step pads them all to the longest."""
        lengths = boxes.masks.sum(axis=1)
        order, parts = np.argsort(-lengths, kind="stable"), []
        while order.size:
            fitting = _MOST_ENTRIES // (int(lengths[order[0]]) * self._candidates.group_count)
            count = max(1, min(size, fitting))
            parts.append(boxes.take(order[:count]))
            order = order[count:]
        return parts

    def _step(self, boxes: Boxes) -> Step | None:
        """None if time ran out. The threads of the pool have no deadline but this one."""
        if not self._ledger.out_of_time:
            with enforced(self._ledger.deadline):
                return take_step(self._conditions, boxes, self._cutoff)
        return None

    def _settle(self, designs: Ints) -> bool:
        """Verify the designs that are still worth it. False if time ran out first."""
        ledger, costs = self._ledger, self._candidates.cost[designs].sum(axis=1)
        for index in np.argsort(costs, kind="stable"):
            if costs[index] >= ledger.worthwhile:
                break
            if ledger.out_of_time:
                return False
            conditions, design = self._conditions, designs[index]
            if not (conditions.is_cut_off(design) or conditions.learn(design[None], tries=1)[0]):
                self.work += _VERIFYING * conditions.responder.effort
                if not ledger.offer(tuple(design.tolist())):
                    self._seek_cuts(design)
        return True

    def _seek_cuts(self, design: Ints) -> None:
        """Ever more rarely while the designs that fail show none."""
        self._failures += 1
        if self._failures > self._patience:
            # A design that cannot be analysed has no lesson, and the ledger knows of it.
            with suppress(InputError):
                found = self._conditions.cuts.learn(design, self._ledger.governing_boxes)
                self._failures, self._patience = 0, 0 if found else self._patience + 1

    def _learn(self, leanings: Ints) -> None:
        """Look for mechanisms at a few designs; at fewer, the less that has lately turned up."""
        found, allowed = 0, _FIRST_LEARNING + _LEARNING_SHARE * self.work
        for design in leanings[:: max(1, len(leanings) // self._lessons)][: self._lessons]:
            if self._conditions.learning_work <= allowed and not self._ledger.out_of_time:
                found += self._conditions.learn(design[None], _TRIES_A_LESSON)[1]
        self._lessons = int(np.clip(found, max(1, self._lessons // 2), _MOST_LESSONS))
