"""Split boxes where that should raise their bounds most. Any split is valid."""

import numpy as np

from catalog_design.arrays import Bools, Floats, Ints
from catalog_design.search.proof.bounder import Bounds
from catalog_design.search.proof.boxes import Batch, Boxes
from catalog_design.search.proof.responder import Responder

# Weights in the choice of the block to split, beside the priced second-order loss at one.
_HIDDEN_WEIGHT = 1.0
_WIDTH_WEIGHT = 0.15
_BLUR_WEIGHT = 0.5
# A box whose squared widths fall below this share gains more from new rows than from a split.
_SHRUNK = 0.55
_TRUST = 0.32, 0.58


def split(
    responder: Responder, batch: Batch, bounds: Bounds, parents: Floats
) -> tuple[Boxes, Ints]:
    """The children, and the design (parent, group) that each relaxation leans to.

    Every group must have a live item. `parents` are the boxes' earlier bounds.
    """
    candidates, live = responder.capacities.candidates, bounds.live
    logs = np.log(responder.blocks.of_items(batch.candidate))
    own, lower = _halves(batch, bounds, candidates.cost[batch.candidate], logs)
    sides = live & (lower | ~own), live & (~lower | ~own)
    floors = [batch.reduce(np.minimum, np.where(side, bounds.floor, np.inf)) for side in sides]
    hints = np.exp(batch.reduce(np.add, logs * bounds.share[:, None])).reshape(len(live), -1)
    children = Boxes(
        masks=np.concatenate([batch.masks(side, len(candidates.sections)) for side in sides]),
        bounds=np.maximum(np.concatenate(floors).max(axis=1), np.tile(parents, 2)),
        hints=np.tile(hints, (2, 1)),
        trust=np.tile(_trust(bounds), (2, 1)),
    )
    return children, batch.cheapest(np.where(live, -bounds.share, np.inf))


def _trust(bounds: Bounds) -> Floats:
    """A displacement's bound is nearly convex, and tightest about the relaxed solution. That of a
    force is not, and is tightest about the middle of the box.
    """
    total = np.maximum(bounds.price.sum(axis=1, keepdims=True), 1e-300)
    share = (bounds.price * bounds.of_displacement).sum(axis=1, keepdims=True) / total
    return np.asarray(_TRUST[0] + (_TRUST[1] - _TRUST[0]) * share)


def _halves(batch: Batch, bounds: Bounds, cost: Floats, logs: Floats) -> tuple[Bools, Bools]:
    """The items of the group to split, and those below the geometric mean of its range."""
    live, (boxes, groups) = bounds.live, batch.first.shape
    low = batch.reduce(np.minimum, np.where(live[:, None], logs, np.inf))
    high = batch.reduce(np.maximum, np.where(live[:, None], logs, -np.inf))
    before = batch.reduce(np.maximum, logs) - batch.reduce(np.minimum, logs)
    score = _scores(batch, bounds, cost, high - low, before)
    several = batch.count(live) > 1
    best = np.where(several[:, None], score, -1.0).reshape(boxes, -1).argmax(axis=1)
    box, (kind, group) = np.arange(boxes), np.divmod(best, groups)
    own = batch.group == group[:, None]
    lower = logs[box, kind] <= ((low + high)[box, kind, group] / 2)[:, None]
    # Candidates of one stiffness are told apart by their place in the list.
    alike = ~(live & own & ~lower).any(axis=1)
    rank = np.cumsum(live & own, axis=1)
    lower = np.where(alike[:, None], 2 * rank <= rank[:, -1:] + 1, lower)
    shrunk = ((high - low) ** 2).sum(axis=(1, 2)) < _SHRUNK * (before**2).sum(axis=(1, 2))
    return own, lower | shrunk[:, None]


def _scores(batch: Batch, bounds: Bounds, cost: Floats, width: Floats, before: Floats) -> Floats:
    """What each block (box, kind, group) costs the bound: by its second-order loss in the rows
    that are priced or would be without it, by what it hides of the struts, by a torn relaxation,
    and by its sheer width.
    """
    mean = batch.reduce(np.add, bounds.share * cost)
    mean = np.maximum(mean, batch.reduce(np.minimum, cost))
    torn = batch.reduce(np.add, bounds.share * np.abs(cost - batch.spread(mean)))
    hidden = np.clip(1 - bounds.slack / np.maximum(bounds.loss.sum(axis=2), 1e-12), 0, 1)
    price = bounds.price + _HIDDEN_WEIGHT * hidden * mean.mean(axis=1, keepdims=True)
    loss = (price[:, None, :] @ bounds.loss).reshape(width.shape)
    loss += _BLUR_WEIGHT * bounds.blur.reshape(width.shape) * mean.sum(axis=1)[:, None, None]
    loss *= (width / np.maximum(before, 1e-12)) ** 2
    return np.asarray(loss + torn[:, None] * (width > 0) + _WIDTH_WEIGHT * mean[:, None] * width)
