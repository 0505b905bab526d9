"""How much residual forces can relieve a strut, anywhere in a narrow box of truss designs.

Melan's program lets a buckled bar shed load; the verifier does not. Its residual forces come from
yielding alone, so they are zero where nothing can yield and small far from what does. This strikes
out the candidates whose struts fail even with the most relief that they can get.
"""

import numpy as np

from catalog_design.arrays import Bools, Floats
from catalog_design.model import LimitState
from catalog_design.search.proof.boxes import Batch
from catalog_design.search.proof.dense import ForceMethod
from catalog_design.search.proof.enclosure import DemandRange, Enclosure
from catalog_design.search.proof.energy import Extent
from catalog_design.search.proof.rows import Reach
from catalog_design.search.proof.strains import most_relief

# The verifier's residual forces are exact to far less than this share of a resistance.
_DOUBT = 1e-4
# Wider than this, as the log of the ratio of areas, and the enclosure hardly ever closes.
_NARROW = 0.3


class ReliefFilter:
    def __init__(self, responder: ForceMethod, state: LimitState, brittle: Bools) -> None:
        self._responder, self._reach, self._brittle = responder, Reach(responder, state), brittle
        self._ranges = responder.columns.ranges[state]
        # A collapse row checks every corner on its own; shakedown only a failing strut's worst.
        self._every_corner = state == "collapse"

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
        """(box, bearing, option): at the worst strut's first loading, or after shakedown."""
        loadings = list(zip(self._ranges.low, self._ranges.high, strict=True))
        ranges = [known.over(low, high) for low, high in loadings]
        least = np.array([found.least for found in ranges])
        excess = np.where(brittle, least - reach * (1 + _DOUBT), -np.inf)

        governing = [known.governing(low, high) for low, high in loadings]
        corners, certain = (np.array(part) for part in zip(*governing, strict=True))
        certain |= self._every_corner
        usage = np.where(certain, np.where(brittle, least / reach, 0).min(axis=3), -np.inf)
        box, loading = np.arange(len(reach)), usage.max(axis=2).argmax(axis=0)
        corners, at_corner = corners[loading, box], excess[loading, box]
        corner = corners[box, :, usage[loading, box].argmax(axis=1)][:, :, None]
        alone = known.at(np.broadcast_to(corner, corners.shape))
        if self._every_corner:
            at_corner = np.where(brittle, alone.least - reach * (1 + _DOUBT), -np.inf)
        else:
            at_corner[~((corners == corner).all(axis=1) & certain[loading, box])] = -np.inf
        relief = _relief(known, alone, reach, brittle, (at_corner > 0).any(axis=(1, 2)))
        fails = at_corner > np.maximum(relief, 0)
        if self._every_corner:
            return np.asarray(fails)

        peaks = DemandRange(least.max(axis=0), np.max([found.most for found in ranges], axis=0))
        asked = (excess > 0).any(axis=(0, 2, 3)) & ~fails.all(axis=2).any(axis=1)
        return np.asarray(
            fails | (excess.max(axis=0) > _relief(known, peaks, reach, brittle, asked))
        )


def _relief(
    known: Enclosure, demand: DemandRange, reach: Floats, brittle: Bools, asked: Bools
) -> Floats:
    """With a last axis for the options. A bearing must yield only if it does with every one."""
    may_exceed = np.where(brittle, -np.inf, demand.most - reach * (1 - _DOUBT)).max(axis=2)
    must_exceed = np.where(brittle, -np.inf, demand.least - reach * (1 + _DOUBT)).min(axis=2)
    return most_relief(known, may_exceed, must_exceed, asked)[:, :, None]
