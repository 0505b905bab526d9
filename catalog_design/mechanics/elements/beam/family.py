"""The beams of a model, as the layers above see them."""

import math
from collections.abc import Hashable, Iterator, Sequence
from functools import cached_property

import numpy as np

from catalog_design.arrays import Floats, Ints, sparse_from
from catalog_design.codes.joints import UNCOMPRESSED_SHARE, JointClasses
from catalog_design.mechanics.checks import Findings, Rule
from catalog_design.mechanics.dofs import Dofs, Patterns
from catalog_design.mechanics.domain import Domain
from catalog_design.mechanics.elements.bar import PLASTIC_STRAIN, slenderness_checks
from catalog_design.mechanics.elements.beam import limits, reach
from catalog_design.mechanics.elements.beam.group import BeamGroup
from catalog_design.mechanics.elements.beam.lines import placings
from catalog_design.mechanics.elements.beam.matrices import beam_elements
from catalog_design.mechanics.elements.beam.member_checks import (
    ELASTIC_SECTION,
    BeamState,
    hinge_class_checks,
    stress_range_checks,
)
from catalog_design.mechanics.elements.beam.real_spans import RealSpans
from catalog_design.mechanics.elements.beam.resistance import Resistance, Resistances
from catalog_design.mechanics.elements.beam.span import spans_of
from catalog_design.mechanics.elements.family import Family, Gauges, Probes
from catalog_design.mechanics.envelope import Envelope
from catalog_design.model import LimitState, Model, Section
from catalog_design.model.design_members import DesignMembers
from catalog_design.solvers.deadline import checkpoint

BENDING = Rule("bending", "EN 1993-1-1 6.2.5", "Nm")
PLASTIC_SECTION = Rule("bending and axial force", "EN 1993-1-1 6.2.9.1", "Nm")
HINGE_ROTATION = Rule("hinge rotation", "Settings: hinge rotation limit", "rad", targeted=False)

# Continuous sizing tries a new section at every step, so what is remembered must be bounded.
_MOST_REMEMBERED = 4096


