"""A model in matrix form: all that does not depend on the design."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import is_not

import numpy as np

from catalog_design.arrays import Floats, Ints, Sparse, sparse_from
from catalog_design.mechanics.dofs import Dofs, Patterns
from catalog_design.mechanics.domain import Domain
from catalog_design.mechanics.elements.family import Elements, Family, Probes
from catalog_design.mechanics.envelope import Envelope, LoadBox
from catalog_design.mechanics.geometry import MemberGeometry
from catalog_design.model import Combination, Design, Model, Section, Spectrum
from catalog_design.model.design_members import DesignMembers


def checks_sway(model: Model) -> bool:
    """A frame always has its sway checks; a truss has them among those of the whole structure."""
    if any(member.kind == "beam" for member in model.members):
        return model.settings.member_checks
    return bool(model.members) and model.settings.checks_whole_structure


@dataclass(frozen=True, eq=False)
class Structure:
    """`elements` joins those of all families, over all dofs, with the nodal loads added.

    `free` lists the dofs that move, and `tilt` is the sway imperfection. An element's size is its
    length, or a ring's plan area.
    """

    model: Model
    dofs: Dofs
    patterns: Patterns
    members: DesignMembers
    families: tuple[Family, ...]
    elements: Elements
    free: Ints
    tilt: float
    probes: Probes
    element_names: tuple[str, ...]
    element_group: Ints
    element_size: Floats

    @cached_property
    def equilibrium(self) -> Sparse:
        """B, for the free dofs."""
        return self.elements.equilibrium[self.free]

    @cached_property
    def compatibility(self) -> Sparse:
        """B', which turns displacements into deformations."""
        return self.equilibrium.T.tocsr()

    @cached_property
    def checks_sway(self) -> bool:
        return checks_sway(self.model)

    @cached_property
    def has_beams(self) -> bool:
        return any(member.kind == "beam" for member in self.model.members)

    @cached_property
    def geometry(self) -> MemberGeometry:
        return MemberGeometry(self.model, self.dofs, self.elements, self.members, self.free)

    @cached_property
    def force_group(self) -> Ints:
        return self.element_group[self.elements.force_element]

    @cached_property
    def group_size(self) -> Floats:
        sizes = np.bincount(self.element_group, self.element_size, len(self.model.groups))
        return sizes.astype(float)

    @cached_property
    def group_bending_size(self) -> Floats:
        """The part of each group's size that is beams or rings."""
        bends = [member.kind == "beam" for member in self.model.members] or True
        sizes = np.bincount(self.element_group, self.element_size * bends, len(self.model.groups))
        return sizes.astype(float)

    @cached_property
    def parts(self) -> tuple[tuple[Family, int], ...]:
        """Each family with each of its groups."""
        return tuple((family, group) for family in self.families for group in family.groups)

    @property
    def point_count(self) -> int:
        return len(self.elements.point_element)

    def boxes(self, combinations: Sequence[Combination] | None = None) -> tuple[LoadBox, ...]:
        """The model's load boxes. A row that is checked for strength tilts every way."""
        ranges = np.array([(case.low, case.high) for case in self.model.cases]).T
        boxes = []
        for combination in self.model.combinations if combinations is None else combinations:
            low, high = np.sort(ranges * combination.factors, axis=0)
            tilts = (0,) if combination.limit_state == "serviceability" else self.patterns.tilts
            boxes += [LoadBox(combination, low, high, sway) for sway in tilts]
        return tuple(boxes)

    def earthquakes(self, box: LoadBox) -> list[tuple[int, Spectrum]]:
        """The seismic cases that act in a box."""
        return [
            (index, case.spectrum)
            for index, case in enumerate(self.model.cases)
            if case.spectrum is not None and (box.low[index] or box.high[index])
        ]

    def stiffness_matrix(self, stiffness: Floats) -> Sparse:
        """Over the free dofs, from the stiffness of each generalised force."""
        weighted = self.equilibrium.copy()
        weighted.data *= stiffness[weighted.indices]
        return weighted @ self.compatibility

    def stiffness(self, design: Design) -> Floats:
        """The diagonal k."""
        properties = np.array([(section.area, section.iy) for section in design])
        kind = self.elements.force_bends.astype(np.intp)
        return np.asarray(self.elements.unit_stiffness * properties[self.force_group, kind])

    def domain(self, design: Design, envelopes: Sequence[Envelope]) -> Domain:
        """The states of one design mostly have the same, so the latest is kept."""
        parts = [part for family in self.families for part in family.domains(design, envelopes)]
        known, domain = self._latest_domain[0]
        if domain is None or len(known) != len(parts) or any(map(is_not, known, parts)):
            self._latest_domain[0] = parts, (domain := Domain.join(parts))
        return domain

    @cached_property
    def _latest_domain(self) -> list[tuple[list[Domain], Domain | None]]:
        return [([], None)]

    def resultants_of(self, forces: Floats) -> Floats:
        """By point, for generalised forces with no load along the elements."""
        return np.asarray(self.elements.resultants @ forces).reshape(-1, 2)

    def strains_along(self, point: Ints, direction: Floats) -> Sparse:
        """Rows that pick direction @ resultants; as columns, unit plastic strains."""
        row = np.arange(len(point))[:, None]
        shape = (len(point), 2 * self.point_count)
        return sparse_from(direction, row, 2 * point[:, None] + np.arange(2), shape)

    def volume(self, design: Design) -> float:
        return float(self.group_size @ [section.area for section in design])

    def group_mass(self, group: int, section: Section) -> float:
        density = self.model.groups[group].material.density
        return float(density * section.area * self.group_size[group])

    def mass(self, design: Design) -> float:
        return sum(self.group_mass(group, section) for group, section in enumerate(design))
