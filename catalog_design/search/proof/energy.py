"""Lower bounds on a response that hold for every design in a box and are sums over groups."""

from dataclasses import dataclass

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.search.proof.boxes import Batch
from catalog_design.search.proof.dense import times
from catalog_design.search.proof.responder import Responder, Trial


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
class Expansion:
    """With d the change of a block's flexibility f and w that of a group's area, a term is at least

    value + sum(slope d - curve d^2 / f - coupled d^2) + sum(weight w - doubt |w|)
    """

    value: Floats
    slope: Floats
    curve: Floats
    coupled: Floats
    weight: Floats
    doubt: Floats

    def summed(self, rows: Floats) -> "Expansion":
        """Add terms up into rows, by a matrix (box, row, term) with no negative entry."""
        parts = (self.slope, self.curve, self.coupled, self.weight, self.doubt)
        return Expansion((rows @ self.value[..., None])[..., 0], *(rows @ part for part in parts))


@dataclass(frozen=True)
class Extent:
    """A batch's ranges of flexibility (box, block) and area (box, group), and their middles."""

    stiffest: Floats
    softest: Floats
    flexibility: Floats
    areas: Floats

    @classmethod
    def of(cls, responder: Responder, batch: Batch) -> "Extent":
        items = responder.blocks.flexibility[:, batch.candidate].transpose(1, 0, 2)
        stiffest = batch.reduce(np.minimum, items).reshape(len(items), -1)
        softest = batch.reduce(np.maximum, items).reshape(len(items), -1)
        areas = responder.capacities.candidates.area[batch.candidate]
        middle = np.sqrt(batch.reduce(np.minimum, areas) * batch.reduce(np.maximum, areas))
        return cls(stiffest, softest, np.sqrt(stiffest * softest), middle)

    @property
    def step(self) -> Floats:
        """The largest |d|."""
        return self.softest - self.flexibility

    @property
    def curvature(self) -> Floats:
        """The largest d^2 / f, which is the same at both ends."""
        return self.step**2 / self.softest


def expand(responder: Responder, trial: Trial, extent: Extent, terms: Terms) -> Expansion:
    """About the trial in the middle of each box; see docs/bounds.md."""
    blocks = np.equal.outer(responder.block_of, np.arange(responder.blocks.count)).astype(float)
    flexibility = trial.flexibility[:, None, responder.block_of]
    forces = terms.load @ trial.forces
    adjoint = terms.virtual + responder.self_stress(
        trial, flexibility * terms.virtual + terms.imposed
    )
    shares = times(terms.load, responder.columns.share.T)
    amounts = shares * trial.scale[:, None, :]
    # By reciprocity the adjoint state gives the response to every pattern.
    by_pattern = times(flexibility * adjoint, responder.particular.T)
    by_pattern += np.einsum("btkp,bk->btp", terms.direct, trial.flexibility)
    mixed = times(forces * adjoint, blocks)
    own, adjoint_own = times(forces**2, blocks), times(adjoint**2, blocks)

    curvature = extent.curvature[:, :, None]
    own_size, adjoint_size = own @ curvature, adjoint_own @ curvature
    # A term with no load or no adjoint in the open blocks has no second-order part.
    curved = own_size * adjoint_size > 0
    ratio = np.sqrt(np.where(curved, own_size, 1.0) / np.where(curved, adjoint_size, 1.0))
    curve = curved * (own / ratio + 2 * mixed + ratio * adjoint_own) / 4
    coupled = np.zeros_like(curve)
    scaled = ratio * adjoint
    matrix = responder.coupling(forces + scaled, forces - scaled, extent.stiffest, extent.softest)
    if matrix is not None:
        coupled = curved * _separated(matrix, extent.step) / (4 * ratio)
        tighter = coupled @ extent.step[:, :, None] ** 2 < curve @ curvature
        curve, coupled = curve * ~tighter, coupled * tighter

    groups = np.equal.outer(responder.columns.pattern_group, np.arange(trial.areas.shape[1])) * 1.0
    drift = np.einsum("btkp,bk->btp", np.abs(terms.direct), extent.step)
    energy = extent.softest @ (responder.particular**2 @ blocks).T
    drift += np.sqrt(adjoint_size * energy[:, None, :])
    return Expansion(
        value=(by_pattern * amounts).sum(axis=2),
        slope=mixed + np.einsum("btkp,btp->btk", terms.direct, amounts),
        curve=curve,
        coupled=coupled,
        weight=times(by_pattern * shares, groups),
        doubt=times(drift * np.abs(shares), groups),
    )


def _separated(matrix: Floats, step: Floats) -> Floats:
    """Coefficients n with d' N d <= sum(n d^2), from 2 |x y| <= x^2 s / t + y^2 t / s."""
    diagonal = np.einsum("btkk->btk", matrix).copy()
    boxes, terms, count = diagonal.shape
    total = np.abs(matrix, out=matrix).reshape(boxes, terms * count, count) @ step[:, :, None]
    inverse = np.divide(1.0, step, out=np.zeros_like(step), where=step > 0)[:, None, :]
    return np.asarray(diagonal - np.abs(diagonal) + total.reshape(diagonal.shape) * inverse)


def tabulate(responder: Responder, batch: Batch, trial: Trial, expansion: Expansion) -> Floats:
    """What each item adds to each row's value (box, row, item)."""
    boxes, groups = batch.first.shape
    features, coefficients = [], []
    for kind, table in enumerate(responder.blocks.flexibility):
        own = slice(kind * groups, (kind + 1) * groups)
        flexibility = table[batch.candidate]
        change = flexibility - batch.spread(trial.flexibility[:, own])
        features += [change, -(change**2) / flexibility, -(change**2)]
        coefficients += [
            part[..., own] for part in (expansion.slope, expansion.curve, expansion.coupled)
        ]
    if (responder.columns.pattern_group >= 0).any():
        growth = responder.capacities.candidates.area[batch.candidate] - batch.spread(trial.areas)
        features += [growth, -np.abs(growth)]
        coefficients += [expansion.weight, expansion.doubt]
    placed = np.stack(features, axis=1)[:, :, None, :] * batch.member[:, None]
    return np.concatenate(coefficients, axis=2) @ placed.reshape(boxes, -1, placed.shape[-1])
