"""The checks of EN 1993-1-1 on beams that are no yield conditions.

Each is made linear in the loads by taking its factors (class, kyy, rho) at their worst over the
box, so that its envelope is exact and no corners are walked.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from catalog_design.arrays import Bools, Floats, Ints, largest_per_label
from catalog_design.codes import bending
from catalog_design.mechanics.checks import Findings, Rule
from catalog_design.mechanics.elements.beam.group import BeamGroup
from catalog_design.mechanics.elements.beam.reach import UNSQUEEZED
from catalog_design.mechanics.elements.beam.resistance import Resistance
from catalog_design.mechanics.envelope import Envelope

ELASTIC_SECTION = Rule(
    "bending and axial force, class 3 or 4", "EN 1993-1-1 6.2.9.2, 6.2.9.3", "Nm"
)
AXIAL_FORCE = Rule("axial force", "EN 1993-1-1 6.2.3, 6.2.4", "N")
SHEAR = Rule("shear", "EN 1993-1-1 6.2.6", "N")
HIGH_SHEAR = Rule("bending with high shear", "EN 1993-1-1 6.2.8, 6.2.10", "Nm")
IN_PLANE = Rule("beam-column buckling about y", "EN 1993-1-1 6.3.3 (6.61)")
OUT_OF_PLANE = Rule("beam-column buckling about z", "EN 1993-1-1 6.3.3 (6.62)")
LATERAL = Rule("lateral-torsional buckling", "EN 1993-1-1 6.3.2")
STRESS_RANGE = Rule("elastic stress range", "alternating plasticity", "Pa")
HINGE_CLASS = Rule("class 1 at a hinge", "EN 1993-1-1 5.6, table 5.2", "N", targeted=False)

_SENSES = np.array([1.0, -1.0])[:, None, None]


class BeamState:
    """The beams of a group over one box. Arrays of forces end in the envelope's columns and one
    more, for the residual state.
    """

    def __init__(
        self, beams: BeamGroup, resistance: Resistance, envelope: Envelope, residual: Floats
    ) -> None:
        self.beams, self.resistance = beams, resistance
        own = envelope.map(lambda values: values[beams.points])
        self.box = own.with_column(residual[beams.points], 1.0, 1.0)
        self.axial, self.moment = self.box.values[:, 0], self.box.values[:, 1]
        self._squeezes = self.box.upper_of(-self.axial)
        self.squeeze = beams.peak(self._squeezes)
        self.classes = resistance.classes(self.squeeze)

    def checks(self) -> Iterator[Findings]:
        yield from self._cross_sections()
        if not math.isnan(self.resistance.shear):
            yield from self._shear()
        squeezed = self.squeeze > UNSQUEEZED * self.resistance.tension
        if squeezed.any():
            rows = np.flatnonzero(squeezed)
            yield from (f if squeezed.all() else f.take(rows) for f in self._beam_columns())
        if (twists := self._of_class(self.resistance.stability.chi_lateral) < 1).any():
            yield self._lateral().take(np.flatnonzero(twists))

    @cached_property
    def shear(self) -> Floats:
        return self.beams.shear(self.box.values, self.resistance.section.area)

    @cached_property
    def compression(self) -> Floats:
        """By beam: at every load in the box, no less than the compression at any of its points."""
        beams = self.beams
        force = -self.axial[largest_per_label(self._squeezes, beams.point_beam)]
        force[:, -1] += beams.peak(self.box.upper_of(-self.axial - force[beams.point_beam]))
        return force

    @cached_property
    def growth(self) -> Floats:
        """kyy over Cmy, by beam."""
        terms = self.resistance.stability
        ratio = np.maximum(self.squeeze, 0) / self._of_class(terms.buckling)[:, 0]
        return 1 + self._of_class(terms.growth) * ratio

    def largest_shear(self) -> Floats:
        """By point."""
        return np.asarray(self.box.upper_of(_SENSES * self.shear).max(axis=0))

    def shear_loss(self) -> Floats:
        """rho, by point."""
        return bending.shear_loss(self.largest_shear() / self.resistance.shear)

    def weakened_facets(self, section_class: int, loss: Floats) -> tuple[Floats, Floats]:
        """Directions and resistances (facet, point), where shear takes `loss` of the webs."""
        direction, limit = self.resistance.facets(section_class)
        axial, bent = (
            np.maximum(1 - loss * share, 1e-9)
            for share in bending.shear_area_shares(self.resistance.section)
        )
        scale = np.column_stack([bent / axial, np.ones(len(loss))])
        return direction[:, None, :] * scale, np.outer(limit, bent)

    def _of_class(self, table: Floats) -> Floats:
        return table[self.classes, np.arange(len(self.classes))]

    def _cross_sections(self) -> Iterator[Findings]:
        """What the domain lacks: residual compression may have lowered a beam's class."""
        resistance, beams = self.resistance, self.beams
        if not resistance.settings.axial_interaction:
            limit = np.empty((2, len(beams.points)))
            limit[0] = resistance.tension
            limit[1] = resistance.areas[self.classes[beams.point_beam]] * resistance.strength
            yield self._worst(
                AXIAL_FORCE, _SENSES * self.axial, limit, np.arange(len(beams.points))
            )
        if self.classes.max() >= 2 and self.axial[:, -1].any():
            yield from self._facets(ELASTIC_SECTION, self.classes[beams.point_beam] >= 2, None)

    def _shear(self) -> Iterator[Findings]:
        points = np.arange(len(self.shear))
        found = self._worst(SHEAR, _SENSES * self.shear, self.resistance.shear, points)
        yield found
        if found.demand.max() > self.resistance.shear / 2:
            loss = self.shear_loss()
            yield from self._facets(HIGH_SHEAR, loss > 0, loss)

    def _facets(self, rule: Rule, wanted: Bools, loss: Floats | None) -> Iterator[Findings]:
        classes = self.classes[self.beams.point_beam]
        for own in np.unique(classes[wanted]).tolist():
            points = np.flatnonzero(wanted & (classes == own))
            lost = np.zeros(len(points)) if loss is None else loss[points]
            direction, limit = self.weakened_facets(own, lost)
            effects = np.einsum("fpi,pic->fpc", direction, self.box.values[points])
            yield self._worst(rule, effects, limit, points, direction)

    def _beam_columns(self) -> Iterator[Findings]:
        terms, rows = self.resistance.stability, self.beams.moment_rows
        share = self.growth / self._of_class(terms.bending)
        bent = _SENSES * (share[rows.beam, None] * (rows.matrix @ self.moment))
        shares = np.ones(len(rows.beam)), terms.minor_share[self.classes][rows.beam]
        buckling = self._of_class(terms.buckling).T
        for rule, force, part in zip((IN_PLANE, OUT_OF_PLANE), buckling, shares, strict=True):
            effects = (self.compression / force[:, None])[rows.beam] + part[:, None] * bent
            yield self._worst(rule, effects, 1.0, rows.point)

    def _lateral(self) -> Findings:
        """6.54; and with compression 6.62 at kzy = 1, the most that table B.2 gives."""
        terms, beam = self.resistance.stability, self.beams.point_beam
        bent = _SENSES * (self.moment / self._of_class(terms.bending)[beam, None])
        squeezed = (self.compression / self._of_class(terms.buckling)[:, 1:])[beam]
        return self._worst(LATERAL, np.vstack([bent, bent + squeezed]), 1.0, np.arange(len(beam)))

    def _worst(
        self,
        rule: Rule,
        effects: Floats,
        limit: Floats | float,
        points: Ints,
        direction: Floats | None = None,
    ) -> Findings:
        """Each beam's most used of some linear checks, (variant, row, column), at `points`."""
        demand = self.box.upper_of(effects)
        ratio = demand / limit
        beam = self.beams.point_beam[points]
        row = largest_per_label(ratio.max(axis=0), beam)
        variant = ratio[:, row].argmax(axis=0)
        return Findings(
            rule,
            self.box.combination.name,
            self.beams.members[beam[row]],
            demand[variant, row],
            np.full(len(row), limit) if isinstance(limit, float) else limit[variant, row],
            point=self.beams.points[points[row]],
            direction=None if direction is None else direction[variant, row],
            effects=effects[variant, row, :-1],
        )


