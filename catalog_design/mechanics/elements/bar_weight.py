"""What is left of a bar's axial resistance once its own weight bends it."""

import math
from dataclasses import dataclass

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.codes.en1993_1_1 import beam_column
from catalog_design.codes.en1993_1_1.compression import NEGLIGIBLE_SHARE
from catalog_design.mechanics.elements.beam.resistance import MINOR_SHARE, Resistance
from catalog_design.model import GRAVITY, Model, Section


@dataclass(frozen=True)
class SaggingBars:
    """Bars of one section, as pin-ended beams under the moment `moment` = w L l / 8, with w the
    factored weight per metre, L the length and l its part in plan.

    `tension` and `compression` are resistances: at the target utilisation times either, the
    worst of the interaction checks stands at the target.
    """

    resistance: Resistance
    moment: Floats

    @classmethod
    def of(cls, model: Model, resistance: Resistance, spans_squared: Floats) -> "SaggingBars":
        """`spans_squared` is L l."""
        weight = GRAVITY * resistance.group.material.density * resistance.section.area
        return cls(resistance, weight_factor(model) * weight * spans_squared / 8)

    @property
    def section_class(self) -> int:
        """In compression, counted from 0."""
        return self.resistance.rules.compression_class(self.resistance.fy) - 1

    @property
    def moment_resistance(self) -> float:
        """Without axial force."""
        return float(self.resistance.moduli[self.tie_class] * self.resistance.strength)

    @property
    def tie_class(self) -> int:
        """A tie of class 4 has no wall to buckle, and is bent elastically."""
        return min(int(self.resistance.classes(np.zeros(1))[0]), 2)

    def straightened_moment(self, lengths: Floats) -> Floats:
        """At its yield force N a tie is pulled straight, which leaves M / (1 + N / Ncr)."""
        resistance = self.resistance
        euler = math.pi**2 * resistance.group.material.modulus * resistance.section.iy / lengths**2
        return np.asarray(self.moment / (1 + resistance.tension / euler))

    def tension(self, lengths: Floats) -> Floats:
        """6.2.9."""
        moment = self.straightened_moment(lengths)
        return self._floored(self._section_limit(self.tie_class, moment, 1.0))

    def compression(self) -> Floats:
        """The least of 6.2.9, 6.61, 6.62 and, where the bar can twist, 6.62 at kzy = 1."""
        own, terms = self.section_class, self.resistance.stability
        target = self.resistance.settings.target_utilisation
        major, minor = terms.buckling.T
        bent = self.moment / terms.bending[:, own]
        share, growth = beam_column.SPAN_CM * bent, terms.growth[:, own] / major
        weak = MINOR_SHARE[own] * share
        limits = [
            (target - share) / (1 / major + share * growth) / target,
            (target - weak) / (1 / minor + weak * growth) / target,
            np.where(terms.chi_lateral[:, own] < 1, (1 - bent / target) * minor, np.inf),
            self._section_limit(own, self.moment, -1.0),
        ]
        return self._floored(np.min(limits, axis=0))

    def _section_limit(self, own: int, moment: Floats, sense: float) -> Floats:
        axial, moments = self.resistance.outline(own)
        side = np.flatnonzero(sense * axial >= 0)[:: -int(sense)]
        target = self.resistance.settings.target_utilisation
        return np.interp(moment / target, moments[side], sense * axial[side], right=0.0)

    def _floored(self, resistance: Floats) -> Floats:
        return np.maximum(resistance, NEGLIGIBLE_SHARE * self.resistance.tension)


def weight_factor(model: Model) -> float:
    """The largest factor on self weight in a row of strength; zero where bars are not bent."""
    carrier = model.settings.self_weight_case
    if carrier is None or not model.settings.checks_whole_structure:
        return 0.0
    case, rows = model.cases[carrier], model.combinations
    factors = [abs(row.factors[carrier]) for row in rows if row.limit_state != "serviceability"]
    return max(factors, default=0.0) * max(abs(case.low), abs(case.high))


def can_be_bent(section: Section) -> bool:
    """Whether its catalog says enough to check it in bending."""
    return not (math.isnan(section.wel) or math.isnan(section.iy))
