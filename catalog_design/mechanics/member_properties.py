"""What the stability of the whole needs to know of each member's section."""

from functools import cached_property

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.codes.en1993_1_1 import compression, rules_of
from catalog_design.mechanics.analysis import Analysis


class MemberProperties:
    """Characteristic values of the gross sections, by member.

    `rigidity` is EI by axis (y, z), `squash` is A fy and `moment` is W fy. `imperfection` is alpha
    of the buckling curve, and `code_bow` is e0 / L of EN 1993-1-1 table 5.1.
    """

    def __init__(self, analysis: Analysis) -> None:
        self._structure = structure = analysis.structure
        rows = []
        for group, section in zip(structure.model.groups, analysis.design, strict=True):
            material = group.material
            fy, (major, minor) = (
                material.yield_strength(section.thickness),
                compression.inertias(section),
            )
            curve = rules_of(section).buckling_curve(material)
            # Without a modulus, that of two flanges at the radius of gyration: the most possible.
            modulus = np.fmax(section.wpl, section.wel)
            modulus = np.sqrt(major * section.area) if np.isnan(modulus) else modulus
            stiff = material.modulus * major, material.modulus * minor
            bows = compression.IMPERFECTION[curve], compression.BOW[curve]
            rows.append((*stiff, section.area * fy, modulus * fy, *bows))
        table = np.array(rows)[structure.element_group]
        self.rigidity: Floats = table[:, :2]
        self.squash, self.moment, self.imperfection, self.code_bow = table[:, 2:].T

    @cached_property
    def euler(self) -> Floats:
        """Over the buckling length of the weaker axis."""
        lengths = self._structure.members.buckling_lengths
        return np.asarray((np.pi**2 * self.rigidity / lengths**2).min(axis=1))

    @cached_property
    def buckling(self) -> Floats:
        """chi A fy."""
        slenderness = np.sqrt(self.squash / self.euler)
        return np.asarray(compression.perry_reduction(slenderness, self.imperfection) * self.squash)

    @cached_property
    def strut_bow(self) -> Floats:
        """e0 / Lcr of the bow with which a strut just carries chi A fy (5.3.2(11))."""
        slenderness = np.sqrt(self.squash / self.euler)
        bow = self.imperfection * np.maximum(slenderness - 0.2, 0) * self.moment / self.squash
        return np.asarray(bow / (np.pi * np.sqrt(self.rigidity[:, 0] / self.euler)))

    def share_of_resistance(self, forces: Floats) -> Floats:
        """By member, how much of it generalised forces of these sizes would use."""
        own = self._structure.geometry.by_member(np.abs(forces))
        return np.asarray(own[:, 0] / self.buckling + own[:, 1:].sum(axis=1) / self.moment)
