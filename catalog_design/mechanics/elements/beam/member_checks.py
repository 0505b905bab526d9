"""The checks of EN 1993-1-1 on beams that are no yield conditions.

Each is made linear in the loads by taking its factors (class, kyy, rho) at their worst over the
box, so that its envelope is exact and no corners are walked.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from catalog_design.arrays import Bools, Floats, Ints, applied
from catalog_design.codes.en1993_1_1.beam_column import shear_loss
from catalog_design.mechanics.checks import Findings, Rule
from catalog_design.mechanics.elements.beam.group import BeamGroup, first_peaks
from catalog_design.mechanics.elements.beam.reach import UNSQUEEZED
from catalog_design.mechanics.elements.beam.resistance import MINOR_SHARE, Resistances
from catalog_design.mechanics.envelope import Envelope
from catalog_design.solvers.deadline import checkpoint

ELASTIC_SECTION = Rule(
    "bending and axial force, class 3 or 4", "EN 1993-1-1 6.2.9.2, 6.2.9.3", "Nm"
)
AXIAL_FORCE = Rule("axial force", "EN 1993-1-1 6.2.3, 6.2.4", "N")
SHEAR = Rule("shear", "EN 1993-1-1 6.2.6", "N")
HIGH_SHEAR = Rule("bending with high shear", "EN 1993-1-1 6.2.8, 6.2.10", "Nm")
IN_PLANE = Rule("beam-column buckling about y", "EN 1993-1-1 6.3.3 (6.61)")
OUT_OF_PLANE = Rule("beam-column buckling about z", "EN 1993-1-1 6.3.3 (6.62)")
# 6.62 needs chi_LT, which a section of unknown shape does not have. This much must hold anyway.
UNTWISTED = Rule("buckling about z, without twisting", "EN 1993-1-1 6.3.1, with kzy My")
LATERAL = Rule("lateral-torsional buckling", "EN 1993-1-1 6.3.2")
STRESS_RANGE = Rule("elastic stress range", "alternating plasticity", "Pa")
HINGE_CLASS = Rule("class 1 at a hinge", "EN 1993-1-1 5.6, table 5.2", "N", targeted=False)

_SENSES = np.array([1.0, -1.0])[:, None, None]


class BeamState:
    """Some beams over one box. Arrays of forces end in the envelope's columns and one more, for
    the residual state. `classes` count from 0. What is named `line_` takes in the whole design
    member that a beam is part of.
    """

    def __init__(
        self, beams: BeamGroup, resistances: Resistances, envelope: Envelope, residual: Floats
    ) -> None:
        checkpoint()
        self.beams, self.resistances = beams, resistances
        points, own, lines = beams.line_points, slice(len(beams.points)), beams.lines
        whole = envelope.map(lambda values: values.take(points, 0))
        whole = whole.with_column(residual.take(points, 0), 1.0, 1.0)
        self.box = whole.map(lambda values: values[own])
        self._line_axial, self.line_moment = whole.values.transpose(1, 0, 2).copy()
        self.axial, self.moment = self._line_axial[own], self.line_moment[own]
        squeezes = self.box.upper_of(-self._line_axial)
        self.squeeze, self._squeezes = beams.peak(squeezes[own]), squeezes[lines.point]
        self.line_squeeze = np.maximum.reduceat(self._squeezes, lines.start)[lines.of_beam]
        self.classes = (resistances.class_limits < np.maximum(self.squeeze, 0)[:, None]).sum(axis=1)

    def checks(self) -> Iterator[Findings]:
        resistances = self.resistances
        yield from self._cross_sections()
        yield from self._shear()
        squeezed = self.line_squeeze > UNSQUEEZED * resistances.area * resistances.strength
        if squeezed.any():
            in_plane, out_of_plane = self._beam_columns()
            yield _only(in_plane, squeezed)
            for rule, own in (
                (OUT_OF_PLANE, resistances.is_known),
                (UNTWISTED, ~resistances.is_known),
            ):
                if (squeezed & own).any():
                    yield replace(_only(out_of_plane, squeezed & own), rule=rule)
        if (twists := self._of_class(resistances.stability.chi_lateral) < 1).any():
            yield _only(self._lateral(), twists)

    @cached_property
    def shear(self) -> Floats:
        return self.beams.shear(self.box.values, self.resistances.area)

    @cached_property
    def compression(self) -> Floats:
        """By beam: at every load in the box, no less than any compression in its design member."""
        lines = self.beams.lines
        along = -self._line_axial[lines.point]
        force: Floats = along[first_peaks(self._squeezes, lines.line, lines.start)]
        beyond = self.box.upper_of(along - force[lines.line])
        force[:, -1] += np.maximum.reduceat(beyond, lines.start)
        return force[lines.of_beam]

    @cached_property
    def growth(self) -> Floats:
        """kyy over Cmy, by beam."""
        terms, squeeze = self.resistances.stability, np.maximum(self.line_squeeze, 0)
        return 1 + self._of_class(terms.growth) * squeeze / terms.buckling[:, 0]

    def largest_shear(self) -> Floats:
        """By point."""
        return replace(self.box, values=self.shear).sizes()

    def shear_loss(self) -> Floats:
        """rho, by point."""
        resistance = self.resistances.shear[self.beams.point_beam]
        return shear_loss(self.largest_shear() / resistance)

    def _of_class(self, table: Floats) -> Floats:
        return np.asarray(table[np.arange(len(self.classes)), self.classes])

    def _cross_sections(self) -> Iterator[Findings]:
        """What the domain lacks: residual compression may have lowered a beam's class."""
        resistances, beam = self.resistances, self.beams.point_beam
        if not resistances.parts[0].settings.axial_interaction:
            limit = np.array([resistances.area, self._of_class(resistances.areas)])
            limit *= resistances.strength
            yield self._worst(AXIAL_FORCE, _SENSES * self.axial, limit[:, beam])
        if self.classes.max() >= 2 and self.axial[:, -1].any():
            yield from self._facets(ELASTIC_SECTION, self.classes[beam] >= 2, np.zeros(len(beam)))

    def _shear(self) -> Iterator[Findings]:
        resistance = self.resistances.shear
        if (known := self.resistances.is_known).any():
            worst = first_peaks(self.largest_shear(), self.beams.point_beam, self.beams.first)
            limit = np.tile(resistance, (2, 1))
            found = _only(self._worst(SHEAR, _SENSES * self.shear[worst], limit, worst), known)
            yield found
            if (found.demand > found.resistance / 2).any():
                loss = self.shear_loss()
                yield from self._facets(HIGH_SHEAR, loss > 0, loss)

    def _facets(self, rule: Rule, wanted: Bools, loss: Floats) -> Iterator[Findings]:
        """The cross-section's domain at some points, where shear takes `loss` of the webs."""
        kinds = (4 * self.resistances.part + self.classes)[self.beams.point_beam]
        for kind in np.unique(kinds[wanted]).tolist():
            points = np.flatnonzero(wanted & (kinds == kind))
            resistance = self.resistances.parts[kind // 4]
            direction, limit = resistance.facets(kind % 4)
            shares = np.array(resistance.rules.shear_area_shares())
            kept = np.maximum(1 - np.outer(loss[points], shares), 1e-9)
            direction = direction[:, None, :] * (kept[:, 1:] / kept)
            effects = np.einsum("fpi,pic->fpc", direction, self.box.values[points])
            yield self._worst(rule, effects, np.outer(limit, kept[:, 1]), points, direction)

    def _beam_columns(self) -> Iterator[Findings]:
        terms, rows = self.resistances.stability, self.beams.moment_rows
        share = self.growth / self._of_class(terms.bending)
        moments = applied(rows.matrix, self.line_moment)
        sizes = replace(self.box, values=moments).sizes()
        for axis, rule in enumerate((IN_PLANE, OUT_OF_PLANE)):
            part = share * (MINOR_SHARE[self.classes] if axis else 1.0)
            squeezed = self.compression / terms.buckling[:, axis, None]
            kept = self._may_govern(sizes * part[rows.beam], rows.beam, rows.start, squeezed)
            beam = rows.beam[kept]
            effects = squeezed[beam] + _SENSES * (part[beam, None] * moments[kept])
            yield self._worst(rule, effects, None, rows.point[kept])

    def _lateral(self) -> Findings:
        """6.54; and with compression 6.62 at kzy = 1, the most that table B.2 gives."""
        terms, beams = self.resistances.stability, self.beams
        moments = self.moment / self._of_class(terms.bending)[beams.point_beam, None]
        squeezed, sizes = (
            self.compression / terms.buckling[:, 1:],
            replace(self.box, values=moments).sizes(),
        )
        kept = self._may_govern(sizes, beams.point_beam, beams.first, squeezed)
        bent = _SENSES * moments[kept]
        effects = np.vstack([bent, bent + squeezed[beams.point_beam[kept]]])
        return self._worst(LATERAL, effects, None, kept)

    def _may_govern(self, sizes: Floats, beam: Ints, start: Ints, axial: Floats) -> Ints:
        """The rows whose bending part, of these sizes, comes so near to their beam's largest that
        the range of its `axial` part (beam, column) could make up for it.
        """
        spread = self.box.upper_of(axial) + self.box.upper_of(-axial)
        least = np.maximum.reduceat(sizes, start) * (1 - 1e-12) - np.maximum(spread, 0.0)
        return np.flatnonzero(~(sizes < least[beam]))

    def _worst(
        self,
        rule: Rule,
        effects: Floats,
        limit: Floats | None,
        points: Ints | None = None,
        direction: Floats | None = None,
    ) -> Findings:
        """Each beam's most used of some linear checks (variant, row, column).

        Rows lie at `points`, or one at each. Without a `limit` the effects are ratios already.
        """
        points = np.arange(len(self.axial)) if points is None else points
        demand = self.box.upper_of(effects)
        ratio = demand if limit is None else demand / limit
        beam = self.beams.point_beam[points]
        starts = np.concatenate([[True], beam[1:] != beam[:-1]])
        row = first_peaks(ratio.max(axis=0), starts.cumsum() - 1, starts.nonzero()[0])
        variant = ratio[:, row].argmax(axis=0)
        return Findings(
            rule,
            self.box.combination.name,
            self.beams.members[beam[row]],
            demand[variant, row],
            np.ones(len(row)) if limit is None else limit[variant, row],
            point=self.beams.points[points[row]],
            direction=None if direction is None else direction[variant, row],
            effects=effects[variant, row, :-1],
        )


def _only(findings: Findings, rows: Bools) -> Findings:
    return findings if rows.all() else findings.take(np.flatnonzero(rows))


def stress_range_checks(states: Sequence[BeamState]) -> Findings:
    """A hinge hides the yielding of the outer fibres, which no residual stress can stop once
    their elastic stress ranges over more than 2 fy.
    """
    beams, resistances = states[0].beams, states[0].resistances
    area = resistances.area[beams.point_beam, None]
    modulus = resistances.elastic_modulus[beams.point_beam, None]
    upper, lower = np.full((2, 1), -np.inf), np.full((2, 1), np.inf)
    for state in states:
        fibres = replace(state.box, values=state.axial / area + _SENSES * (state.moment / modulus))
        middle, swing = fibres.middle(), fibres.swing()
        upper, lower = np.maximum(upper, middle + swing), np.minimum(lower, middle - swing)
    spread = np.max(upper - lower, axis=0)
    worst = first_peaks(spread, beams.point_beam, beams.first)
    name = ", ".join(dict.fromkeys(state.box.combination.name for state in states))
    limit, point = 2 * resistances.strength, beams.points[worst]
    return Findings(STRESS_RANGE, name, beams.members, spread[worst], limit, point=point)


def hinge_class_checks(state: BeamState, hinged: Bools) -> Findings:
    """A beam that yields must still be class 1 with the residual compression."""
    name, limit = state.box.combination.name, state.resistances.class_limits[:, 0]
    return _only(Findings(HINGE_CLASS, name, state.beams.members, state.squeeze, limit), hinged)
