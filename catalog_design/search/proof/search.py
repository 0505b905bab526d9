"""Best-first branch and bound over boxes."""

import numpy as np

from catalog_design.arrays import Bools, Floats, Ints
from catalog_design.search.capacities import Capacities
from catalog_design.search.ledger import Ledger
from catalog_design.search.proof.bounder import branch
from catalog_design.search.proof.boxes import Batch, OpenBoxes
from catalog_design.search.proof.conditions import Conditions

T = dict(leaf=32, batch=128)


class BoxSearch:
    def __init__(self, ledger: Ledger, capacities: Capacities) -> None:
        self._ledger, self._candidates = ledger, capacities.candidates
        self._conditions = Conditions(capacities)
        count = len(self._candidates.sections)
        self._open = OpenBoxes(count)
        self._open.add(np.ones((1, count), bool), np.zeros(1))
        self._lessons = 8
        self.boxes = self.leaves = self.verified = self.rounds = 0

    def run(self, boxes: float) -> None:
        end = self.boxes + boxes
        while not self._ledger.done and self.boxes < end:
            self._round()

    def _round(self) -> None:
        ledger, candidates = self._ledger, self._candidates
        cutoff = ledger.worthwhile
        self.rounds += 1
        masks, bounds = self._open.pop(T["batch"], True)
        if not self._conditions.rules.idle:
            masks = self._conditions.rules.narrowed(masks)
        counts = np.add.reduceat(masks, candidates.start[:-1], axis=1, dtype=np.intp)
        designs = counts.prod(axis=1, dtype=float) * (bounds < cutoff)
        wide = designs > T["leaf"]
        small = (designs > 0) & ~wide
        self.boxes += len(masks)
        if wide.any():
            children = branch(self._conditions, masks[wide], bounds[wide], cutoff)
            self._open.add(children.masks, children.bounds)
            self._learn(children.leanings)
        if small.any():
            choices = _every_design(Batch.of(candidates, masks[small]), counts[small])
            choices = choices[candidates.cost[choices].sum(axis=1) < cutoff]
            self.leaves += len(choices)
            if len(choices) and not self._settle(self._conditions.survivors(choices)):
                return
        if ledger.worthwhile < cutoff:
            self._open.drop_from(ledger.worthwhile)
        ledger.raise_bound(min(self._open.bound, ledger.worthwhile))

    def _learn(self, leanings: Ints) -> None:
        tried = leanings[:: max(1, len(leanings) // self._lessons)][: self._lessons]
        found = int(self._conditions.learn(tried).sum())
        self._lessons = int(np.clip(4 * found, max(1, self._lessons // 2), 32))

    def _settle(self, choices: Ints) -> bool:
        ledger = self._ledger
        costs = self._candidates.cost[choices].sum(axis=1)
        for index in np.argsort(costs, kind="stable"):
            if costs[index] >= ledger.worthwhile:
                break
            if ledger.deadline.expired:
                return False
            if not self._conditions.learn(choices[[index]])[0]:
                self.verified += 1
                ledger.offer(tuple(choices[index].tolist()))
        return True


def _every_design(batch: Batch, counts: Ints) -> Ints:
    totals = counts.prod(axis=1)
    box = np.repeat(np.arange(len(totals)), totals)
    number = np.arange(len(box)) - (np.cumsum(totals) - totals)[box]
    strides = np.cumprod(counts, axis=1) // counts
    digits = number[:, None] // strides[box] % counts[box]
    return batch.candidate[box[:, None], batch.first[box] + digits]
