"""A design with its imperfections, under one load, ready for a nonlinear analysis."""

import numpy as np

from catalog_design.arrays import Bools, Floats
from catalog_design.codes.sway import BOWED_SHARE_OF_EULER
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.corotational import Corotational
from catalog_design.mechanics.domain import Domain
from catalog_design.mechanics.elements.bar_weight import weight_factor
from catalog_design.mechanics.load_path import YieldRows
from catalog_design.mechanics.member_properties import MemberProperties
from catalog_design.mechanics.nonlinear import Equilibrium, NonlinearAnalysis
from catalog_design.mechanics.structure import Structure
from catalog_design.model import GRAVITY

# A section yields in its outer fibres well before it is a hinge, and the beam then bends more than
# EI says. In second-order effects on strength, beams keep this share of EI.
BENDING_STIFFNESS_LEFT = 0.8


def held_sag(structure: Structure, mix: Floats) -> Floats:
    """By member, EI times its deflection in the middle while its nodes are held."""
    sag = np.zeros(len(structure.element_size))
    for family in structure.families:
        members, held = family.held_sags
        sag[members] = held @ mix
    return sag


class LoadedStructure:
    """Under `factors` on the cases, with the tilt `sway`.

    With a `shape` of the free dofs the structure is built so displaced, its members are bowed,
    and its beams are softened. Without, it is perfect and elastic, as for serviceability.
    """

    def __init__(
        self,
        analysis: Analysis,
        properties: MemberProperties,
        factors: Floats,
        sway: int = 0,
        shape: Floats | None = None,
    ) -> None:
        self._analysis, self._properties, self._factors = analysis, properties, factors
        self._structure = structure = analysis.structure
        self._mix = structure.patterns.mix(analysis.design, sway) @ factors
        self._forces = analysis.response(sway).forces @ factors
        self._local = structure.elements.local @ self._mix
        geometry, positions = structure.geometry, structure.dofs.positions
        stiffness, bubble = geometry.by_member(analysis.stiffness), geometry.bubble.copy()
        bubble *= properties.rigidity[:, 0]
        sag, initial = self._sag(shape is not None), np.zeros(stiffness.shape)
        self._offsets = np.zeros(structure.dofs.count)
        if shape is not None:
            self._offsets[structure.free] = shape
            initial = self._bows(np.asarray(structure.compatibility @ shape), sag)
            self._bow_divided_members()
            moved = self._offsets.reshape(len(positions), -1)[:, : positions.shape[1]]
            positions = positions + moved
            stiffness[:, 1:] *= BENDING_STIFFNESS_LEFT
        load = sag * bubble
        if shape is not None:
            # A pin-ended strut bows about its weaker axis, over the length that it is checked for.
            strut = np.where(self._is_strut, properties.euler * geometry.slopes[:, 2, 2], np.nan)
            load = np.where(self._is_strut, sag * strut, load)
            bubble = np.where(self._is_strut, strut, BENDING_STIFFNESS_LEFT * bubble)
        self._members = Corotational(structure, positions, stiffness, bubble, initial, load)

    def analysis(self, domain: Domain | None = None) -> NonlinearAnalysis:
        """In which the ductile rows of a domain yield."""
        properties, loads = self._properties, self._structure.elements.loads @ self._mix
        resistance = np.column_stack([properties.buckling, properties.moment, properties.moment])
        if domain is None or not domain.ductile.any():
            return NonlinearAnalysis(self._members, loads, resistance)
        rows = YieldRows(self._analysis, domain)
        return NonlinearAnalysis(self._members, loads, resistance, rows, rows.demands(self._local))

    def resultants(self, state: Equilibrium) -> Floats:
        """By point. What a design member's own bow adds is left out, as 6.61 allows for that."""
        structure, forces = self._structure, state.forces.copy()
        if structure.geometry.divided:
            offsets = structure.geometry.offsets(self._offsets + state.displacements)
            moments = structure.geometry.end_moments
            added = np.einsum("mke,me->mk", moments, forces[:, :1] * offsets)
            forces[:, 1:] -= added / np.maximum((moments**2).sum(axis=2), 1.0)
        nodal = structure.resultants_of(structure.geometry.by_force(forces))
        return nodal + state.share * self._local

    def probes(self, state: Equilibrium) -> Floats:
        """The displacements that are limited."""
        probes, geometry = self._structure.probes, self._structure.geometry
        inertia = np.array([*(section.iy for section in self._analysis.design), 1.0])[probes.group]
        first_order = state.share * self._members.bubble_load / self._members.bubble
        grown = np.append((state.bubble - first_order) * geometry.lengths, 0.0)[probes.element]
        held = state.share * probes.local @ self._mix / inertia
        return np.asarray(probes.nodal @ state.displacements + held + probes.bubble * grown)

    @property
    def _is_strut(self) -> Bools:
        geometry = self._structure.geometry
        return np.asarray(geometry.is_pinned & (geometry.line_lengths == geometry.lengths))

    def _sag(self, of_bars_too: bool) -> Floats:
        """The bubble under the loads along each member, to first order."""
        structure, geometry = self._structure, self._structure.geometry
        sag = held_sag(structure, self._mix)
        carrier = structure.model.settings.self_weight_case
        if of_bars_too and carrier is not None and weight_factor(structure.model):
            groups = zip(structure.model.groups, self._analysis.design, strict=True)
            mass = np.array([g.material.density * s.area for g, s in groups])
            weight = GRAVITY * mass[structure.element_group] * abs(self._factors[carrier])
            plan = np.linalg.norm(
                np.diff(structure.dofs.positions[geometry.ends, :-1], axis=1), axis=2
            )
            sag += ~geometry.is_beam * 5 / 384 * weight * plan[:, 0] * geometry.lengths**3
        return np.asarray(sag / self._properties.rigidity[:, 0] / geometry.lengths)

    def _needs_bow(self) -> Bools:
        """By member, whether 5.3.2(6) asks for a bow of its design member."""
        geometry = self._structure.geometry
        euler = np.pi**2 * self._properties.rigidity[:, 0] / geometry.line_lengths**2
        return -self._forces[geometry.axial] > BOWED_SHARE_OF_EULER * euler

    def _bows(self, bent: Floats, sag: Floats) -> Floats:
        """Those of the shape, and of each member in the sense in which it bends anyway."""
        geometry, properties = self._structure.geometry, self._properties
        shape, loaded = (
            np.column_stack([geometry.by_member(own)[:, 1:], bubble])
            for own, bubble in ((bent, 0 * sag), (self._forces / self._analysis.stiffness, sag))
        )
        sense = np.where(((shape + loaded) * geometry.sine).sum(axis=1) < 0, -1.0, 1.0)
        whole = geometry.line_lengths == geometry.lengths
        bow = np.where(
            self._is_strut, properties.strut_bow, properties.code_bow * self._needs_bow()
        )
        initial = np.einsum("mij,mj->mi", geometry.slopes, shape)
        return np.asarray(initial + (whole * sense * bow)[:, None] * geometry.sine)

    def _bow_divided_members(self) -> None:
        """Move the inner nodes of those that need a bow."""
        structure, geometry = self._structure, self._structure.geometry
        needy = self._needs_bow() & (geometry.line_lengths > geometry.lengths)
        if not needy.any():
            return
        loaded = self._analysis.response().displacements @ self._factors
        moved = (self._offsets + loaded).reshape(len(structure.dofs.nodes), -1)[:, :2]
        for index in np.unique(structure.members.in_plane_of[needy]).tolist():
            line = structure.members.in_plane[index]
            nodes, shares = np.array(line.nodes), np.array(line.stations) / line.length
            chord = np.diff(structure.dofs.positions[list(line.ends)], axis=0)[0]
            normal, wave = chord[::-1] * [-1.0, 1.0], np.sin(np.pi * shares)
            across = moved[nodes] @ normal
            sense = np.copysign(1.0, wave @ (across - np.interp(shares, [0, 1], across[[0, -1]])))
            bow = sense * self._properties.code_bow[list(line.elements)].max()
            self._offsets.reshape(len(moved), -1)[nodes, :2] += bow * np.outer(wave, normal)
