"""Boxes of loads, and the range of a response over one."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from catalog_design.arrays import Floats, Ints
from catalog_design.model import Combination


@dataclass(frozen=True)
class LoadBox:
    """Each case's factor varies on its own from `low` to `high`. `sway` is one of the
    structure's tilts.
    """

    combination: Combination
    low: Floats
    high: Floats
    sway: int = 0

    @property
    def tilt_name(self) -> str:
        return f"tilted to {'-+'[self.sway > 0]}{'xy'[abs(self.sway) - 1]}"


@dataclass(frozen=True)
class Quake:
    """Columns of an envelope that hold a seismic case's modal values, to be combined by CQC."""

    columns: Ints
    factor: float
    correlation: Floats


def complete_quadratic(modal: Floats, correlation: Floats) -> Floats:
    """The CQC value of modes along the last axis (EN 1998-1 4.3.3.3.2)."""
    squared = np.einsum("...i,...i->...", modal @ correlation, modal)
    return np.asarray(np.sqrt(np.maximum(squared, 0)))


def _weighted(values: Floats, factors: Floats) -> Floats:
    """values @ factors as one product, which is far faster than NumPy's loop over a stack."""
    return np.asarray(values.reshape(-1, len(factors)) @ factors).reshape(values.shape[:-1])


@dataclass(frozen=True)
class Envelope:
    """Quantities that are linear in the loads, over a box.

    The last axis of `values` has a column per case, then one per mode of each seismic case that
    acts. `low` and `high` bound the factor on each column, and are zero for the modes, which
    `quakes` describes. With `alternatives` (alternative, column), the factors of any one of
    those are added.
    """

    combination: Combination
    values: Floats
    low: Floats
    high: Floats
    quakes: tuple[Quake, ...] = ()
    alternatives: Floats | None = None

    def map(self, linear: Callable[[Floats], Floats]) -> "Envelope":
        return replace(self, values=linear(self.values))

    def along(self, point: Ints, direction: Floats) -> "Envelope":
        """From resultants (point, 2, column) to one component in a direction at each point."""
        return self.map(lambda values: np.einsum("nic,ni->nc", values.take(point, 0), direction))

    def at(self, factors: Floats) -> "Envelope":
        """The single load with these factors."""
        return replace(self, low=factors, high=factors, quakes=(), alternatives=None)

    def with_column(self, values: Floats, low: float, high: float) -> "Envelope":
        joined = np.concatenate([self.values, values[..., None]], axis=-1)
        low_high = np.concatenate([self.low, [low]]), np.concatenate([self.high, [high]])
        alternatives = self.alternatives
        if alternatives is not None:
            alternatives = np.column_stack([alternatives, np.zeros(len(alternatives))])
        return Envelope(self.combination, joined, *low_high, self.quakes, alternatives)

    def named(self, stage: str) -> "Envelope":
        """With a stage such as `second order` behind the name of its combination."""
        name = f"{self.combination.name}{stage}"
        return replace(self, combination=replace(self.combination, name=name))

    def upper_of(self, values: Floats) -> Floats:
        """The largest over this box of other quantities with the same columns."""
        rest = self.low, self.high, self.quakes, self.alternatives
        return Envelope(self.combination, values, *rest).upper()

    def middle(self) -> Floats:
        return _weighted(self.values, (self.low + self.high) / 2)

    def seismic_swing(self) -> Floats:
        swing = np.zeros(self.values.shape[:-1])
        for quake in self.quakes:
            modal = self.values[..., quake.columns]
            swing += quake.factor * complete_quadratic(modal, quake.correlation)
        return swing

    def swing(self) -> Floats:
        """Half the range. Cases vary independently, so their shares add up."""
        swing = _weighted(np.abs(self.values), (self.high - self.low) / 2)
        return swing + self.seismic_swing() if self.quakes else swing

    def upper(self) -> Floats:
        upper = self.middle() + self.swing()
        if self.alternatives is not None:
            upper += (self.values @ self.alternatives.T).max(axis=-1)
        return upper

    def lower(self) -> Floats:
        if self.alternatives is not None:
            return -self.upper_of(-self.values)
        return self.middle() - self.swing()

    def sizes(self, shift: Floats | float = 0.0) -> Floats:
        """The largest magnitude of each quantity, with a constant added to it."""
        if self.alternatives is not None:
            return np.maximum(self.upper() + shift, -self.lower() - shift)
        return np.asarray(np.abs(self.middle() + shift) + self.swing())

    def governing_factors(self) -> Floats:
        """For each quantity, the factors at which it is largest.

        A case that does not affect it is taken as near zero as it can be.
        """
        size = np.abs(self.values) * np.maximum(np.abs(self.low), np.abs(self.high))
        idle = size <= 1e-10 * size.max(axis=-1, keepdims=True)
        factors = np.where(self.values > 0, self.high, self.low)
        factors = np.where(idle, np.clip(0.0, self.low, self.high), factors)
        for quake in self.quakes:
            modal = self.values[..., quake.columns]
            weighted = modal @ quake.correlation
            peak = np.sqrt(np.maximum((weighted * modal).sum(axis=-1, keepdims=True), 1e-300))
            factors[..., quake.columns] = quake.factor * weighted / peak
        if self.alternatives is not None:
            factors += self.alternatives[(self.values @ self.alternatives.T).argmax(axis=-1)]
        return factors

    def corners(self) -> Iterator[Floats]:
        """The factors at all 2^m corners. Only a collapse row needs them."""
        ends = [sorted({low, high}) for low, high in zip(self.low, self.high, strict=True)]
        return (np.array(corner) for corner in product(*ends))

    def outline(self) -> Floats:
        """For resultants (point, 2, column), the corners (point, corner, 2) of the box's image.

        The image of m cases in a plane is a polygon of 2m corners. Modes are left out.
        """
        varying = self.high > self.low
        middle = self.middle()[:, None, :]
        if not varying.any():
            return middle
        edges = (self.values * (self.high - self.low))[:, :, varying].transpose(0, 2, 1)
        angle = np.arctan2(edges[..., 1], edges[..., 0])
        edges = np.where(angle[..., None] < 0, -edges, edges)
        order = np.argsort(np.where(angle < 0, angle + np.pi, angle), axis=1)
        edges = np.take_along_axis(edges, order[..., None], axis=1)
        half = np.cumsum(edges, axis=1) - edges.sum(axis=1, keepdims=True) / 2
        return np.concatenate([middle + half, middle - half], axis=1)
