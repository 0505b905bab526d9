"""The pin-ended bar, in a plane or in space."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from catalog_design.arrays import Bools, Floats, Ints, sparse_from
from catalog_design.codes.en1993_1_1 import compression, rules_of
from catalog_design.codes.en1993_1_1.compression import NEGLIGIBLE_SHARE, inertias
from catalog_design.codes.joints import JointClasses
from catalog_design.mechanics.checks import Findings, Rule
from catalog_design.mechanics.dofs import Dofs, Patterns
from catalog_design.mechanics.domain import Domain
from catalog_design.mechanics.elements.bar_weight import SaggingBars, can_be_bent, weight_factor
from catalog_design.mechanics.elements.beam.resistance import Resistance
from catalog_design.mechanics.elements.family import Elements, Family, Gauges
from catalog_design.mechanics.envelope import Envelope
from catalog_design.model import GRAVITY, Group, LimitState, Model, Section
from catalog_design.model.design_members import DesignMembers
from catalog_design.solvers.deadline import checkpoint

TENSION = Rule("tension", "EN 1993-1-1 6.2.3", "N")
COMPRESSION = Rule("compression", "EN 1993-1-1 6.2.4", "N")
BUCKLING = Rule("buckling", "EN 1993-1-1 6.3.1", "N")
SLENDER_TUBE = Rule("compression in a class 4 tube", "EN 1993-1-1 table 5.2", "N")
SLENDER_AT_JOINT = Rule("compression in a wall too thin for its joints", "EN 1993-1-8 7.1.2", "N")
OWN_WEIGHT = Rule("bending under own weight", "EN 1993-1-1 6.2.5", "Nm")
# The first three checks of a bar that its weight bends.
_SAGGING_RULES = (
    Rule("tension", "EN 1993-1-1 6.2.9", "N"),
    Rule("compression", "EN 1993-1-1 6.2.9", "N"),
    Rule("buckling", "EN 1993-1-1 6.3.3", "N"),
)
SLENDERNESS = Rule("slenderness", "Groups: max slenderness", targeted=False)
PLASTIC_STRAIN = Rule("plastic strain", "EN 1993-1-1 3.2.2", "m", targeted=False)


@dataclass(frozen=True)
class StrutResistance:
    """`slenderness` and `chi` are by member and axis (y, z); `resistance` is by member."""

    section_class: int
    effective_area: float
    curve: str
    slenderness: Floats
    chi: Floats
    resistance: Floats


def strut_resistance(
    model: Model, group: Group, section: Section, buckling_lengths: Floats
) -> StrutResistance:
    """The lesser of 6.10 or 6.11 and of 6.47 or 6.48, for lengths by member and axis."""
    material, settings = group.material, model.settings
    fy = material.yield_strength(section.thickness)
    area = max(rules_of(section).effective_area(fy), NEGLIGIBLE_SHARE * section.area)
    curve = rules_of(section).buckling_curve(material)
    slenderness = np.column_stack(
        [
            compression.relative_slenderness(area * fy, material.modulus * inertia, lengths)
            for inertia, lengths in zip(inertias(section), buckling_lengths.T, strict=True)
        ]
    )
    chi = compression.reduction_factor(slenderness, curve)
    share = np.minimum(1 / settings.gamma_m0, chi.min(axis=1) / settings.gamma_m1)
    resistance = group.strength_factor * area * fy * share
    section_class = rules_of(section).compression_class(fy)
    return StrutResistance(section_class, area, curve, slenderness, chi, resistance)


def slenderness_checks(
    group: Group, section: Section, members: Ints, buckling_lengths: Floats
) -> list[Findings]:
    """Buckling length over radius of gyration, against the group's own limit."""
    if group.max_slenderness is None:
        return []
    radii = np.sqrt(np.array(inertias(section)) / section.area)
    limit = np.full(len(members), group.max_slenderness)
    return [Findings(SLENDERNESS, "", members, (buckling_lengths / radii).max(axis=1), limit)]


