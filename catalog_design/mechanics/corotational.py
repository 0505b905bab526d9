"""Bars and plane beams that turn through large angles, and bow under their axial force.

Each keeps its generalised forces, measured from its chord as that now lies. Its axial force N is
an unknown of its own, tied to the chord's stretch v by

    N / k = v + q @ slopes @ q / 2 + q @ initial

where q is its bow, as in `geometry`, and `initial` holds the bow that it began with.
"""

from dataclasses import dataclass

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.mechanics.structure import Structure


@dataclass(frozen=True)
class Tangent:
    """By member: its `forces` (3) once its axial force fits its length, their `stiffness` (3, 3)
    against its deformations, the `gradient` (3, dof) of those, and its `matrix` (dof, dof).

    `bubble` is q3, and `axis` the unit vector along the chord.
    """

    forces: Floats
    stiffness: Floats
    gradient: Floats
    matrix: Floats
    bubble: Floats
    axis: Floats


@dataclass(frozen=True)
class Corotational:
    """`positions` are those of the nodes as built. By member: the `stiffness` (3) of its forces,
    that of its `bubble`, its `initial` bow (3), and the `bubble_load` of the full loads along it.
    """

    structure: Structure
    positions: Floats
    stiffness: Floats
    bubble: Floats
    initial: Floats
    bubble_load: Floats

    @property
    def least_axial(self) -> Floats:
        """Under this force a member buckles between its ends, even if they are held."""
        return np.asarray(-self.bubble / self.structure.geometry.slopes[:, 2, 2])

    def tangent(
        self, displacements: Floats, axial: Floats, plastic: Floats, share: float
    ) -> Tangent:
        """At displacements of all dofs, with `plastic` deformations (member, 3) and a share of
        the loads.
        """
        geometry, size = self.structure.geometry, self.positions.shape[1]
        ends = displacements[geometry.end_dofs].reshape(len(axial), 2, -1)
        built = self.positions[geometry.ends[:, 1]] - self.positions[geometry.ends[:, 0]]
        moved = ends[:, 1, :size] - ends[:, 0, :size]
        chord = built + moved
        length = np.linalg.norm(chord, axis=1)
        axis = chord / length[:, None]
        deformations, gradient = (
            np.zeros((len(axial), 3)),
            np.zeros((len(axial), 3, *ends.shape[1:])),
        )
        # The difference of two lengths would lose most of its digits.
        deformations[:, 0] = (moved * (built + chord)).sum(axis=1)
        deformations[:, 0] /= length + np.linalg.norm(built, axis=1)
        gradient[:, 0, 0, :size], gradient[:, 0, 1, :size] = -axis, axis
        first, last = geometry.end_moments.transpose(2, 0, 1)
        if bends := ends.shape[2] > size:
            crossed = built[:, 0] * moved[:, 1] - built[:, 1] * moved[:, 0]
            turns = ends[:, :, 2] - np.arctan2(crossed, (built * chord).sum(axis=1))[:, None]
            deformations[:, 1:] = last * turns[:, 1:] - first * turns[:, :1]
            normal = axis[:, ::-1] * [-1.0, 1.0]
            shear = (last - first)[:, :, None] * (normal / length[:, None])[:, None]
            gradient[:, 1:, 0, :2], gradient[:, 1:, 1, :2] = shear, -shear
            gradient[:, 1:, 0, 2], gradient[:, 1:, 1, 2] = -first, last
        forces, stiffness, bubble = self._bowed(deformations - plastic, axial, share)

        across = np.eye(size) - axis[:, :, None] * axis[:, None]
        geometric = (axial / length)[:, None, None] * across
        if bends:
            mixed = axis[:, :, None] * normal[:, None]
            couple = ((last - first) * forces[:, 1:]).sum(axis=1) / length**2
            geometric += couple[:, None, None] * (mixed + mixed.transpose(0, 2, 1))
        by_dof = gradient.reshape(len(axial), 3, -1)
        matrix = by_dof.transpose(0, 2, 1) @ stiffness @ by_dof
        blocks = matrix.reshape(len(axial), 2, -1, 2, ends.shape[2])[:, :, :size, :, :size]
        blocks += _APART * geometric[:, None, :, None, :]
        return Tangent(forces, stiffness, by_dof, matrix, bubble, axis)

    def _bowed(self, elastic: Floats, axial: Floats, share: float) -> tuple[Floats, Floats, Floats]:
        """The forces and their stiffness, with the bubble in equilibrium and condensed out."""
        slopes, own = self.structure.geometry.slopes, self.stiffness
        coupling, held = axial[:, None] * slopes[:, 2, :2], self.bubble + axial * slopes[:, 2, 2]
        pushed = (coupling * elastic[:, 1:]).sum(axis=1) + axial * self.initial[:, 2]
        bubble = (share * self.bubble_load - pushed) / held
        bow = np.column_stack([elastic[:, 1:], bubble])
        levers = np.einsum("mij,mj->mi", slopes, bow) + self.initial
        misfit = elastic[:, 0] + (bow * (levers + self.initial)).sum(axis=1) / 2 - axial / own[:, 0]
        along = 1 / (1 / own[:, 0] + levers[:, 2] ** 2 / held)
        stretch = np.ones((len(axial), 3))
        stretch[:, 1:] = levers[:, :2] - coupling * (levers[:, 2] / held)[:, None]
        forces = (along * misfit)[:, None] * stretch
        forces[:, 0] += axial
        forces[:, 1:] += own[:, 1:] * elastic[:, 1:] + axial[:, None] * levers[:, :2]
        stiffness = along[:, None, None] * stretch[:, :, None] * stretch[:, None]
        stiffness[:, 1:, 1:] += (
            own[:, 1:, None] * np.eye(2)
            + axial[:, None, None] * slopes[:, :2, :2]
            - coupling[:, :, None] * (coupling / held[:, None])[:, None]
        )
        return forces, stiffness, bubble


# From a stiffness against the ends moving apart to one by (end, axis, end, axis).
_APART = np.array([[1.0, -1.0], [-1.0, 1.0]])[:, None, :, None]
