"""Checks as one trial saw them, in a form that later trials can evaluate."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from catalog_design.arrays import Bools, Floats, Ints
from catalog_design.mechanics.envelope import Envelope
from catalog_design.search.continuous.subjects import Subject


@dataclass(frozen=True)
class Effects:
    """Sums of resultants, a row each. For each box, `factors` are the loads at which they are
    taken, and `applies` says which rows take that box at all.
    """

    by_resultant: Floats
    factors: list[Floats]
    applies: list[Bools]

    def take(self, rows: Ints) -> "Effects":
        factors, applies = [f[rows] for f in self.factors], [a[rows] for a in self.applies]
        return Effects(self.by_resultant[rows], factors, applies)

    def of(self, envelopes: Sequence[Envelope], residual: Floats) -> Floats:
        peak = np.full(len(self.by_resultant), -np.inf)
        for envelope, factors, applies in zip(envelopes, self.factors, self.applies, strict=True):
            by_column = self.by_resultant @ envelope.values.reshape(residual.size, -1)
            # Another design may have another number of modes.
            shared = min(by_column.shape[1], factors.shape[1])
            effect = (by_column[:, :shared] * factors[:, :shared]).sum(axis=1)
            peak = np.where(applies, np.maximum(peak, effect), peak)
        return np.asarray(peak + self.by_resultant @ residual.ravel())


@dataclass(frozen=True)
class Tangents:
    """The logarithm of each check's utilisation is its `effects` plus a `rest`, which changes
    `by_size` with the logarithms of the sizes, from `values` on.
    """

    keys: list[Subject]
    by_force: Floats
    effects: Effects
    rest: Floats
    by_size: Floats
    values: Floats

    def at(self, envelopes: Sequence[Envelope], residual: Floats, values: Floats) -> Floats:
        growth = self.by_size @ np.log(values / self.values)
        return np.asarray(self.rest + self.effects.of(envelopes, residual) + growth)


@dataclass(frozen=True)
class Cut:
    """The `logs` of some utilisations at the sizes `values`, with `slopes` by log size."""

    logs: Floats
    slopes: Floats
    values: Floats