class Bars(Family):
    """One force and one check point per bar."""

    def __init__(
        self, model: Model, dofs: Dofs, patterns: Patterns, members: DesignMembers, first_point: int
    ) -> None:
        self._model = model
        self._joints = JointClasses(model)
        self.first_point = first_point
        self._members = np.flatnonzero([member.kind == "bar" for member in model.members])
        bars = [model.members[index] for index in self._members]
        ends = np.array([(bar.start, bar.end) for bar in bars])
        span = dofs.positions[ends[:, 1]] - dofs.positions[ends[:, 0]]
        self._length = np.linalg.norm(span, axis=1)
        self._buckling_length = members.buckling_lengths[self._members]
        self._plan_length = np.linalg.norm(span[:, :-1], axis=1)
        self._is_weighed = weight_factor(model) > 0
        self._group = np.array([bar.group for bar in bars])
        self.groups = tuple(np.unique(self._group).tolist())
        self._bars_of = {group: np.flatnonzero(self._group == group) for group in self.groups}
        self.elements = self._elements(dofs, patterns, ends, span / self._length[:, None])

    def _elements(self, dofs: Dofs, patterns: Patterns, ends: Ints, axis: Floats) -> Elements:
        count, dimensions = axis.shape
        bar = np.arange(count)
        end_dofs = ends[:, :, None] * len(dofs.directions) + np.arange(dimensions)
        pull = np.stack([-axis, axis], axis=1)
        materials = [group.material for group in self._model.groups]
        loads = np.zeros((dofs.count, patterns.count))
        if patterns.has_weight:
            weight = GRAVITY * np.array([m.density for m in materials])[self._group] * self._length
            pattern = patterns.weight_of(self._group)
            np.add.at(loads, (end_dofs[:, :, -1], pattern[:, None]), -weight[:, None] / 2)
        return Elements(
            equilibrium=sparse_from(pull, end_dofs, bar[:, None, None], (dofs.count, count)),
            force_element=self._members,
            force_bends=np.zeros(count, bool),
            unit_stiffness=np.array([m.modulus for m in materials])[self._group] / self._length,
            resultants=sparse_from(np.ones(count), 2 * bar, bar, (2 * count, count)),
            point_element=self._members,
            point_position=self._length / 2,
            loads=loads,
            local=np.zeros((count, 2, patterns.count)),
        )

    def domain(self, group: int, section: Section, envelopes: Sequence[Envelope] = ()) -> Domain:
        """A bar is ductile in tension, and in compression only if it is class 1 and too stocky
        to buckle (Atkočiūnas and Blaževičius, equation 19).
        """
        checkpoint()
        bars, settings = self._bars_of[group], self._model.settings
        owner = self._model.groups[group]
        fy = owner.material.yield_strength(section.thickness)
        tension = np.full(len(bars), owner.strength_factor * section.area * fy / settings.gamma_m0)
        crushing, stocky, rule = tension, np.ones(len(bars), bool), np.ones(len(bars), np.intp)
        if settings.member_checks:
            strut = strut_resistance(self._model, owner, section, self._buckling_length[bars])
            crushing, buckles = strut.resistance, strut.chi.min(axis=1) < 1
            stocky = (~buckles & (strut.section_class == 1)) | settings.buckled_bars_yield
            rule = np.where(buckles, 2, 1)
            if strut.effective_area <= NEGLIGIBLE_SHARE * section.area:
                stocky[:], rule[:] = False, 3
        if self._joints.forbid_compression(group, section):
            crushing = np.minimum(crushing, NEGLIGIBLE_SHARE * section.area * fy)
            stocky[:], rule[:] = False, 4
        rules = (TENSION, COMPRESSION, BUCKLING)
        if (sagging := self.sagging(group, section)) is not None:
            tension, rules = sagging.tension(self._length[bars]), _SAGGING_RULES
            crushing = np.minimum(crushing, sagging.compression())
        point, direction = self.bearings(group)
        return Domain(
            point=point,
            direction=direction,
            resistance=np.concatenate([tension, crushing]),
            ductile=np.concatenate([np.ones(len(bars), bool), stocky]) & owner.plastic,
            rule=np.concatenate([np.zeros(len(bars), np.intp), rule]),
            rules=(*rules, SLENDER_TUBE, SLENDER_AT_JOINT),
        )

    def sagging(self, group: int, section: Section) -> SaggingBars | None:
        """The group's bars under their weight. None where that does not bend them."""
        bars, model = self._bars_of[group], self._model
        spans_squared = self._length[bars] * self._plan_length[bars]
        if not (self._is_weighed and can_be_bent(section) and spans_squared.any()):
            return None
        lengths = self._buckling_length[bars]
        resistance = Resistance(model.settings, model.groups[group], section, lengths)
        return SaggingBars.of(model, resistance, spans_squared)

    def bearings(self, group: int) -> tuple[Ints, Floats]:
        points = self.first_point + self._bars_of[group]
        senses = np.repeat([[1.0, 0.0], [-1.0, 0.0]], len(points), axis=0)
        return np.concatenate([points, points]), senses

    def reach(self, group: int, section: Section, limit_state: LimitState) -> Floats:
        return self.domain(group, section).resistance

    def brittle(self, group: int, section: Section) -> Bools:
        return ~self.domain(group, section).ductile

    def section_checks(self, group: int, section: Section) -> list[Findings]:
        bars = self._bars_of[group]
        members, owner = self._members[bars], self._model.groups[group]
        found = slenderness_checks(owner, section, members, self._buckling_length[bars])
        if (sagging := self.sagging(group, section)) is not None:
            limit = np.full(len(bars), sagging.moment_resistance)
            found.append(Findings(OWN_WEIGHT, "", members, sagging.moment, limit))
        return found

    def gauges(self, design: Sequence[Section], point_count: int) -> list[Gauges]:
        multiple = self._model.settings.plastic_strain_limit
        if math.isinf(multiple):
            return []
        yield_strain = np.array(
            [
                group.material.yield_strength(section.thickness) / group.material.modulus
                for group, section in zip(self._model.groups, design, strict=True)
            ]
        )
        bar = np.arange(len(self._members))
        shape = (len(bar), 2 * point_count)
        matrix = sparse_from(np.ones(len(bar)), bar, 2 * (self.first_point + bar), shape)
        limit = multiple * yield_strain[self._group] * self._length
        return [Gauges(PLASTIC_STRAIN, self._members, matrix, limit)]
