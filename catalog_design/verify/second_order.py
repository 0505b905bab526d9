"""Second-order effects over a whole box of loads. They come on top of the first-order checks."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from catalog_design.arrays import Bools, Floats
from catalog_design.codes import sway
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.as_built import BENDING_STIFFNESS_LEFT
from catalog_design.mechanics.buckling import HARMLESS_ALPHA, Buckling, SwayModes
from catalog_design.mechanics.checks import Findings, Rule
from catalog_design.mechanics.envelope import Envelope, LoadBox
from catalog_design.mechanics.imperfections import mode_imperfection
from catalog_design.verify.states import State, elastic_state, settled_state

SECOND_ORDER = " (second order)"
CRITICAL_LOAD = Rule("sway buckling, 3 over alpha_cr", "EN 1993-1-1 5.2.2(5)", targeted=False)
OWN_CRITICAL_LOAD = Rule("sway buckling, least alpha_cr", "Settings: min alpha cr", targeted=False)
DRIFT_SENSITIVITY = Rule("drift sensitivity theta", "EN 1998-1 4.4.2.2", targeted=False)

# Where the code lets first order do, second order still counts in each member or displacement
# that it changes by more than this share of its limit.
MATTERS = 0.015
# Beyond this ratio the amplification 1 / (1 - ratio) says nothing.
_LARGEST_RATIO = 0.9
_MOST_ROUNDS = 40
# Of the forces from the residual sway, which are themselves a small part of all forces.
_SETTLED = 1e-3


@dataclass(frozen=True, eq=False)
class Sway:
    """How near one box comes to buckling as a whole, and what that adds to its forces.

    `behaviour` is None unless it is seismic. `leaning` is, by member, the share of its resistance
    that the axial forces take where yielding has left the structure displaced.
    """

    analysis: Analysis
    buckling: Buckling
    box: LoadBox
    behaviour: float | None
    leaning: Floats | float = 0.0

    @cached_property
    def modes(self) -> SwayModes:
        return self.buckling.modes(self.box)

    @property
    def alpha(self) -> float:
        """Infinite for a truss that is far from buckling, whose lowest mode is not sought."""
        alpha = self.modes.alpha
        return alpha if self.analysis.structure.has_beams or alpha < HARMLESS_ALPHA else math.inf

    @property
    def theta(self) -> float | None:
        """P d_r / (V h) for the buckling mode, where d_r is q, or mu_d, times the elastic drift."""
        return None if self.behaviour is None else self.behaviour / self.alpha

    @property
    def least_alpha(self) -> float:
        """The setting, unless the beams' softening leaves nothing to amplify at so low a value."""
        ratios = self.modes.ratios
        softening = (self._softening * ratios).max() / max(ratios[0], 1e-300) / _LARGEST_RATIO
        return max(self.analysis.structure.model.settings.min_alpha_cr, float(softening))

    def findings(self) -> Iterator[Findings]:
        if math.isinf(self.alpha):
            return
        name, least = self.box.combination.name, self.least_alpha
        rule = CRITICAL_LOAD if least == sway.LEAST_ALPHA else OWN_CRITICAL_LOAD
        yield Findings.single(rule, name, "structure", least, self.alpha)
        if self.theta is not None:
            yield Findings.single(
                DRIFT_SENSITIVITY, name, "structure", self.theta, sway.LARGEST_THETA
            )

    @cached_property
    def ratios(self) -> Floats:
        """By mode: its sway effects grow by 1 / (1 - ratio)."""
        return np.maximum(self.behaviour or 1.0, self._softening) * self.modes.ratios

    @property
    def can_be_amplified(self) -> bool:
        """Well beyond the limits the design has failed anyway, and the factor means nothing."""
        near = (self.behaviour or 1.0) / self.alpha < max(0.5, 1.001 / self.least_alpha)
        return near and bool(self.ratios.max() < 0.95)

    def needs_second_order(self, yields: bool) -> bool:
        return self._code_asks(yields) or (self._is_whole and bool(self.matters.any()))

    @cached_property
    def matters(self) -> Bools:
        """The members in which second order counts."""
        if not self._is_whole or self._code_asks(self.box.combination.limit_state != "elastic"):
            return np.ones(len(self.modes.compression), bool)
        added = replace(self._first_order, values=self._added)
        size = np.abs(added.middle()) + added.swing()
        return self.buckling.properties.share_of_resistance(size) + self.leaning > MATTERS

    @cached_property
    def imperfection(self) -> Floats:
        """The amount of each mode that the structure is built with, besides its tilt."""
        return mode_imperfection(self.analysis, self.buckling.properties, self.modes, self.box)

    def axial_growth(self) -> float:
        """The largest share by which second order adds to the axial forces that drive a mode."""
        geometry, modes, growth = self.analysis.structure.geometry, self.modes, 0.0
        by_case = self.buckling.compression(self.box).values
        for mode in modes.parts:
            work, corner = (
                self.buckling.chord_work(modes.displacements[:, mode]),
                modes.corners[mode],
            )
            added = -work @ self._added[geometry.axial, : len(corner)] @ corner
            growth = max(growth, abs(added) / max(work @ by_case @ corner, 1e-300))
        return growth

    def added_forces(self) -> Floats:
        """(force, column), in the members where they matter."""
        return self._added * self.matters[self.analysis.structure.elements.force_element, None]

    def leaning_forces(self, displacements: Floats) -> Floats:
        """Likewise, in a structure that yielding has left so displaced."""
        forces = self.buckling.leaning_forces(self.modes, displacements)
        return forces * self.matters[self.analysis.structure.elements.force_element]

    def after_yielding(self, displacements: Sequence[Floats]) -> "Sway":
        """Knowing how far each state of the box leaves the structure displaced."""
        if not (displacements and self._is_whole):
            return self
        forces = [self.buckling.leaning_forces(self.modes, own) for own in displacements]
        leaning = self.buckling.properties.share_of_resistance(np.abs(forces).max(axis=0))
        return replace(self, leaning=leaning)

    def _code_asks(self, yields: bool) -> bool:
        enough = sway.FIRST_ORDER_PLASTIC if yields else sway.FIRST_ORDER_ELASTIC
        return self.alpha < enough or (self.theta or 0.0) > sway.NEGLIGIBLE_THETA

    @property
    def _is_whole(self) -> bool:
        return self.analysis.structure.model.settings.checks_whole_structure

    @cached_property
    def _softening(self) -> Floats:
        """By mode, how much more flexible it is with its beams near their resistance."""
        analysis, shapes = self.analysis, self.modes.deformations
        bent = (analysis.stiffness * analysis.structure.elements.force_bends) @ shapes**2
        return np.asarray(1 + self._is_whole * (1 / BENDING_STIFFNESS_LEFT - 1) * bent)

    @cached_property
    def _first_order(self) -> Envelope:
        return self.analysis.envelope(self.box, "forces")

    @cached_property
    def _added(self) -> Floats:
        """The axial forces are those of the worst corner, which keeps this linear in the loads."""
        analysis, modes, ratios = self.analysis, self.modes, self.ratios
        first = self._first_order.values
        amounts = (ratios / (1 - ratios))[:, None] * (modes.deformations.T @ first)
        rest: Floats | float = 0.0
        if self._is_whole:
            # Each case's axial forces push on the imperfection.
            built = self.imperfection * self._softening / (1 - ratios)
            amounts[:, : len(modes.corner)] += built[:, None] * modes.case_ratios
            moved = analysis.envelope(self.box, "displacements").values[analysis.structure.free]
            rest = self.buckling.remainder(modes, moved + modes.displacements @ amounts)
        return np.asarray(analysis.stiffness[:, None] * (modes.deformations @ amounts) + rest)


