"""The forces that a design can carry at its check points."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from catalog_design.arrays import Bools, Floats, Ints
from catalog_design.mechanics.checks import Rule
from catalog_design.mechanics.envelope import Envelope
from catalog_design.solvers.deadline import checkpoint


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