class Beams(Family):
    """The forces of a beam are N and up to two bending modes."""

    def __init__(
        self, model: Model, dofs: Dofs, patterns: Patterns, members: DesignMembers, first_point: int
    ) -> None:
        self._model, self._dofs = model, dofs
        self.real_spans = RealSpans(model, dofs, members)
        self.first_point = first_point
        self.spans = spans = spans_of(model, dofs, patterns)
        self.elements = beam_elements(model, dofs, spans)
        ends = np.cumsum([len(span.points[0]) for span in spans])
        self.span_points = np.split(first_point + np.arange(ends[-1]), ends[:-1])
        owner = np.array([span.member.group for span in spans])
        self.groups = tuple(np.unique(owner).tolist())
        placed = placings(model, dofs, members, spans, self.span_points)

        def gathered(own: Ints) -> BeamGroup:
            points = np.concatenate([self.span_points[beam] for beam in own])
            return BeamGroup([spans[b] for b in own], points, [placed[b] for b in own], patterns)

        self.beams = {group: gathered(np.flatnonzero(owner == group)) for group in self.groups}
        self._all = gathered(np.argsort(owner, kind="stable"))
        self._group_starts = np.cumsum(np.bincount(owner)[list(self.groups)])[:-1]
        # Groups of one material and one set of lengths share what is worked out for a section.
        twins: dict[Hashable, int] = {}
        self._twin = {group: twins.setdefault(self._traits(group), group) for group in self.groups}
        self._reaches: dict[tuple[int, Section], Floats] = {}
        self._latest: Resistances | None = None
        self._resistances: dict[tuple[int, Section], Resistance] = {}
        self._domains: dict[tuple[int, Resistance, bytes], Domain] = {}
        self._joints = JointClasses(model)
        self._bearings: dict[int, tuple[Ints, Floats]] = {}
        self._rotations: Gauges | None = None

    def _traits(self, group: int) -> Hashable:
        owner, beams = self._model.groups[group], self.beams[group]
        sizes = beams.buckling_lengths.tobytes(), beams.least_cm.tobytes()
        return (
            owner.material,
            owner.plastic,
            owner.strength_factor,
            owner.candidates or owner.section,
            *sizes,
        )

    def resistance(self, group: int, section: Section) -> Resistance:
        group = self._twin[group]
        if (known := self._resistances.get((group, section))) is None:
            if len(self._resistances) >= _MOST_REMEMBERED:
                self._resistances.clear()
            model, lengths = self._model, self.beams[group].buckling_lengths
            known = Resistance(model.settings, model.groups[group], section, lengths)
            self._resistances[group, section] = known
        return known

    def state(
        self, group: int, section: Section, envelope: Envelope, residual: Floats
    ) -> BeamState:
        resistances = Resistances([self.resistance(group, section)])
        return BeamState(self.beams[group], resistances, envelope, residual)

    def state_of_all(
        self, design: Sequence[Section], envelope: Envelope, residual: Floats
    ) -> BeamState:
        return BeamState(self._all, self._resisting(design), envelope, residual)

    def domain(self, group: int, section: Section, envelopes: Sequence[Envelope] = ()) -> Domain:
        """A beam's class follows from its largest elastic compression. Only class 1 yields."""
        squeeze = _largest_compression(self.beams[group], envelopes)
        return self._classed_domain(group, section, squeeze)

    def domains(self, design: Sequence[Section], envelopes: Sequence[Envelope]) -> list[Domain]:
        squeezes = np.split(_largest_compression(self._all, envelopes), self._group_starts)
        pairs = zip(self.groups, squeezes, strict=True)
        return [self._classed_domain(group, design[group], squeeze) for group, squeeze in pairs]

    def _classed_domain(self, group: int, section: Section, squeeze: Floats) -> Domain:
        checkpoint()
        beams, resistance = self.beams[group], self.resistance(group, section)
        classes = resistance.classes(squeeze)
        key = group, resistance, classes.tobytes()
        if (known := self._domains.get(key)) is None:
            if len(self._domains) >= _MOST_REMEMBERED:
                self._domains.clear()
            parts = [
                _section_domain(resistance, own, beams.points[classes[beams.point_beam] == own])
                for own in sorted(set(classes.tolist()))
            ]
            known = self._domains[key] = parts[0] if len(parts) == 1 else Domain.join(parts)
        return known

    def bearings(self, group: int) -> tuple[Ints, Floats]:
        chosen, directions = self._bearings_of(group)
        points = self.beams[group].points[chosen]
        return np.repeat(points, len(directions)), np.tile(directions, (len(points), 1))

    def reach(self, group: int, section: Section, limit_state: LimitState) -> Floats:
        checkpoint()
        beams, (chosen, directions) = self.beams[group], self._bearings_of(group)
        if (key := (self._twin[group], section)) not in self._reaches:
            resistance = self.resistance(group, section)
            self._reaches[key] = reach.member_reach(resistance, beams.least_cm, directions)
        table = self._reaches[key].copy()
        if self._joints.forbid_compression(group, section):
            model = self._model
            squash = section.area * model.groups[group].material.yield_strength(section.thickness)
            most = UNCOMPRESSED_SHARE * squash / model.settings.target_utilisation
            axial = (directions[:, 0] < 0) & (directions[:, 1] == 0)
            table[:, axial] = np.minimum(table[:, axial], -directions[axial, 0] * most)
        return table[beams.point_beam[chosen]].ravel()

    def _bearings_of(self, group: int) -> tuple[Ints, Floats]:
        if group not in self._bearings:
            beams, model = self.beams[group], self._model
            pairs = zip(beams.spans, beams.first, strict=True)
            chosen = np.concatenate([first + reach.bearing_points(span) for span, first in pairs])
            directions = reach.bearing_directions(model.settings, model.groups[group])
            self._bearings[group] = chosen, directions
        return self._bearings[group]

    def member_checks(
        self,
        group: int,
        section: Section,
        limit_state: LimitState,
        envelopes: Sequence[Envelope],
        residual: Floats,
    ) -> list[Findings]:
        if not self._model.settings.member_checks:
            return []
        resistances = Resistances([self.resistance(group, section)])
        return list(_checks(self.beams[group], resistances, limit_state, envelopes, residual))

    def all_member_checks(
        self,
        design: Sequence[Section],
        limit_state: LimitState,
        envelopes: Sequence[Envelope],
        residual: Floats,
    ) -> Iterator[Findings]:
        if self._model.settings.member_checks:
            yield from _checks(self._all, self._resisting(design), limit_state, envelopes, residual)

    def yield_checks(
        self,
        design: Sequence[Section],
        envelopes: Sequence[Envelope],
        residual: Floats,
        yielding: Ints,
    ) -> list[Findings]:
        if not self._model.settings.member_checks:
            return []
        beams, resistances = self._all, self._resisting(design)
        hinged = np.logical_or.reduceat(np.isin(beams.points, yielding), beams.first)
        hinged &= np.isfinite(resistances.class_limits[:, 0])
        if not hinged.any():
            return []
        states = (BeamState(beams, resistances, envelope, residual) for envelope in envelopes)
        return [hinge_class_checks(state, hinged) for state in states]

    def _resisting(self, design: Sequence[Section]) -> Resistances:
        """Of all groups. One design is asked about many times in a row."""
        parts = [self.resistance(group, design[group]) for group in self.groups]
        latest = self._latest
        if latest is None or latest.parts != parts:
            latest = self._latest = Resistances(parts)
        return latest

    def section_checks(self, group: int, section: Section) -> list[Findings]:
        beams = self.beams[group]
        owner = self._model.groups[group]
        return slenderness_checks(owner, section, beams.members, beams.buckling_lengths)

    def probes(self, point_count: int) -> list[Probes]:
        beams = {s.index: (s, own) for s, own in zip(self.spans, self.span_points, strict=True)}
        return [
            limits.deflection_probes(self._model, self._dofs, *beams[element], measure, point_count)
            for measure in self.real_spans.limits
            for element in measure.span.elements
            if element in beams
        ]

    @cached_property
    def held_sags(self) -> tuple[Ints, Floats]:
        sags = [span.held_deflection(np.array([span.length / 2]))[0] for span in self.spans]
        return np.array([span.index for span in self.spans]), np.array(sags)

    def gauges(self, design: Sequence[Section], point_count: int) -> list[Gauges]:
        settings, found = self._model.settings, []
        if math.isfinite(settings.hinge_rotation_limit):
            if self._rotations is None:
                members, matrix = limits.hinge_rotations(
                    self._model, self.spans, self.span_points, point_count
                )
                limit = np.full(len(members), settings.hinge_rotation_limit)
                self._rotations = Gauges(HINGE_ROTATION, members, matrix, limit)
            found.append(self._rotations)
        if math.isfinite(settings.plastic_strain_limit) and settings.axial_interaction:
            found.append(self._elongations(design, point_count))
        return found

    def _elongations(self, design: Sequence[Section], point_count: int) -> Gauges:
        """A beam that yields along its axis is held to the limit of a bar."""
        members = np.array([span.index for span in self.spans])
        beam = np.searchsorted(members, self.elements.point_element)
        points = self.first_point + np.arange(len(beam))
        matrix = sparse_from(np.ones(len(beam)), beam, 2 * points, (len(members), 2 * point_count))
        strains = [
            group.material.yield_strength(section.thickness) / group.material.modulus
            for group, section in zip(self._model.groups, design, strict=True)
        ]
        limit = np.array([strains[span.member.group] * span.length for span in self.spans])
        return Gauges(
            PLASTIC_STRAIN, members, matrix, self._model.settings.plastic_strain_limit * limit
        )