def stress_range_checks(states: Sequence[BeamState]) -> list[Findings]:
    """A hinge hides the yielding of the outer fibres, which no residual stress can stop once
    their elastic stress ranges over more than 2 fy.
    """
    beams, resistance = states[0].beams, states[0].resistance
    upper, lower = np.full((2, 1), -np.inf), np.full((2, 1), np.inf)
    for state in states:
        stress = (
            state.axial / resistance.section.area + _SENSES * state.moment / resistance.moduli[2]
        )
        fibres = replace(state.box, values=stress)
        middle, swing = fibres.middle(), fibres.swing()
        upper, lower = np.maximum(upper, middle + swing), np.minimum(lower, middle - swing)
    spread = np.max(upper - lower, axis=0)
    worst = largest_per_label(spread, beams.point_beam)
    name = ", ".join(dict.fromkeys(state.box.combination.name for state in states))
    limit = np.full(len(worst), 2 * resistance.strength)
    point = beams.points[worst]
    return [Findings(STRESS_RANGE, name, beams.members, spread[worst], limit, point=point)]


def hinge_class_checks(state: BeamState, yielding: Ints) -> list[Findings]:
    """A beam that yields must still be class 1 with the residual compression."""
    beams = state.beams
    hinged = np.unique(beams.point_beam[np.isin(beams.points, yielding)])
    if not hinged.size:
        return []
    limit = np.full(len(hinged), state.resistance.class_limits[0])
    name = state.box.combination.name
    return [Findings(HINGE_CLASS, name, beams.members[hinged], state.squeeze[hinged], limit)]
