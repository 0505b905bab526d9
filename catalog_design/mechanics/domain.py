"""The forces that a design can carry at its check points."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from catalog_design.arrays import Bools, Floats, Ints, largest_per_label
from catalog_design.mechanics.checks import Rule
from catalog_design.mechanics.envelope import Envelope
from catalog_design.solvers.deadline import checkpoint

# With fewer rows, evaluating them all is quicker than choosing among them.
_FEWEST_SCREENED = 3000


@dataclass(frozen=True)
class Domain:
    """Conditions on the two resultants s of each check point, a row each.

    A row reads direction @ s <= resistance, or |metric @ s| <= resistance where the domain is
    curved. The section yields at a `ductile` row; any other is a check that creates no residual
    force. `rule` indexes `rules`.
    """

    point: Ints
    direction: Floats
    resistance: Floats
    ductile: Bools
    rule: Ints
    rules: tuple[Rule, ...]
    metric: Floats | None = None

    @classmethod
    def join(cls, parts: Sequence["Domain"]) -> "Domain":
        rules = tuple(dict.fromkeys(rule for part in parts for rule in part.rules))
        renumbered = [np.array([rules.index(r) for r in part.rules])[part.rule] for part in parts]
        return cls(
            point=np.concatenate([part.point for part in parts]),
            direction=np.concatenate([part.direction for part in parts]),
            resistance=np.concatenate([part.resistance for part in parts]),
            ductile=np.concatenate([part.ductile for part in parts]),
            rule=np.concatenate(renumbered),
            rules=rules,
            metric=parts[0].metric,
        )

    def take(self, rows: Ints | Bools) -> "Domain":
        return replace(
            self,
            point=self.point[rows],
            direction=self.direction[rows],
            resistance=self.resistance[rows],
            ductile=self.ductile[rows],
            rule=self.rule[rows],
        )

    def governing(self, envelope: Envelope, residual: Floats, element: Ints) -> "Domain":
        """Without the points that provably are not the most used of their element.

        A row's demand is at most |d0| |N| + |d1| |M|, and an element's worst is at least that of
        its point with the largest such bound. `element` is by point.
        """
        if self.metric is not None or len(self.point) < _FEWEST_SCREENED:
            return self
        points, weights = self._by_point
        sizes = envelope.sizes(residual)[points]
        bounds, owner = sizes[:, 0] * weights[:, 0] + sizes[:, 1] * weights[:, 1], element[points]
        likely = self._at(largest_per_label(bounds, owner))
        least = np.full(element.max() + 1, -np.inf)
        used = likely.demand(envelope, residual)[0] / likely.resistance
        np.maximum.at(least, element[likely.point], used)
        return self._at(np.flatnonzero(~(bounds * (1 + 1e-12) < least[owner])))

    @cached_property
    def _order(self) -> tuple[Ints, Ints]:
        """The rows by point, and where each point's begin."""
        order = np.argsort(self.point, kind="stable")
        return order, np.flatnonzero(np.diff(self.point[order], prepend=-1, append=-1))

    @cached_property
    def _by_point(self) -> tuple[Ints, Floats]:
        """The points, and the largest |d| over resistance of each one's rows."""
        order, edges = self._order
        weights = (np.abs(self.direction) / self.resistance[:, None])[order]
        return self.point[order[edges[:-1]]], np.maximum.reduceat(weights, edges[:-1])

    def _at(self, chosen: Ints) -> "Domain":
        """The rows of some of those points."""
        order, edges = self._order
        counts = edges[chosen + 1] - edges[chosen]
        shifts = np.repeat(edges[chosen] - np.cumsum(counts) + counts, counts)
        return self.take(order[shifts + np.arange(len(shifts))])

    @cached_property
    def brittle(self) -> "Domain":
        """The rows that never yield."""
        return self.take(~self.ductile)

    def tangents(self, resultants: Floats) -> Floats:
        """Each row's outward normal at these resultants, so that normal @ s is its demand."""
        if self.metric is None:
            return self.direction
        image = resultants @ self.metric.T
        length = np.maximum(np.linalg.norm(image, axis=1, keepdims=True), 1e-300)
        return np.asarray(image / length @ self.metric)

    def demand(self, envelope: Envelope, residual: Floats) -> tuple[Floats, Floats]:
        """Each row's largest demand over the box with residual resultants added, and its normal."""
        checkpoint()
        direction = self.direction
        if self.metric is not None:
            corners = (envelope.outline() + residual[:, None, :])[self.point]
            worst = np.linalg.norm(corners @ self.metric.T, axis=2).argmax(axis=1)
            direction = self.tangents(corners[np.arange(len(worst)), worst])
        elastic = envelope.along(self.point, direction).upper()
        return elastic + (direction * residual[self.point]).sum(axis=1), direction