def _largest_compression(beams: BeamGroup, envelopes: Sequence[Envelope]) -> Floats:
    """By beam; zero where there is none."""
    peaks = [beams.peak(e.upper_of(-e.values[beams.points, 0])) for e in envelopes]
    return np.asarray(np.max([np.zeros(len(beams.spans)), *peaks], axis=0))


def _section_domain(resistance: Resistance, section_class: int, points: Ints) -> Domain:
    direction, limit = resistance.facets(section_class)
    rule = PLASTIC_SECTION if section_class < 2 else ELASTIC_SECTION
    count = len(points) * len(limit)
    return Domain(
        point=np.repeat(points, len(limit)),
        direction=np.tile(direction, (len(points), 1)),
        resistance=np.tile(limit, len(points)),
        ductile=np.full(count, section_class == 0 and resistance.group.plastic),
        rule=np.zeros(count, np.intp),
        rules=(rule if resistance.settings.axial_interaction else BENDING,),
    )


def _checks(
    beams: BeamGroup,
    resistances: Resistances,
    limit_state: LimitState,
    envelopes: Sequence[Envelope],
    residual: Floats,
) -> Iterator[Findings]:
    states = []
    for envelope in envelopes:
        states.append(BeamState(beams, resistances, envelope, residual))
        yield from states[-1].checks()
    if limit_state == "shakedown":
        yield stress_range_checks(states)
