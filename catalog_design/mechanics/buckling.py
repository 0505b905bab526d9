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
_LANCZOS_STEPS, _MOST_REFINED = 12, 4
# Modes whose energy overlaps more than this are those of one part of the structure.
_OVERLAP = 0.5
_REPEATED, _LOCALISING_STEPS = 0.998, 60
# A case that changes a mode's ratio by less than this share of a harmless one is all the same.
_TELLING = 0.1
# A frame's true mode is a sway mode while it holds this share of the energy of a swayed shape.
_SWAY_SHARE = 0.15


@dataclass(frozen=True)
class SwayModes:
    """The modes of one box, each under its own worst load, one of the `corners` (mode, case).

    `ratios` are 1/alpha_cr, largest first, and `case_ratios` (mode, case) what a unit of each case
    adds to them. `deformations` (force, mode) store unit energy twice, and go with the
    `displacements` (free dof, mode). `parts` lists the lowest mode of each part of the structure
    that can buckle, and `compression` is each member's largest at their corners. Where there are
    more modes than were sought, `ratio_beyond` is about that of the next.
    """

    corners: Floats
    compression: Floats
    ratios: Floats
    case_ratios: Floats
    deformations: Floats
    displacements: Floats
    parts: tuple[int, ...]
    ratio_beyond: float

    @property
    def corner(self) -> Floats:
        """That of the lowest mode."""
        return np.asarray(self.corners[0])

    @property
    def alpha(self) -> float:
        return 1 / float(self.ratios[0]) if self.ratios[0] > 1e-9 else math.inf


