"""The range of every bar's force over narrow boxes of truss designs."""

from copy import copy
from dataclasses import dataclass, replace

import numpy as np

from catalog_design.arrays import Bools, Floats, Ints
from catalog_design.search.proof.dense import ForceMethod
from catalog_design.search.proof.energy import Extent
from catalog_design.search.proof.responder import Trial, applied
from catalog_design.search.proof.tables import LoadRanges

# A response this far below the largest is round-off, and so has no certain sign.
_NOISE = 1e-8


@dataclass(frozen=True)
class Demands:
    """With d the change of flexibility from the trial's, each (box, bearing) lies between

    value + d @ slope - below   and   value + d @ slope + above

    where `slope` is by box, group and bearing.
    """

    value: Floats
    slope: Floats
    below: Floats
    above: Floats

    def take(self, boxes: Ints) -> "Demands":
        return Demands(*(part[boxes] for part in vars(self).values()))


class Enclosure:
    """First-order sensitivities at each box's trial design, and a bound on all that is left.

    `normals` (box, bearing, redundant) are the bearings in redundants of unit energy, so their
    products are the force that a unit plastic strain at one takes off another. `adjoint` (box,
    bearing, coordinate) holds each bearing's adjoint forces, and `sway` the root of their
    curvature: the second-order part of a response is at most the product of two such roots.
    `change` (box, option, group) is d for each of the candidates `options`.
    """

    def __init__(self, responder: ForceMethod, extent: Extent, options: Ints) -> None:
        self.responder, self.flexibility, self.step = responder, extent.flexibility, extent.step
        trial = responder.analyse(extent.flexibility, extent.areas)
        unit = responder.unit_redundants(trial)
        self.normals: Floats = responder.influence @ unit
        states = responder.basis @ unit
        self.adjoint: Floats = self.normals @ -states.transpose(0, 2, 1)
        self.lengths: Floats = np.sqrt(np.einsum("bjr,bjr->bj", self.normals, self.normals))
        self.curvature = extent.curvature[:, responder.block_of]
        self.sway: Floats = np.sqrt(applied(self.adjoint**2, self.curvature))
        self.values = trial.values[:, :, : responder.bearing_count]
        self.change = responder.blocks.flexibility[0][options] - extent.flexibility[:, None]

        boxes, columns, bearings = self.values.shape
        by_block = trial.forces[:, :, None, :] * responder.in_block.T
        misfits = by_block.reshape(boxes, -1, len(responder.block_of)) @ states
        slopes = -misfits @ self.normals.transpose(0, 2, 1)
        self._slopes = slopes.reshape(boxes, columns, -1, bearings)
        misfits = misfits.reshape(*self._slopes.shape[:3], -1)
        self._rest = self._load_sway(extent, trial, misfits) * self.sway[:, None, :]
        if responder.columns.weighs.any():
            self._rest += self._weight_doubt(extent)
        moves = (extent.step[:, None, None, :] @ np.abs(self._slopes))[:, :, 0] + self._rest
        moves += _NOISE * np.abs(self.values).max(axis=(1, 2), keepdims=True)
        self._flips = np.maximum(moves - np.abs(self.values), 0)

    def _load_sway(self, extent: Extent, trial: Trial, misfits: Floats) -> Floats:
        """(box, column, 1): the lesser of two bounds on the root of the energy of the misfit that
        a change of design causes. `misfits` are those of a unit change, by column and block.
        """
        stepped = misfits * extent.step[:, None, :, None]
        at_trial = np.abs(stepped @ stepped.transpose(0, 1, 3, 2)).sum(axis=(2, 3))
        stiffening = (extent.flexibility / extent.stiffest).max(axis=1, keepdims=True)
        unrelieved = trial.forces**2 @ self.curvature[:, :, None]
        return np.asarray(np.sqrt(np.minimum((stiffening * at_trial)[..., None], unrelieved)))

    def _weight_doubt(self, extent: Extent) -> Floats:
        """The most that a change of self weight does to each (box, column, bearing)."""
        responder, columns = self.responder, self.responder.columns
        strained = extent.flexibility[:, None, responder.block_of] * responder.particular
        by_pattern = np.abs(responder.constant.T + strained @ self.adjoint.transpose(0, 2, 1))
        by_pattern += extent.pattern_size(responder)[:, :, None] * self.sway[:, None, :]
        growth = extent.area_step @ columns.weighs.T
        return np.asarray((np.abs(columns.share).T * growth[:, None, :]) @ by_pattern)

    def take(self, boxes: Ints) -> "Enclosure":
        some = copy(self)
        for name, array in vars(self).items():
            if name != "responder":
                setattr(some, name, array[boxes])
        return some

    def governing(self, low: Floats, high: Floats) -> tuple[Floats, Bools]:
        """Each bearing's worst corner (box, column, bearing) of a load box at the trial, and
        whether that is its worst corner for every design.
        """
        corners = np.where(self.values > 0, high[:, None], low[:, None])
        return corners, (high - low) @ self._flips == 0

    def at(self, corners: Floats) -> Demands:
        """Of each bearing at its own corner."""
        doubt = np.einsum("bcj,bcj->bj", np.abs(corners), self._rest)
        value = np.einsum("bcj,bcj->bj", corners, self.values)
        return Demands(value, np.einsum("bcj,bckj->bkj", corners, self._slopes), doubt, doubt)

    def over(self, ranges: LoadRanges) -> Demands:
        """Of each bearing's largest demand. It follows the load box that leads at the trial."""
        lead = ranges.upper(self.values).argmax(axis=1)
        high, low = (end[lead].transpose(0, 2, 1) for end in (ranges.high, ranges.low))
        found = self.at(np.where(self.values > 0, high, low))
        above = np.zeros(found.above.shape)
        for low, high in zip(ranges.low, ranges.high, strict=True):
            other = found if len(ranges.low) == 1 else self.at(self.governing(low, high)[0])
            gain = other.value - found.value + self.swing(other.slope - found.slope)
            above = np.maximum(above, gain + other.above + (high - low) @ self._flips)
        return replace(found, above=above)

    def relief(self, bearings: Ints, strains: Floats) -> Demands:
        """What fixed plastic strains at some bearings (box, bearing) take off every bearing."""
        own = np.arange(len(bearings))[:, None], bearings
        value = strains[:, None] @ self.normals[own] @ self.normals.transpose(0, 2, 1)
        forces = strains[:, None] @ self.adjoint[own]
        slope = (-forces * self.responder.in_block.T) @ self.adjoint.transpose(0, 2, 1)
        doubt = self.sway * np.sqrt(forces**2 @ self.curvature[:, :, None])[:, 0]
        return Demands(value[:, 0], slope, doubt, doubt)

    def swing(self, slope: Floats) -> Floats:
        """The largest |d @ slope|."""
        return np.asarray((self.step[:, None] @ np.abs(slope))[:, 0])

    def ranges(self, demands: Demands) -> tuple[Floats, Floats]:
        """The least and the most (box, option, bearing), by candidate of the bearing's group."""
        group = self.responder.capacities.group
        own, others = (slice(None), group, np.arange(len(group))), demands.slope.copy()
        others[own] = 0
        low, high = (end(self.change, axis=1, keepdims=True) for end in (np.min, np.max))
        middle = demands.value[:, None] + (high + low) / 2 @ others
        swing = (high - low) / 2 @ np.abs(others)
        moved = demands.slope[own][:, None] * self.change[:, :, group]
        least, most = (
            middle - swing - demands.below[:, None],
            middle + swing + demands.above[:, None],
        )
        return moved + least, moved + most
