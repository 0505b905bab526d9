"""Sway stability of frames. These checks come on top of the first-order ones."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.codes import sway
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.checks import Findings, Rule
from catalog_design.mechanics.envelope import Envelope, LoadBox
from catalog_design.mechanics.sway_buckling import Buckling, SwayModes
from catalog_design.verify.states import State, elastic_state, settled_state

SECOND_ORDER = " (second order)"
CRITICAL_LOAD = Rule("sway buckling, 3 over alpha_cr", "EN 1993-1-1 5.2.2(5)", targeted=False)
DRIFT_SENSITIVITY = Rule("drift sensitivity theta", "EN 1998-1 4.4.2.2", targeted=False)

_MOST_ROUNDS = 40
# Of the forces from the residual sway, which are themselves a small part of all forces.
_SETTLED = 1e-3


@dataclass(frozen=True)
class Sway:
    """How near one box comes to sway buckling. `behaviour` is None unless it is seismic."""

    box: LoadBox
    modes: SwayModes
    behaviour: float | None

    @property
    def alpha(self) -> float:
        return self.modes.alpha

    @property
    def theta(self) -> float | None:
        """P d_r / (V h) for the buckling mode, where d_r is q, or mu_d, times the elastic drift."""
        return None if self.behaviour is None else self.behaviour / self.alpha

    def findings(self) -> Iterator[Findings]:
        if math.isinf(self.alpha):
            return
        name = self.box.combination.name
        yield Findings.single(CRITICAL_LOAD, name, "structure", sway.LEAST_ALPHA, self.alpha)
        if self.theta is not None:
            yield Findings.single(
                DRIFT_SENSITIVITY, name, "structure", self.theta, sway.LARGEST_THETA
            )

    @property
    def can_be_amplified(self) -> bool:
        """Well beyond the limits the design has failed anyway, and the factor means nothing."""
        return (self.behaviour or 1.0) / self.alpha < 0.5

    def needs_second_order(self, yields: bool) -> bool:
        enough = sway.FIRST_ORDER_PLASTIC if yields else sway.FIRST_ORDER_ELASTIC
        return self.alpha < enough or (self.theta or 0.0) > sway.NEGLIGIBLE_THETA


class SecondOrder:
    """The second-order states of one design."""

    def __init__(self, analysis: Analysis, thorough: bool) -> None:
        self._analysis, self._thorough = analysis, thorough
        self._buckling = Buckling(analysis)

    def sway(self, box: LoadBox) -> Sway:
        quakes = self._analysis.structure.earthquakes(box)
        factors = [self._analysis.displacement_factor(spectrum) for _, spectrum in quakes]
        return Sway(box, self._buckling.modes(box), max(factors, default=None))

    def envelope(self, sway: Sway) -> Envelope:
        """The box's elastic resultants with their sway effects amplified."""
        first, forces = (self._analysis.envelope(sway.box, q) for q in ("resultants", "forces"))
        added = self._buckling.amplification(sway.modes, forces.values, sway.behaviour or 1.0)
        renamed = replace(first.combination, name=first.combination.name + SECOND_ORDER)
        return replace(first, combination=renamed, values=first.values + self._resultants(added))

    def settled(self, sways: Sequence[Sway], amplified: Sequence[Envelope]) -> State:
        """Yielding leaves the frame leaning, the axial forces then push it further, and so on.

        Where that does not come to rest, the frame is unstable. The lean's forces are a last
        column of each envelope; as they vary with the loads, a box takes them from none to all.
        """
        analysis, limit_state = self._analysis, amplified[0].combination.limit_state
        leans = np.zeros((len(sways), analysis.structure.point_count, 2))
        for _ in range(_MOST_ROUNDS):
            envelopes = [
                envelope.with_column(lean, float((envelope.low == envelope.high).all()), 1.0)
                for envelope, lean in zip(amplified, leans, strict=True)
            ]
            elastic = elastic_state(analysis, limit_state, envelopes)
            state = settled_state(analysis, elastic, self._thorough)
            if state.residual.flow is None:
                return state
            left = state.residual.flow.displacements
            forces = np.array([self._buckling.leaning_forces(sway.modes, left) for sway in sways])
            before, leans = leans, self._resultants(forces.T).transpose(2, 0, 1)
            if self._has_settled(state, before, leans):
                return state
        return replace(state, settles=False)

    def _has_settled(self, state: State, before: Floats, after: Floats) -> bool:
        rows = state.domain
        change, size = (
            np.abs(np.einsum("snj,nj->sn", lean[:, rows.point], rows.direction) / rows.resistance)
            for lean in (after - before, after)
        )
        return bool(change.max() <= _SETTLED * max(size.max(), _SETTLED))

    def _resultants(self, forces: Floats) -> Floats:
        structure = self._analysis.structure
        return np.asarray(structure.elements.resultants @ forces).reshape(
            structure.point_count, 2, -1
        )
