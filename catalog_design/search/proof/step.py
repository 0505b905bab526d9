"""One step of the box search on a few boxes. It changes nothing, so steps can run side by side."""

from dataclasses import dataclass

import numpy as np

from catalog_design.arrays import Bools, Ints
from catalog_design.search.candidates import Candidates
from catalog_design.search.proof.bounder import Bounds, bound_boxes
from catalog_design.search.proof.boxes import Batch, Boxes
from catalog_design.search.proof.conditions import Conditions
from catalog_design.search.proof.splitting import split

# A box with no more designs than this is cheaper to look through than to bound.
_FEW_DESIGNS = 32


@dataclass(frozen=True)
class Step:
    """Every design of the boxes that may pass below the cutoff is in `children` or in `designs`.

    `leanings` are designs that the relaxations came near, and are good places to learn from.
    """

    children: Boxes
    designs: Ints
    leanings: Ints


def take_step(conditions: Conditions, boxes: Boxes, cutoff: float) -> Step:
    responder = conditions.responder
    candidates = responder.capacities.candidates
    boxes = boxes.narrowed(conditions.buildable(boxes.masks), candidates)
    log_count = np.log(_option_counts(candidates, boxes.masks)).sum(axis=1)
    few = log_count <= np.log(min(_FEW_DESIGNS, responder.batch_size) + 0.5)
    designs = _every_design(candidates, boxes.masks[few])
    designs = conditions.survivors(designs[candidates.cost[designs].sum(axis=1) < cutoff])
    boxes = boxes.take(~few)
    if len(boxes):
        batch = Batch.of(candidates, boxes.masks)
        bounds = bound_boxes(conditions, batch, boxes, cutoff)
        left = batch.filled(bounds.live)
        if left.any():
            bounds = Bounds(*(part[left] for part in vars(bounds).values()))
            children, leanings = split(responder, batch.take(left), bounds, boxes.bounds[left])
            return Step(children.take(children.bounds < cutoff), designs, leanings)
    return Step(boxes.take(np.zeros(len(boxes), bool)), designs, designs[:0])


def _option_counts(candidates: Candidates, masks: Bools) -> Ints:
    return np.asarray(np.add.reduceat(masks, candidates.start[:-1], axis=1, dtype=np.intp))


def _every_design(candidates: Candidates, masks: Bools) -> Ints:
    if not len(masks):
        return np.zeros((0, candidates.group_count), np.intp)
    batch, counts = Batch.of(candidates, masks), _option_counts(candidates, masks)
    totals = counts.prod(axis=1)
    box = np.repeat(np.arange(len(totals)), totals)
    number = np.arange(len(box)) - (np.cumsum(totals) - totals)[box]
    digits = number[:, None] // (np.cumprod(counts, axis=1) // counts)[box] % counts[box]
    return np.asarray(batch.candidate[box[:, None], batch.first[box] + digits])
