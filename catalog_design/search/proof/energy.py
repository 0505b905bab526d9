"""Lower bounds on a response that hold for every design in a box and are sums over groups.

docs/bounds.md derives them.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.search.proof.boxes import Batch, Boxes
from catalog_design.search.proof.responder import Responder, Trial, times


@dataclass(frozen=True)
class Terms:
    """Responses (box, term), each one observable under one load, less the observable's constant.

    `load` is by column, `imposed` and `virtual` by coordinate, `direct` by block and pattern.
    """

    load: Floats
    imposed: Floats
    virtual: Floats
    direct: Floats


@dataclass(frozen=True)
class Extent:
    """The range of flexibility (box, block) and of area (box, group), and a trial design inside.

    Below, f is a design's flexibility and d its difference from the trial's.
    """

    stiffest: Floats
    softest: Floats
    flexibility: Floats
    areas: Floats
    area_step: Floats

    @classmethod
    def of(cls, responder: Responder, batch: Batch, boxes: Boxes | None = None) -> "Extent":
        """The trial lies in the middle, or part of the way from there to where the hints point."""
        items = responder.blocks.of_items(batch.candidate)
        stiffest = batch.reduce(np.minimum, items).reshape(len(items), -1)
        softest = batch.reduce(np.maximum, items).reshape(len(items), -1)
        middle = np.sqrt(stiffest * softest)
        if boxes is not None:
            middle *= (np.clip(boxes.hints, stiffest, softest) / middle) ** boxes.trust
        areas = responder.capacities.candidates.area[batch.candidate]
        least, most = batch.reduce(np.minimum, areas), batch.reduce(np.maximum, areas)
        return cls(stiffest, softest, middle, (least + most) / 2, (most - least) / 2)

    @cached_property
    def step(self) -> Floats:
        """The largest |d|."""
        return np.maximum(self.softest - self.flexibility, self.flexibility - self.stiffest)

    @cached_property
    def curvature(self) -> Floats:
        """The largest d^2 / f."""
        stiff, soft = ((end - self.flexibility) ** 2 / end for end in (self.stiffest, self.softest))
        return np.maximum(stiff, soft)

    def pattern_size(self, responder: Responder) -> Floats:
        """(box, pattern): a bound on the root of the energy that each pattern stores."""
        return np.sqrt(self.softest @ (responder.particular**2 @ responder.in_block).T)


class Expansion:
    """With w the change of a group's area from the trial's, each term is at least

    value + sum(slope d - curve d^2 / f) + sum(weight w - doubt |w|)
    """

    def __init__(self, responder: Responder, trial: Trial, extent: Extent, terms: Terms) -> None:
        self._extent, self._load, self._blocks = extent, terms.load, responder.in_block
        flexibility = trial.flexibility[:, None, responder.block_of]
        imposed = flexibility * terms.virtual + terms.imposed
        self._adjoint = adjoint = terms.virtual + responder.self_stress(trial, imposed)
        self._forces = terms.load @ trial.forces
        self._energy = times(self._forces**2, self._blocks)
        shares = times(terms.load, responder.columns.share.T)
        amounts = shares * trial.scale[:, None, :]
        # By reciprocity the adjoint state gives the response to every pattern.
        by_pattern = times(flexibility * adjoint, responder.particular.T)
        by_pattern += np.einsum("btkp,bk->btp", terms.direct, trial.flexibility)
        self.value: Floats = (by_pattern * amounts).sum(axis=2)
        self.slope: Floats = times(self._forces * adjoint, self._blocks)
        self.slope += np.einsum("btkp,btp->btk", terms.direct, amounts)
        self.curve = self._curve(adjoint)

        sway = np.sqrt(times(adjoint**2, self._blocks) @ extent.curvature[:, :, None])
        drift = np.einsum("btkp,bk->btp", np.abs(terms.direct), extent.step)
        drift += sway * extent.pattern_size(responder)[:, None, :]
        self.weight = times(by_pattern * shares, responder.columns.weighs)
        self.doubt = times(drift * np.abs(shares), responder.columns.weighs)

    def _curve(self, adjoint: Floats) -> Floats:
        """|forces + a adjoint|^2 / 4a by block, with the a that suits the box."""
        mixed, energy = times(self._forces * adjoint, self._blocks), times(adjoint**2, self._blocks)
        curvature = self._extent.curvature[:, :, None]
        loaded, pulled = self._energy @ curvature, energy @ curvature
        # A term with no load or no adjoint in the open blocks has no second-order part.
        curved = (loaded > 0) & (pulled > 0)
        ratio = np.sqrt(np.where(curved, loaded, 1.0)) / np.sqrt(np.where(curved, pulled, 1.0))
        return np.asarray(curved * (self._energy / ratio + 2 * mixed + ratio * energy) / 4)

    def joint_curve(self, weights: Floats) -> Floats:
        """The curve (box, block) of a weighted sum of the terms.

        Terms under one load are one response, whose adjoints partly cancel.
        """
        products = self._load @ self._load.transpose(0, 2, 1)
        squares = np.einsum("btt->bt", products)
        ratios = products / np.maximum(squares, 1e-300)[:, :, None]
        unlike = self._load[:, None] - ratios[..., None] * self._load[:, :, None]
        parallel = np.einsum("bstc,bstc->bst", unlike, unlike) <= 1e-24 * squares[:, None, :]
        leads = parallel.argmax(axis=1)[:, None, :] == np.arange(squares.shape[1])[:, None]
        merged = (leads * ratios * weights[:, None, :]) @ self._adjoint
        return np.asarray(self._curve(merged).sum(axis=1))