class Buckling:
    """Of one design, under these boxes or the model's own, which share one basis of shapes.

    Seismic forces are left out, as EN 1998-1 4.4.2.2 takes gravity loads.
    """

    def __init__(self, analysis: Analysis, boxes: Sequence[LoadBox] | None = None) -> None:
        self.analysis = analysis
        among = analysis.structure.boxes() if boxes is None else boxes
        self._ranges = {box.low.tobytes() + box.high.tobytes(): box for box in among}.values()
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
            if len(self._ranges) > 1 and self._compressed_shapes.shape[1] == _MOST_SHAPES:
                # The shapes of other rows may have crowded out this one's.
                own = Buckling(self.analysis, [box])
                own.properties = self.properties
                self._found[key] = own.modes(box)
            else:
                self._found[key] = self._solve(self.compression(box))
        return self._found[key]

    def compression(self, box: LoadBox) -> Envelope:
        """By member, without the tilt."""
        return Envelope(box.combination, self._compression_by_case, box.low, box.high)

    def chord_work(self, shape: Floats) -> Floats:
        """By member, the work that a unit compression does as its chord turns in a shape."""
        return np.asarray(applied(self._geometry.sway, shape) ** 2 @ self._geometry.sway_push)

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
        """The higher modes are those of a geometric stiffness that no corner's exceeds, so that
        a part whose load the lowest mode does not need is found too.
        """
        displacements, deformations, by_case = self._basis
        low, high = compression.low, compression.high
        corner = _worst_corner(compression, by_case)
        ratios, vectors = np.linalg.eigh(by_case @ corner)
        if ratios[-1] < 1 / HARMLESS_ALPHA:
            corner = self._heaviest_corner(compression, corner)
            vectors = np.linalg.eigh(by_case @ corner)[1]
        rest, most = vectors[:, :-1], by_case @ (high + low) + self._magnitudes @ (high - low)
        rest = rest @ np.linalg.eigh(rest.T @ most @ rest)[1]
        vectors = np.column_stack([vectors[:, -1], rest[:, ::-1]])
        self._localise(vectors, np.einsum("im,ij,jm->m", vectors, by_case @ corner, vectors))
        case_ratios = _work_by_case(vectors.T, by_case)
        tells = np.abs(case_ratios) * (high - low) > _TELLING / HARMLESS_ALPHA
        corners = np.where(tells, np.where(case_ratios > 0, high, low), corner)
        corners[0] = corner
        ratios = np.maximum((case_ratios * corners).sum(axis=1), 0.0)
        displacements, deformations = displacements @ vectors, deformations @ vectors
        parts, growth = self._parts(ratios, deformations), np.ones(len(ratios))
        forces = compression.values @ corners[parts or [0]].T
        for mode, own in zip(parts[:_MOST_REFINED], forces.T, strict=False):
            true = max(self._true_ratio(own, displacements[:, mode]), self._chord_ratio(own, mode))
            growth[slice(None) if mode == parts[0] else mode] = max(true / ratios[mode], 1.0)
        order = np.argsort(-growth * ratios, kind="stable") if parts else np.arange(len(ratios))
        return SwayModes(
            corners[order],
            forces.max(axis=1),
            (growth * ratios)[order],
            (growth[:, None] * case_ratios)[order],
            deformations[:, order],
            displacements[:, order],
            tuple(np.flatnonzero(np.isin(order, [*parts, *order[: bool(parts)]])).tolist()),
            float(np.sort(ratios)[-_MOST_SHAPES]) if len(ratios) >= _MOST_SHAPES else 0.0,
        )

    def _localise(self, vectors: Floats, ratios: Floats) -> None:
        """Symmetry repeats a mode, and then any mix of the repeats is one. Turn the lowest so that
        it strains the fewest members, as a dimple does, which is the mix that harms most.
        """
        repeats = np.flatnonzero(ratios >= _REPEATED * ratios[0])
        if len(repeats) < 2 or ratios[0] < 1 / HARMLESS_ALPHA:
            return
        roots = np.sqrt(self.analysis.stiffness)[:, None] * (self._basis[1] @ vectors[:, repeats])
        mixes = roots[np.argsort(-(roots**2).sum(axis=1), kind="stable")[:_MOST_SHAPES]].T
        for _ in range(_LOCALISING_STEPS):
            mixes = roots.T @ (roots @ mixes) ** 3
            mixes /= np.maximum(np.linalg.norm(mixes, axis=0), 1e-300)
        best = mixes[:, ((roots @ mixes) ** 4).sum(axis=0).argmax()]
        turn = np.linalg.qr(np.column_stack([best, np.eye(len(best))]))[0]
        vectors[:, repeats] = vectors[:, repeats] @ turn

    def _parts(self, ratios: Floats, deformations: Floats) -> list[int]:
        roots = np.abs(deformations) * np.sqrt(self.analysis.stiffness)[:, None]
        overlaps, chosen = roots.T @ roots, list[int]()
        for mode in np.argsort(-ratios, kind="stable").tolist():
            if ratios[mode] > 1 / HARMLESS_ALPHA and not (overlaps[mode, chosen] > _OVERLAP).any():
                chosen.append(mode)
        return chosen

    def _chord_ratio(self, compression: Floats, mode: int) -> float:
        """The search's cut counts on this for the lowest mode: tension in a bow is no help."""
        if mode or not self.analysis.structure.model.settings.checks_whole_structure:
            return 0.0
        drifts = applied(self._geometry.sway, self._basis[0])
        pushes = applied(self._geometry.sway_push, compression)
        return float(np.linalg.eigvalsh(drifts.T * pushes @ drifts)[-1])

    @cached_property
    def _magnitudes(self) -> Floats:
        """Each case's geometric stiffness, with its eigenvalues made positive."""
        values, vectors = np.linalg.eigh(self._basis[2].transpose(2, 0, 1))
        sizes = vectors * np.abs(values)[:, None] @ vectors.transpose(0, 2, 1)
        return np.asarray(sizes.transpose(1, 2, 0))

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
        displacements, pulls = self._compressed_shapes, self._worst_pushes(-1)
        if displacements.any() and pulls.any():
            # A shape must be free to spare the members in tension, or they would hold it.
            displacements = np.hstack([displacements, self._softest(np.sqrt(pulls), 0)])
            sizes, vectors = np.linalg.eigh(
                displacements.T @ applied(analysis.matrix, displacements)
            )
            displacements = displacements @ (
                vectors[:, sizes > 1e-6] / np.sqrt(sizes[sizes > 1e-6])
            )
        deformations = np.asarray(analysis.structure.compatibility @ displacements)
        drifts = np.asarray(geometry.across @ displacements)
        bows = geometry.by_member(deformations)[:, 1:] * np.sqrt(
            geometry.slopes[:, [0, 1], [0, 1], None]
        )
        bows = bows[geometry.is_beam].reshape(-1, drifts.shape[1])
        forces = np.vstack(
            [
                applied(geometry.across_push, self._compression_by_case),
                np.repeat(self._compression_by_case[geometry.is_beam], 2, axis=0),
            ]
        )
        turns = np.vstack([drifts, bows])
        by_case = np.stack([turns.T * push @ turns for push in forces.T], axis=-1)
        return displacements, deformations, by_case

    @cached_property
    def _compressed_shapes(self) -> Floats:
        return self._softest(np.sqrt(self._worst_pushes(1)), _FEWEST_SHAPES)

    def _worst_pushes(self, sense: int) -> Floats:
        """P / L across each design member, at its largest compression or, with -1, tension."""
        low, high = np.array([(box.low, box.high) for box in self._ranges]).transpose(1, 2, 0)
        by_case = sense * self._compression_by_case
        peaks = (by_case @ (high + low) + np.abs(by_case) @ (high - low)) / 2
        return applied(self._geometry.sway_push, peaks.max(axis=1, initial=0))

    def _softest(self, root: Floats, fewest: int) -> Floats:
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
        count = np.clip((ratios > 1 / HARMLESS_ALPHA).sum(), fewest, _MOST_SHAPES)
        kept = np.flatnonzero(ratios > max(1e-9, 1e-9 * ratios[-1]))[::-1][:count]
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
        found: list[float] = []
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
            found.append(float(ratios[top]))
            is_exact = size * abs(shares[-1, top]) <= 3e-3 * found[-1]
            has_stalled = len(found) > 2 and abs(found[-1] - found[-3]) <= 1e-3 * found[-1]
            if is_exact or has_stalled or len(found) == _LANCZOS_STEPS:
                return found[-1]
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
