"""The rings of a thin axisymmetric plate. Moments are per metre and positive sagging."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import sparse

from catalog_design.arrays import Floats, Ints, sparse_from
from catalog_design.mechanics.checks import Rule
from catalog_design.mechanics.dofs import Dofs, Patterns
from catalog_design.mechanics.domain import Domain
from catalog_design.mechanics.elements.family import Elements, Family, Probes
from catalog_design.mechanics.elements.ring_cautions import thin_plate_cautions
from catalog_design.mechanics.elements.ring_fields import MODES, RingFields, element_dofs
from catalog_design.mechanics.elements.ring_mesh import RingMesh, plate_dofs, radius_label
from catalog_design.mechanics.envelope import Envelope
from catalog_design.model import GRAVITY, EdgeLoad, Limit, LimitState, Model, RingLoad, Section

__all__ = ["PLATE_BENDING", "VON_MISES", "Rings", "limit_moment", "plate_dofs"]

PLATE_BENDING = Rule("plate bending", "von Mises; Blaževičius et al. 2014, equation 3", "Nm/m")
# The length of VON_MISES @ (Mr, Mt) is the root of Mr^2 - Mr Mt + Mt^2.
VON_MISES = np.array([[0.5, 0.5], [math.sqrt(0.75), -math.sqrt(0.75)]])

_POINTS_PER_ELEMENT = 5
_PROBES_PER_ELEMENT = 5
# Tangents at even steps round the ellipse, which lie at most 0.4 % outside it.
_ANGLES = np.linspace(0, 2 * math.pi, 36, endpoint=False)
_TANGENTS = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)]) @ VON_MISES


def limit_moment(model: Model, group: int, section: Section) -> float:
    """M0 = fy t^2 / 4, as a design value."""
    owner = model.groups[group]
    fy = owner.material.yield_strength(section.thickness)
    return owner.strength_factor * fy * section.wpl / model.settings.gamma_m0


class Rings(Family):
    """Each ring is divided into elements of four forces, two of them redundant."""

    def __init__(self, model: Model, dofs: Dofs, patterns: Patterns, first_point: int) -> None:
        self._model, self._dofs = model, dofs
        self.first_point = first_point
        self.mesh = RingMesh.of(model)
        self.element_group = np.array([ring.group for ring in model.rings])[self.mesh.ring]
        self.groups = tuple(np.unique(self.element_group).tolist())
        materials = [group.material for group in model.groups]
        elastic = np.array([(material.modulus, material.poisson) for material in materials])
        self.fields = RingFields(self.mesh, *elastic[self.element_group].T)
        self.pressures = self._pressures(patterns)
        # The check points, as elements of the mesh and shares of their width.
        self.stations = self.mesh.stations(_POINTS_PER_ELEMENT)
        point_group = self.element_group[self.stations[0]]
        self._points = {g: first_point + np.flatnonzero(point_group == g) for g in self.groups}
        self.elements = self._elements()

    def _pressures(self, patterns: Patterns) -> Floats:
        """By element and pattern."""
        model = self._model
        pressures = np.zeros((len(model.rings), patterns.count))
        for load in model.loads:
            if isinstance(load, RingLoad):
                pressures[load.ring, load.case] += load.pressure
        if patterns.has_weight:
            group = np.array([ring.group for ring in model.rings])
            density = np.array([owner.material.density for owner in model.groups])[group]
            pressures[np.arange(len(group)), patterns.weight_of(group)] = GRAVITY * density
        return pressures[self.mesh.ring]

    def _elements(self) -> Elements:
        every, (element, share) = np.arange(len(self.mesh.ring)), self.stations
        force = MODES * every[:, None, None] + np.arange(MODES)
        ends, dof = self.fields.end_forces(), element_dofs(every)
        moments = self.fields.moments(element, share)
        row = np.arange(2 * len(element)).reshape(-1, 2, 1)
        held = sparse_from(ends[:, :, MODES], dof, every[:, None], (self._dofs.count, len(every)))
        return Elements(
            equilibrium=sparse_from(
                ends[:, :, :MODES], dof[:, :, None], force, (self._dofs.count, force.size)
            ),
            force_element=np.repeat(self.mesh.ring, MODES),
            force_bends=np.ones(force.size, bool),
            unit_stiffness=np.repeat(self.fields.modulus, MODES),
            resultants=sparse_from(
                moments[:, :, :MODES], row, force[element], (row.size, force.size)
            ),
            point_element=self.mesh.ring[element],
            point_position=self.mesh.radius(element, share),
            loads=self._edge_loads() - held @ self.pressures,
            local=moments[:, :, MODES, None] * self.pressures[element, None, :],
        )

    def _edge_loads(self) -> Floats:
        loads = np.zeros((self._dofs.count, self.pressures.shape[1]))
        for load in self._model.loads:
            if isinstance(load, EdgeLoad):
                node, outward = (0, -1) if load.edge == "inner" else (len(self.mesh.ring), 1)
                length = 2 * math.pi * self.mesh.radii[node]
                loads[self._dofs.index(node, "z"), load.case] -= length * load.line_load
                loads[self._dofs.index(node, "rz"), load.case] += outward * length * load.moment
        return loads

    def domain(self, group: int, section: Section, envelopes: Sequence[Envelope] = ()) -> Domain:
        point = self._points[group]
        return Domain(
            point=point,
            direction=np.zeros((len(point), 2)),
            resistance=np.full(len(point), limit_moment(self._model, group, section)),
            ductile=np.full(len(point), self._model.groups[group].plastic),
            rule=np.zeros(len(point), np.intp),
            rules=(PLATE_BENDING,),
            metric=VON_MISES,
        )

    def bearings(self, group: int) -> tuple[Ints, Floats]:
        """At both ends and the middle of every element."""
        point = self._points[group].reshape(-1, _POINTS_PER_ELEMENT)[:, ::2].ravel()
        return np.repeat(point, len(_TANGENTS)), np.tile(_TANGENTS, (len(point), 1))

    def reach(self, group: int, section: Section, limit_state: LimitState) -> Floats:
        return np.full(len(self.bearings(group)[0]), limit_moment(self._model, group, section))

    def probes(self, point_count: int) -> list[Probes]:
        return [self._probes(limit, point_count) for limit in self._model.limits]

    def _probes(self, limit: Limit, point_count: int) -> Probes:
        if limit.radius is None:
            element, share = self.mesh.stations(_PROBES_PER_ELEMENT)
            distinct = (share > 0) | (element == 0)
            element, share = element[distinct], share[distinct]
        else:
            element, share = self.mesh.locate(np.array([limit.radius]))
        nodal, sag = self.fields.deflections(element, share)
        return Probes(
            labels=tuple(f"{radius_label(r)}, z" for r in self.mesh.radius(element, share)),
            element=self.mesh.ring[element],
            group=self.element_group[element],
            lower=np.full(len(element), limit.lower),
            upper=np.full(len(element), limit.upper),
            nodal=nodal,
            local=sag[:, None] * self.pressures[element],
            plastic=sparse.csr_array((len(element), 2 * point_count)),
        )

    def cautions(
        self, design: Sequence[Section], displacements: Sequence[Envelope], residual: Floats
    ) -> list[str]:
        return list(thin_plate_cautions(self._model, self._dofs, design, displacements, residual))
