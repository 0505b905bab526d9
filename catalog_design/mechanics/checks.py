"""What a check is, and what it found."""

from dataclasses import dataclass, replace

import numpy as np

from catalog_design.arrays import Bools, Floats, Ints
from catalog_design.mechanics.envelope import Envelope

# A check passes up to this far above its limit.
TOLERANCE = 1e-6


@dataclass(frozen=True, eq=False)
class Rule:
    """`unit` is the SI unit of demand and resistance. A target utilisation applies if `targeted`:
    it does to strength, stability and displacement, and not to proportions or ductility.
    """

    name: str
    clause: str
    unit: str = ""
    targeted: bool = True


@dataclass(frozen=True)
class Findings:
    """One rule, applied at several places under one combination.

    `element` is the member or ring, or -1 where `labels` says what was checked. A check of
    forces also gives a `point` and a `direction` in its resultants along which it is worst, from
    which the governing corner of the load box follows. A check that draws on several points gives
    `effects` for that: its demand per unit of each load column.
    """

    rule: Rule
    combination: str
    element: Ints
    demand: Floats
    resistance: Floats
    labels: tuple[str, ...] = ()
    point: Ints | None = None
    direction: Floats | None = None
    effects: Floats | None = None

    @classmethod
    def single(
        cls, rule: Rule, combination: str, label: str, demand: float, resistance: float
    ) -> "Findings":
        """One check of the structure as a whole."""
        values = np.array([[demand], [resistance]], float)
        return cls(rule, combination, np.array([-1]), values[0], values[1], (label,))

    @property
    def utilisation(self) -> Floats:
        """A check that could not be evaluated has failed."""
        with np.errstate(divide="ignore", invalid="ignore"):
            ratio = np.where(self.demand <= 0, 0.0, self.demand / np.maximum(self.resistance, 0))
        return np.where(np.isnan(ratio), np.inf, ratio)

    def failing(self, target: float = 1.0) -> Bools:
        return self.utilisation > (target if self.rule.targeted else 1.0) * (1 + TOLERANCE)

    def governing_factors(self, envelope: Envelope) -> Floats | None:
        """For each row, the corner of the box of resultants at which it is worst, if it has one."""
        if self.effects is None and (self.point is None or self.direction is None):
            return None
        return replace(envelope, values=self.slopes(envelope)).governing_factors()

    def slopes(self, envelope: Envelope) -> Floats:
        """(row, column): the demands per unit of each load column. No rows if they have none."""
        if self.effects is not None:
            return self.effects
        if self.point is None or self.direction is None:
            return np.zeros((0, len(envelope.low)))
        return envelope.along(self.point, self.direction).values

    def take(self, rows: Ints) -> "Findings":
        return replace(
            self,
            element=self.element[rows],
            demand=self.demand[rows],
            resistance=self.resistance[rows],
            labels=tuple(self.labels[row] for row in rows) if self.labels else (),
            point=None if self.point is None else self.point[rows],
            direction=None if self.direction is None else self.direction[rows],
            effects=None if self.effects is None else self.effects[rows],
        )
