"""What one section resists, as a cross-section and as the beams of its group."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from catalog_design.arrays import Floats, Ints
from catalog_design.codes.en1993_1_1 import beam_column, compression, rules_of
from catalog_design.codes.en1993_1_1.compression import NEGLIGIBLE_SHARE, inertias
from catalog_design.codes.en1993_1_1.shape import ShapeRules
from catalog_design.model import Group, Section, Settings

# By class, counted from 0.
_PLASTIC = np.arange(4) < 2
MINOR_SHARE = beam_column.minor_axis_share(_PLASTIC)


@dataclass(frozen=True)
class Stability:
    """The terms of 6.61 and 6.62, by beam; then three by axis (y, z), and three by class."""

    slenderness: Floats
    chi: Floats
    buckling: Floats
    chi_lateral: Floats
    bending: Floats
    growth: Floats


@dataclass(frozen=True, eq=False)
class Resistance:
    """Arrays by class count from 0. Without member checks every section is class 1."""

    settings: Settings
    group: Group
    section: Section
    buckling_lengths: Floats

    @cached_property
    def rules(self) -> ShapeRules:
        return rules_of(self.section)

    @cached_property
    def fy(self) -> float:
        return self.group.material.yield_strength(self.section.thickness)

    @cached_property
    def strength(self) -> float:
        """The design stress of a cross-section."""
        return self.group.strength_factor * self.fy / self.settings.gamma_m0

    @property
    def tension(self) -> float:
        return self.section.area * self.strength

    @cached_property
    def class_limits(self) -> Floats:
        if not self.settings.member_checks:
            return np.full(3, np.inf)
        return self.rules.class_limits(self.fy)

    def classes(self, squeeze: Floats) -> Ints:
        """From 0, under these compressions."""
        return np.searchsorted(self.class_limits, np.maximum(squeeze, 0.0))

    @cached_property
    def areas(self) -> Floats:
        """In compression, by class."""
        area = self.section.area
        if self.class_limits[2] == np.inf:
            return np.full(4, area)
        effective = self.rules.effective_area(self.fy)
        return np.array([area, area, area, max(effective, NEGLIGIBLE_SHARE * area)])

    @cached_property
    def moduli(self) -> Floats:
        """By class. A catalog that gives Wel alone means it for Wpl too."""
        section = self.section
        plastic = section.wel if math.isnan(section.wpl) else section.wpl
        elastic = effective = plastic if math.isnan(section.wel) else min(section.wel, plastic)
        if self.class_limits[2] < np.inf:
            effective = max(self.rules.effective_modulus(self.fy), NEGLIGIBLE_SHARE * elastic)
        return np.array([plastic, plastic, elastic, effective])

    def outline(self, section_class: int) -> tuple[Floats, Floats]:
        """N and M at the corners of the upper half of the cross-section's domain, by rising N."""
        squash = self.areas[section_class] * self.strength
        n, m = np.array([0.0, 1.0]), np.array([1.0, 0.0])
        if section_class < 2:
            n, m = self.rules.interaction_corners()
        # A corner in the middle of a flat top would repeat its facet.
        skip = int(m[1] == 1.0)
        axial = np.concatenate([-squash * n[:0:-1], self.tension * n[skip:]])
        moment = np.concatenate([m[:0:-1], m[skip:]])
        return axial, moment * self.moduli[section_class] * self.strength

    def facets(self, section_class: int) -> tuple[Floats, Floats]:
        """Directions and resistances, in units of moment."""
        if not self.settings.axial_interaction:
            moment = self.moduli[section_class] * self.strength
            return np.array([[0.0, 1.0], [0.0, -1.0]]), np.full(2, moment)
        axial, moment = self.outline(section_class)
        lever = -np.diff(moment) / np.diff(axial)
        senses = np.repeat([1.0, -1.0], len(lever))
        resistance = moment[1:] + lever * axial[1:]
        return np.column_stack([np.tile(lever, 2), senses]), np.tile(resistance, 2)

    @cached_property
    def shear(self) -> float:
        """6.18, or less where the webs buckle. NaN for an unknown shape."""
        share = self.rules.shear_buckling_factor(self.fy)
        if share < 1:
            share *= min(1.0, self.settings.gamma_m0 / self.settings.gamma_m1)
        return share * self.rules.shear_area().result * self.strength / math.sqrt(3)

    @cached_property
    def stability(self) -> Stability:
        """Buckling takes the area that is effective in pure compression, whatever the class:
        about z, a web becomes the compressed flange.
        """
        section, material, lengths = self.section, self.group.material, self.buckling_lengths
        stress, area = self.group.strength_factor * self.fy / self.settings.gamma_m1, self.areas[3]
        slenderness = np.column_stack(
            [
                compression.relative_slenderness(area * self.fy, material.modulus * inertia, own)
                for inertia, own in zip(inertias(section), lengths.T, strict=True)
            ]
        )
        curve = self.rules.buckling_curve(material)
        chi = compression.reduction_factor(slenderness, curve)
        moments = self.moduli * self.fy
        lateral = self.rules.lateral_reduction(material, moments, lengths[:, 1:])
        return Stability(
            slenderness=slenderness,
            chi=chi,
            buckling=chi * area * stress,
            chi_lateral=lateral,
            bending=lateral * self.moduli * stress,
            growth=beam_column.moment_growth(slenderness[:, :1], _PLASTIC),
        )


class Resistances:
    """Those of several groups, whose beams follow one another, as arrays by beam."""

    def __init__(self, parts: Sequence[Resistance]) -> None:
        self.parts = parts
        self.part = np.repeat(np.arange(len(parts)), [len(own.buckling_lengths) for own in parts])
        scalars = np.array([(r.section.area, r.moduli[2], r.strength, r.shear) for r in parts])
        self.area, self.elastic_modulus, self.strength, self.shear = scalars[self.part].T
        self.is_known = np.array([own.rules.is_known for own in parts])[self.part]
        self.areas = np.array([own.areas for own in parts])[self.part]
        self.class_limits = np.array([own.class_limits for own in parts])[self.part]
        self.stability = Stability(
            *(
                np.concatenate([getattr(own.stability, term.name) for own in parts])
                for term in fields(Stability)
            )
        )

    def of(self, beam: int) -> Resistance:
        return self.parts[int(self.part[beam])]
