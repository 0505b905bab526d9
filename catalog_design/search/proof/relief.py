"""How much residual forces can relieve a strut, anywhere in a narrow box of truss designs.

Melan's program lets a buckled bar shed load; the verifier does not. Its residual forces come from
yielding alone, so they are zero where nothing can yield and small far from what does. This encloses
the plastic strains, and strikes out the candidates whose struts fail all the same.
"""

import numpy as np

from catalog_design.arrays import Bools, Floats
from catalog_design.search.proof.boxes import Batch
from catalog_design.search.proof.dense import ForceMethod
from catalog_design.search.proof.enclosure import DemandRange, Enclosure
from catalog_design.search.proof.energy import Extent
from catalog_design.search.proof.rows import Reach

# The verifier's residual forces are exact to far less than this share of a resistance.
_DOUBT = 1e-4
_MOST_YIELDING = 24
_ROUNDS = 20
_DAMPING = 0.7
_PADDING = 0.01
# Wider than this, as the log of the ratio of areas, and the enclosure hardly ever closes.
_NARROW = 0.4


class ReliefFilter:
    def __init__(self, responder: ForceMethod, reach: Reach, brittle: Bools) -> None:
        self._responder, self._reach, self._brittle = responder, reach, brittle
        self._ranges = responder.columns.ranges["shakedown"]

    def narrowed(self, masks: Bools) -> Bools:
        """A group that is left empty shows that the box holds no passing design."""
        candidates = self._responder.capacities.candidates
        batch = Batch.of(candidates, masks)
        logs = np.log(candidates.area[batch.candidate])
        width = batch.reduce(np.maximum, logs) - batch.reduce(np.minimum, logs)
        weight = batch.reduce(np.minimum, candidates.cost[batch.candidate])
        narrow = np.flatnonzero((width**2 * weight).sum(axis=1) <= _NARROW**2 * weight.sum(axis=1))
        if not narrow.size:
            return masks
        batch = batch.take(narrow)
        options = batch.by_group()
        known = Enclosure(self._responder, Extent.of(self._responder, batch), options)
        index = self._reach.offset[:, None] + options[:, self._reach.group]
        fails = self._failing(known, self._reach.values[index], self._brittle[index])
        fails = np.logical_or.reduceat(fails, self._responder.capacities.start[:-1], axis=1)
        masks = masks.copy()
        masks[narrow[np.nonzero(fails)[0]], options[fails]] = False
        return masks

    def _failing(self, known: Enclosure, reach: Floats, brittle: Bools) -> Bools:
        """(box, bearing, option): after shakedown, or on first loading at the worst strut's corner."""
        boxes = list(zip(self._ranges.low, self._ranges.high, strict=True))
        ranges = [known.over(low, high) for low, high in boxes]
        least = np.array([found.least for found in ranges])
        peaks = DemandRange(least.max(axis=0), np.max([found.most for found in ranges], axis=0))
        excess = peaks.least - reach * (1 + _DOUBT)
        fails = excess > _most_relief(known, peaks, reach, brittle)[:, :, None]

        governing = [known.governing(low, high) for low, high in boxes]
        corners, certain = (np.array(part) for part in zip(*governing, strict=True))
        usage = np.where(certain, np.where(brittle, least / reach, 0).min(axis=3), -np.inf)
        box = np.arange(len(reach))
        loading = usage.max(axis=2).argmax(axis=0)
        corners, least = corners[loading, box], least[loading, box]
        corner = corners[box, :, usage[loading, box].argmax(axis=1)][:, :, None]
        shares_it = (corners == corner).all(axis=1) & certain[loading, box]
        alone = known.at(np.broadcast_to(corner, corners.shape))
        relief = np.maximum(_most_relief(known, alone, reach, brittle), 0)
        buckles = least - reach * (1 + _DOUBT) > relief[:, :, None]
        return np.asarray(fails | (buckles & brittle & shares_it[:, :, None]))


def _most_relief(known: Enclosure, demand: DemandRange, reach: Floats, brittle: Bools) -> Floats:
    """(box, bearing); infinite where the plastic strains could not be enclosed.

    The strains of the bearings nearest to yield get an upper and a lower bound, stacked as one
    vector. They are valid if each is at least as wide as all the others imply, and if no other
    bearing can then reach its yield.
    """
    may_exceed = np.where(brittle, -np.inf, demand.most - reach * (1 - _DOUBT)).max(axis=2)
    must_exceed = np.where(brittle, -np.inf, demand.least - reach * (1 + _DOUBT)).min(axis=2)
    lengths = np.linalg.norm(known.normals, axis=2)
    count = min(_MOST_YIELDING, lengths.shape[1])
    nearness = np.divide(
        -may_exceed, lengths, out=np.full(lengths.shape, np.inf), where=lengths > 0
    )
    near = np.argpartition(nearness, count - 1, axis=1)[:, :count]
    box, own = np.arange(len(near))[:, None], np.arange(count)

    theirs = np.take_along_axis(known.adjoint, near[:, None, :], axis=2)
    relief = known.normals @ known.normals[box, near].transpose(0, 2, 1)
    doubt = np.abs(known.adjoint).transpose(0, 2, 1) @ (known.step[:, :, None] * np.abs(theirs))
    overlap = np.abs(theirs.transpose(0, 2, 1) @ (known.curvature[:, :, None] * theirs))
    most, least = relief + doubt, relief - doubt
    gains = np.concatenate([np.maximum(most, 0), np.minimum(most, 0)], axis=2)
    losses = np.concatenate([np.minimum(least, 0), np.maximum(least, 0)], axis=2)

    usable = np.tile(least[box, near, own] > 0, 2)
    diagonal = np.where(usable, np.hstack([least[box, near, own], most[box, near, own]]), 1.0)
    others = np.concatenate([losses[box, near], gains[box, near]], axis=1)
    others *= np.tile(1 - np.eye(count), (2, 2)) / diagonal[:, :, None]
    excess = np.where(usable, np.hstack([may_exceed[box, near], must_exceed[box, near]]), -np.inf)
    outward = np.repeat([1.0, -1.0], count) / diagonal
    sway = np.tile(known.sway[box, near], 2) * outward

    def spill(strains: Floats) -> Floats:
        return np.asarray(
            np.sqrt(strains[:, None, :count] @ overlap @ strains[:, :count, None])[:, 0]
        )

    def implied(strains: Floats, start: Floats) -> Floats:
        return np.clip(
            start - (others @ strains[:, :, None])[..., 0] + sway * spill(strains), 0, 1e30
        )

    padded = excess / diagonal + _PADDING * excess.max(axis=1, initial=0, keepdims=True) * outward
    strains = np.zeros(excess.shape)
    for _ in range(_ROUNDS):
        strains += _DAMPING * (implied(strains, padded) - strains)
    strains = implied(strains, padded)
    holds = ((strains - implied(strains, excess / diagonal)) * outward >= 0).all(axis=1)
    holds &= (strains[:, count:] <= strains[:, :count]).all(axis=1) & (strains < 1e30).all(axis=1)
    rest = known.sway * spill(strains)
    stays_elastic = may_exceed - (losses @ strains[:, :, None])[..., 0] + rest <= 0
    stays_elastic[box, near] |= usable[:, :count]
    holds &= (stays_elastic | (lengths == 0)).all(axis=1)
    return np.where(holds[:, None], (gains @ strains[:, :, None])[..., 0] + rest, np.inf)
