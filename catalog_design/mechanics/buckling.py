"""The modes in which a truss or a frame buckles as a whole, and the forces that they add.

Axial forces do work on the turn of each chord (P-Delta) and on the bow between a beam's ends
(P-delta). Both count here, but only in shapes that forces across the design members produce. So a
member that buckles between two held nodes, which 6.61 covers, is not mistaken for a sway mode.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from catalog_design.arrays import Floats, applied
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.envelope import Envelope, LoadBox
from catalog_design.mechanics.geometry import MemberGeometry
from catalog_design.mechanics.member_properties import MemberProperties

# Shapes that would buckle only above this multiple of the loads amplify nothing.
HARMLESS_ALPHA = 300.0
_FEWEST_SHAPES, _MOST_SHAPES = 3, 40
# Beyond this many pushes, the shapes are sought in a Krylov space of so many blocks of so many.
_MOST_DENSE, _BLOCKS, _BLOCK = 96, 4, 14
_LANCZOS_STEPS = 12
# A frame's true mode is a sway mode while it holds this share of the energy of a swayed shape.
_SWAY_SHARE = 0.15


@dataclass(frozen=True)
class SwayModes:
    """Under the load `corner`, the worst of a box, which gives each member its `compression`.

    `ratios` are 1/alpha_cr, largest first, and `case_ratios` (mode, case) what a unit of each case
    adds to them. `deformations` (force, mode) store unit energy twice, and go with the
    `displacements` (free dof, mode).
    """

    corner: Floats
    compression: Floats
    ratios: Floats
    case_ratios: Floats
    deformations: Floats
    displacements: Floats

    @property
    def alpha(self) -> float:
        return 1 / float(self.ratios[0]) if self.ratios[0] > 1e-9 else math.inf


class Buckling:
    """Of one design, under these boxes or the model's own, which share one basis of shapes.

    Seismic forces are left out, as EN 1998-1 4.4.2.2 takes gravity loads.
    """

    def __init__(self, analysis: Analysis, boxes: Sequence[LoadBox] | None = None) -> None:
        self.analysis, self._boxes = analysis, boxes
        self._found: dict[bytes, SwayModes] = {}

    @property
    def _geometry(self) -> MemberGeometry:
        return self.analysis.structure.geometry

    @cached_property
    def properties(self) -> MemberProperties:
        return MemberProperties(self.analysis)

    def modes(self, box: LoadBox) -> SwayModes:
        key = box.low.tobytes() + box.high.tobytes()
        if key not in self._found:
            self._found[key] = self._solve(self.compression(box))
        return self._found[key]

    def compression(self, box: LoadBox) -> Envelope:
        """By member, without the tilt."""
        return Envelope(box.combination, self._compression_by_case, box.low, box.high)

    def pushed(self, modes: SwayModes, displacements: Floats) -> tuple[Floats, Floats]:
        """The displacements and forces that the axial forces cause, to first order, in a
        structure that is so displaced (free dof, column).
        """
        sway, push = self._geometry.sway, applied(self._geometry.sway_push, modes.compression)
        return self.analysis.solve(np.asarray(sway.T @ (push[:, None] * (sway @ displacements))))

    def remainder(self, modes: SwayModes, displacements: Floats) -> Floats:
        """The forces of `pushed` that lie outside the modes, such as those in the web of a truss
        whose chords bend with it. Where tension stiffens their shape, it lessens them.
        """
        moved, forces = self.pushed(modes, displacements)
        stiffness, counted = self.analysis.stiffness[:, None], modes.ratios > 0
        amounts = modes.deformations[:, counted].T @ forces
        forces = forces - stiffness * (modes.deformations[:, counted] @ amounts)
        drifts = self._geometry.sway @ (moved - modes.displacements[:, counted] @ amounts)
        work = self._geometry.sway_push @ modes.compression @ drifts**2
        ratios = work / np.maximum((forces**2 / stiffness).sum(axis=0), 1e-300)
        return np.asarray(forces / (1 - np.minimum(ratios, modes.ratios[0])))

    def leaning_forces(self, modes: SwayModes, displacements: Floats) -> Floats:
        """The forces that the axial forces cause in a structure that was left so displaced.

        Each sway mode in them grows by 1 / (1 - 1 / alpha_cr) (EN 1993-1-1 5.2.2(5)).
        """
        forces = self.pushed(modes, displacements[self.analysis.structure.free, None])[1][:, 0]
        amounts = modes.ratios / (1 - modes.ratios) * (forces @ modes.deformations)
        return np.asarray(forces + self.analysis.stiffness * (modes.deformations @ amounts))

    @cached_property
    def _compression_by_case(self) -> Floats:
        return -self.analysis.response().forces[self._geometry.axial]

    def _solve(self, compression: Envelope) -> SwayModes:
        displacements, deformations, by_case = self._basis
        corner = _worst_corner(compression, by_case)
        if np.linalg.eigvalsh(by_case @ corner)[-1] < 1 / HARMLESS_ALPHA:
            corner = self._heaviest_corner(compression, corner)
        ratios, vectors = np.linalg.eigh(by_case @ corner)
        ratios, vectors = np.maximum(ratios[::-1], 0.0), vectors[:, ::-1]
        case_ratios = _work_by_case(vectors.T, by_case)
        displacements, deformations = displacements @ vectors, deformations @ vectors
        forces, growth = compression.values @ corner, 1.0
        if ratios[0] > 1 / HARMLESS_ALPHA:
            true = self._true_ratio(forces, displacements[:, 0])
            if self.analysis.structure.model.settings.checks_whole_structure:
                # The search's cut counts on this: tension in a beam's bow is no help.
                drifts = applied(self._geometry.sway, displacements)
                pushes = applied(self._geometry.sway_push, forces)
                true = max(true, np.linalg.eigvalsh(drifts.T * pushes @ drifts)[-1])
            growth = max(true / ratios[0], 1.0)
        return SwayModes(
            corner, forces, growth * ratios, growth * case_ratios, deformations, displacements
        )

    def _heaviest_corner(self, compression: Envelope, start: Floats) -> Floats:
        """Where no mode tells, the corner at which the axial forces store most energy."""
        weighted = compression.values.T / self.analysis.stiffness[self._geometry.axial]
        energy = weighted @ compression.values
        corners = np.array([start, compression.low, compression.high])
        for _ in range(2):
            corners = np.where(corners @ energy > 0, compression.high, compression.low)
        return np.asarray(corners[np.einsum("si,ij,sj->s", corners, energy, corners).argmax()])

    @cached_property
    def _basis(self) -> tuple[Floats, Floats, Floats]:
        """The displacements and deformations of the softest P-Delta modes, were all members at
        their worst, and the geometric stiffness between them by case.
        """
        analysis, geometry = self.analysis, self._geometry
        boxes = analysis.structure.boxes() if self._boxes is None else self._boxes
        ranges = {box.low.tobytes() + box.high.tobytes(): box for box in boxes}.values()
        worst = np.max([self.compression(box).upper() for box in ranges], axis=0)
        displacements = self._softest(np.sqrt(geometry.sway_push @ np.maximum(worst, 0.0)))
        deformations = np.asarray(analysis.structure.compatibility @ displacements)
        drifts = np.asarray(geometry.across @ displacements)
        bows = geometry.by_member(deformations)[:, 1:] * np.sqrt(
            geometry.slopes[:, [0, 1], [0, 1], None]
        )
        bows = bows[geometry.is_beam].reshape(-1, drifts.shape[1])
        pushes = np.vstack(
            [
                applied(geometry.across_push, self._compression_by_case),
                np.repeat(self._compression_by_case[geometry.is_beam], 2, axis=0),
            ]
        )
        turns = np.vstack([drifts, bows])
        by_case = np.stack([turns.T * push @ turns for push in pushes.T], axis=-1)
        return displacements, deformations, by_case

    def _softest(self, root: Floats) -> Floats:
        """By Rayleigh-Ritz on pushes across the design members, which `root` weights. One shape
        that does not move stands in where nothing can sway.
        """
        rows = np.flatnonzero(root > 1e-6 * root.max(initial=0))
        sway, root = self._geometry.sway[rows], root[rows, None]
        if not sway.count_nonzero():
            return np.zeros((sway.shape[1], 1))

        def moved_by(pushes: Floats) -> Floats:
            return self.analysis.displacements(np.asarray(sway.T @ (root * pushes)))

        if len(rows) <= _MOST_DENSE:
            pushes = np.eye(len(rows))
            moved = moved_by(pushes)
        else:
            block = np.random.default_rng(0).normal(size=(len(rows), _BLOCK))
            pushes, moved = np.zeros((len(rows), 0)), np.zeros((sway.shape[1], 0))
            for _ in range(_BLOCKS):
                block = np.linalg.qr(np.hstack([pushes, block]))[0][:, -_BLOCK:]
                pushes, moved = np.hstack([pushes, block]), np.hstack([moved, moved_by(block)])
                block = root * applied(sway, moved[:, -_BLOCK:])
        ratios, vectors = np.linalg.eigh(pushes.T @ (root * applied(sway, moved)))
        count = np.clip((ratios > 1 / HARMLESS_ALPHA).sum(), _FEWEST_SHAPES, _MOST_SHAPES)
        kept = np.flatnonzero(ratios > max(1e-9, 1e-9 * ratios[-1]))[-count:]
        if not kept.size:
            return np.zeros((sway.shape[1], 1))
        return np.asarray(moved @ (vectors[:, kept] / np.sqrt(ratios[kept])))

    def _true_ratio(self, compression: Floats, shape: Floats) -> float:
        """1/alpha_cr once the joints may turn and the beams bow as they like.

        Lanczos' method splits the shape among the true modes. A vector is the free displacements
        and then the bubbles of the beams.
        """
        analysis, geometry, count = self.analysis, self._geometry, len(shape)
        structure, beams = analysis.structure, np.flatnonzero(~geometry.is_pinned)
        bubble = (geometry.fine_bubbles[beams] * self.properties.rigidity[beams, :1]).ravel()
        slopes = compression[beams, None, None] * geometry.fine_slopes[beams]
        push, modes = geometry.across_push @ compression, geometry.forces[beams, 1:]

        def geometric(vector: Floats) -> Floats:
            loads = geometry.across.T @ (push * (geometry.across @ vector[:count]))
            bent = np.append(applied(structure.compatibility, vector[:count]), 0.0)
            bows = np.einsum(
                "mij,mj->mi", slopes, np.column_stack([bent[modes], vector[count:].reshape(-1, 2)])
            )
            bent[:] = 0.0
            bent[modes] = bows[:, :2]
            return np.concatenate([loads + structure.equilibrium @ bent[:-1], bows[:, 2:].ravel()])

        vectors, works = [np.append(shape, np.zeros(len(bubble)))], []
        while True:
            works.append(loads := geometric(vectors[-1]))
            basis = np.array(vectors)
            new = np.append(analysis.displacements(loads[:count]), loads[count:] / bubble)
            new -= basis @ loads @ basis
            size = math.sqrt(
                new[:count] @ (analysis.matrix @ new[:count]) + bubble @ new[count:] ** 2
            )
            ratios, shares = np.linalg.eigh(basis @ np.array(works).T)
            counted = np.flatnonzero(shares[0] ** 2 >= (_SWAY_SHARE if beams.size else 0.0))
            top = counted[-1] if counted.size else np.abs(shares[0]).argmax()
            if size * abs(shares[-1, top]) <= 3e-3 * ratios[top] or len(works) == _LANCZOS_STEPS:
                return float(ratios[top])
            vectors.append(new / size)


def _work_by_case(shapes: Floats, by_case: Floats) -> Floats:
    """(shape, case), of shapes given in the basis."""
    return np.asarray(np.einsum("sjc,sj->sc", np.tensordot(shapes, by_case, 1), shapes))


def _worst_corner(box: Envelope, by_case: Floats) -> Floats:
    """1/alpha_cr is convex in the loads. Climb from each shape: the corner that is worst for a
    mode, then the mode that is worst at that corner.
    """
    if (box.low == box.high).all():
        return box.low
    work = np.einsum("iic->ic", by_case)
    for _ in range(3):
        rising = {bytes(own): own for own in (work > 0) & (box.high > box.low)}
        corners = np.where(list(rising.values()), box.high, box.low)
        ratios, vectors = np.linalg.eigh((by_case @ corners.T).transpose(2, 0, 1))
        shapes = vectors[:, :, -1]
        work = _work_by_case(shapes, by_case)
        if (np.where(work > 0, box.high, box.low) == corners).all():
            break
    return np.asarray(corners[ratios[:, -1].argmax()])
