"""The rings of a thin axisymmetric plate. Moments are per metre and positive sagging."""

import math
from collections.abc import Sequence

import numpy as np

from catalog_design.arrays import Floats, Ints, Sparse, sparse_from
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

_CHECK_STEPS = 8
_PROBE_STEPS = 12
# Tangents at even steps round the ellipse, which lie at most 0.4 % outside it.
_ANGLES = np.linspace(0, 2 * math.pi, 36, endpoint=False)
_TANGENTS = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)]) @ VON_MISES


def limit_moment(model: Model, group: int, section: Section) -> float:
    """M0 = fy t^2 / 4, as a design value."""
    owner = model.groups[group]
    fy = owner.material.yield_strength(section.thickness)
    return owner.strength_factor * fy * section.wpl / model.settings.gamma_m0


class Rings(Family):
    """Each ring is divided into elements of six forces, or of four where they are narrow."""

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
        element, step = self.mesh.stations(_CHECK_STEPS)
        point, group = first_point + np.arange(len(element)), self.element_group[element]
        bears = (point - point[np.searchsorted(element, element)]) % 2 == 0
        self._points = {g: point[group == g] for g in self.groups}
        self._bearing_points = {g: own[bears[own - first_point]] for g, own in self._points.items()}
        # Chebyshev's spacing leaves a polynomial the least room to bulge between the points.
        self.stations = element, (1 - np.cos(math.pi * step)) / 2
        self.elements = self._elements(*self.stations)
        self.self_stresses = self.fields.self_stresses(dofs.held)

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

    def _elements(self, element: Ints, share: Floats) -> Elements:
        fields, every = self.fields, np.arange(len(self.mesh.ring))
        owner, moments = np.nonzero(fields.kept)[0], fields.moments(element, share)
        ends, shape = fields.end_forces()[:, :, MODES], (self._dofs.count, len(every))
        held = sparse_from(ends, element_dofs(every), every[:, None], shape)
        return Elements(
            equilibrium=fields.equilibrium(),
            force_element=self.mesh.ring[owner],
            force_bends=np.ones(len(owner), bool),
            unit_stiffness=fields.modulus[owner],
            resultants=fields.on_forces(element, moments),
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
        """At every other check point, which includes both ends of each element."""
        point = self._bearing_points[group]
        return np.repeat(point, len(_TANGENTS)), np.tile(_TANGENTS, (len(point), 1))

    def reach(self, group: int, section: Section, limit_state: LimitState) -> Floats:
        count = len(self._bearing_points[group]) * len(_TANGENTS)
        return np.full(count, limit_moment(self._model, group, section))

    def probes(self, point_count: int) -> list[Probes]:
        return [self.deflections(limit) for limit in self._model.limits]

    def places(self, limit: Limit) -> tuple[Ints, Floats]:
        """The limit's radius, or close steps everywhere, as elements and shares of their width."""
        if limit.radius is not None:
            return self.mesh.locate(np.array([limit.radius]))
        element, share = self.mesh.stations(_PROBE_STEPS)
        distinct = (share > 0) | (element == 0)
        return element[distinct], share[distinct]

    def deflections(self, limit: Limit) -> Probes:
        element, share = self.places(limit)
        bow = self.fields.bow(element, share)
        # A mode's elastic deformation is what the dofs give it, less the plastic part.
        bent = self.fields.on_forces(element, bow)
        return Probes(
            labels=tuple(f"{radius_label(r)}, z" for r in self.mesh.radius(element, share)),
            element=self.mesh.ring[element],
            group=self.element_group[element],
            lower=np.full(len(element), limit.lower),
            upper=np.full(len(element), limit.upper),
            nodal=(self._chords(element, share) + bent @ self.elements.equilibrium.T).tocsr(),
            local=(bow[:, MODES] / self.fields.modulus[element])[:, None] * self.pressures[element],
            plastic=(self._kinks(element, share) - bent @ self.elements.resultants.T).tocsr(),
            bubble=np.zeros(len(element)),
        )

    def _chords(self, element: Ints, share: Floats) -> Sparse:
        weights, row = np.column_stack([1 - share, share]), np.arange(len(element))[:, None]
        shape = (len(element), self._dofs.count)
        return sparse_from(weights, row, element_dofs(element)[:, ::2], shape)

    def _kinks(self, element: Ints, share: Floats) -> Sparse:
        """A radial plastic strain is a kink times its circle's length, and bends the chord."""
        owner, point_share = self.stations
        first, end = np.searchsorted(owner, [element, element + 1])
        candidates = first[:, None] + np.arange(_CHECK_STEPS + 1)
        row, column = np.nonzero(candidates < end[:, None])
        point = candidates[row, column]
        near, far = np.sort([share[row], point_share[point]], axis=0)
        lever = near * (1 - far) * np.diff(self.mesh.radii)[element[row]]
        radius = self.elements.point_position[point]
        # At the centre the lever and the radius vanish together, which leaves their ratio.
        sag = np.divide(lever, radius, out=(1 - far) * (far > 0), where=radius > 0)
        return sparse_from(-sag / (2 * math.pi), row, 2 * point, (len(element), 2 * len(owner)))

    def cautions(
        self, design: Sequence[Section], displacements: Sequence[Envelope], residual: Floats
    ) -> list[str]:
        return list(thin_plate_cautions(self._model, self._dofs, design, displacements, residual))