class SecondOrder:
    """The second-order states of one design, under these boxes or the model's own."""

    def __init__(
        self, analysis: Analysis, thorough: bool, boxes: Sequence[LoadBox] | None = None
    ) -> None:
        self._analysis, self._thorough, self._boxes = analysis, thorough, boxes
        self._sways: dict[tuple[object, ...], Sway] = {}

    @cached_property
    def buckling(self) -> Buckling:
        return Buckling(self._analysis, self._boxes)

    def sway(self, box: LoadBox) -> Sway:
        key = box.combination, box.sway, box.low.tobytes(), box.high.tobytes()
        if key not in self._sways:
            quakes = self._analysis.structure.earthquakes(box)
            factors = [self._analysis.displacement_factor(spectrum) for _, spectrum in quakes]
            self._sways[key] = Sway(self._analysis, self.buckling, box, max(factors, default=None))
        return self._sways[key]

    def envelope(self, sway: Sway) -> Envelope:
        """The box's elastic resultants with their second-order effects."""
        first = self._analysis.envelope(sway.box).named(SECOND_ORDER)
        return replace(first, values=first.values + self._resultants(sway.added_forces()))

    def settled(self, sways: Sequence[Sway], amplified: Sequence[Envelope]) -> State:
        """Yielding leaves the structure leaning, the axial forces push it further, and so on.

        Where that does not come to rest, it is unstable. The lean's forces are a last column of
        each envelope; as they vary with the loads, a box takes them from none to all.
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
            forces = np.array([s.leaning_forces(state.residual.flow.displacements) for s in sways])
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
