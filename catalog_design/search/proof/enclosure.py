"""The range of every bar's elastic force over narrow boxes of truss designs."""

from dataclasses import dataclass
from typing import cast

import numpy as np

from catalog_design.arrays import Bools, Floats, Ints
from catalog_design.search.proof.dense import ForceMethod
from catalog_design.search.proof.energy import Extent

# A response this far below the largest is round-off, and so has no certain sign.
_NOISE = 1e-8


@dataclass(frozen=True)
class DemandRange:
    """(box, bearing, option): for each open candidate of the bearing's own group."""

    least: Floats
    most: Floats


class Enclosure:
    """First-order sensitivities at each box's trial design, and a bound on all that is left.

    `normals` (box, bearing, redundant) are the bearings in redundants of unit energy, so their
    products are the force that a unit plastic strain at one takes off another. `adjoint` (box,
    bearing, coordinate) holds each bearing's adjoint forces, and `sway` the root of their
    curvature: the second-order part of a response is at most the product of two such roots.
    """

    def __init__(self, responder: ForceMethod, extent: Extent, options: Ints) -> None:
        self._extent, self._group = extent, responder.capacities.group
        trial = responder.analyse(extent.flexibility, extent.areas)
        unit = np.linalg.inv(np.linalg.cholesky(cast(Floats, trial.solver))).transpose(0, 2, 1)
        self.normals: Floats = responder.influence @ unit
        forces, across = responder.basis @ unit, self.normals.transpose(0, 2, 1)
        self.adjoint: Floats = -self.normals @ forces.transpose(0, 2, 1)
        self.adjoint_size = np.abs(self.adjoint)
        self.lengths: Floats = np.sqrt(np.einsum("bjr,bjr->bj", self.normals, self.normals))
        self.step = extent.step[:, responder.block_of]
        self.curvature = extent.curvature[:, responder.block_of]
        self.sway: Floats = np.sqrt(self.adjoint**2 @ self.curvature[:, :, None])[..., 0]
        self.values = trial.values[:, :, : responder.bearing_count]

        boxes, columns, bearings = self.values.shape
        by_block = trial.forces[:, :, None, :] * responder.in_block.T
        misfits = by_block.reshape(boxes, -1, len(responder.block_of)) @ forces
        self._slopes = -(misfits @ across).reshape(boxes, columns, -1, bearings)
        self._rest = np.sqrt(trial.forces**2 @ self.curvature[:, :, None]) * self.sway[:, None, :]
        if responder.columns.weighs.any():
            self._rest += self._weight_doubt(responder)
        moves = (extent.step[:, None, None, :] @ np.abs(self._slopes))[:, :, 0] + self._rest
        moves += _NOISE * np.abs(self.values).max(axis=(1, 2), keepdims=True)
        self._flips = np.maximum(moves - np.abs(self.values), 0)
        change = responder.blocks.flexibility[0][options] - extent.flexibility[:, :, None]
        self._own_change = change[:, self._group]

    def _weight_doubt(self, responder: ForceMethod) -> Floats:
        """The most that a change of self weight does to each (box, column, bearing)."""
        extent, columns = self._extent, responder.columns
        strained = extent.flexibility[:, None, responder.block_of] * responder.particular
        by_pattern = np.abs(responder.constant.T + strained @ self.adjoint.transpose(0, 2, 1))
        by_pattern += extent.pattern_size(responder)[:, :, None] * self.sway[:, None, :]
        growth = extent.area_step @ columns.weighs.T
        return np.asarray((np.abs(columns.share).T * growth[:, None, :]) @ by_pattern)

    def governing(self, low: Floats, high: Floats) -> tuple[Floats, Bools]:
        """Each bearing's worst corner (box, column, bearing) of a load box at the trial, and
        whether that is its worst corner for every design.
        """
        corners = np.where(self.values > 0, high[:, None], low[:, None])
        return corners, (high - low) @ self._flips == 0

    def at(self, corners: Floats) -> DemandRange:
        """Of each bearing at its own corner."""
        extent, bearing = self._extent, np.arange(len(self._group))
        slope = np.einsum("bcj,bckj->bkj", corners, self._slopes)
        own = slope[:, self._group, bearing]
        slope[:, self._group, bearing] = 0
        soft = slope * (extent.softest - extent.flexibility)[:, :, None]
        stiff = slope * (extent.stiffest - extent.flexibility)[:, :, None]
        doubt = (np.abs(corners) * self._rest).sum(axis=1)
        middle = (corners * self.values).sum(axis=1)[..., None] + own[..., None] * self._own_change
        return DemandRange(
            least=middle + (np.minimum(soft, stiff).sum(axis=1) - doubt)[..., None],
            most=middle + (np.maximum(soft, stiff).sum(axis=1) + doubt)[..., None],
        )

    def over(self, low: Floats, high: Floats) -> DemandRange:
        """Of each bearing's largest demand over a load box."""
        found = self.at(self.governing(low, high)[0])
        return DemandRange(found.least, found.most + ((high - low) @ self._flips)[..., None])
